"""A year of heating a house, hour by hour, in a made-up temperate climate.

It reads runs as CSV on standard input, and prints the heat used in kWh, one line a run. The air
and the walls each have one temperature, and a thermostat with a night setback holds the air's.
"""

import csv
import math
import sys

WALL_AREA, WINDOW_AREA, VOLUME = 280.0, 24.0, 320.0  # m², m², m³
AIR_CAPACITY = 0.34  # Wh/(m³ K)
WALLS_TO_AIR = 2500.0  # W/K


def heat_used(house: dict[str, float]) -> float:
    leak = WINDOW_AREA * house["window_u"] + AIR_CAPACITY * VOLUME * house["air_changes"]  # W/K
    walls, heat = house["setpoint"], 0.0
    for hour in range(365 * 24):
        season = -math.cos(2 * math.pi * (hour / 24 - 20) / 365)
        day = -math.cos(2 * math.pi * hour / 24)
        outside = house["climate"] + 8 * season + 3 * day
        sun = max(0.0, day + 0.4 * season) * (220 + 80 * season)  # W/m²
        gains = house["appliances"] + WINDOW_AREA * house["transmittance"] * sun
        wanted = house["setpoint"] - (house["setback"] if day < -0.5 else 0)
        # The air holds little heat, so it is in balance with the walls within the hour.
        unheated = (gains + leak * outside + WALLS_TO_AIR * walls) / (leak + WALLS_TO_AIR)
        power = min(max((wanted - unheated) * (leak + WALLS_TO_AIR), 0.0), house["boiler"])
        air = unheated + power / (leak + WALLS_TO_AIR)
        loss = WALL_AREA * house["wall_u"] * (walls - outside)
        walls += (WALLS_TO_AIR * (air - walls) - loss) / house["capacity"]
        heat += power / 1000
    return heat


def main() -> None:
    for run in csv.DictReader(sys.stdin):
        print(heat_used({name: float(value) for name, value in run.items()}))


if __name__ == "__main__":
    main()
