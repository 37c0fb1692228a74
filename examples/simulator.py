"""A stand-in for a real simulator: a ball thrown through air.

It reads runs as CSV on standard input, and prints range and flight time, one line a run.
"""

import csv
import math
import sys

GRAVITY = 9.81  # m/s²
STEP = 0.005  # s


def throw(speed: float, angle: float, drag: float, wind: float) -> tuple[float, float]:
    """Follows the ball from the ground to the ground, with Euler steps."""
    x = height = time = 0.0
    forward = speed * math.cos(math.radians(angle))
    upward = speed * math.sin(math.radians(angle))
    while height + upward * STEP >= 0:
        x += forward * STEP
        height += upward * STEP
        time += STEP
        braking = drag * math.hypot(forward - wind, upward)
        forward -= braking * (forward - wind) * STEP
        upward -= (GRAVITY + braking * upward) * STEP
    last_step = height / -upward
    return x + forward * last_step, time + last_step


def main() -> None:
    for run in csv.DictReader(sys.stdin):
        inputs = {name: float(value) for name, value in run.items()}
        # Standard output is for the outputs alone. Send any log to standard error.
        print(*throw(**inputs), sep=",")


if __name__ == "__main__":
    main()
