"""How busy the runner keeps its jobs with a model of 50 ms a run."""

import sys

from support import build, cpu_name, output_of, print_table

SECONDS_A_RUN = 0.05
RUNS_A_JOB = 100
PYTHON_SIMULATOR = """
import sys, time
for line in sys.stdin.readlines()[1:]:
    time.sleep(0.05)
    print(line, end="")
"""


def main() -> None:
    bench = build("bench-runner")
    forms: dict[str, list[object]] = {
        "Chunks, compiled program": [bench, "simulate"],
        "Chunks, Python script": [sys.executable, "-c", PYTHON_SIMULATOR],
        "One process a run, compiled program": [bench, "simulate", "{x}"],
    }

    def busy(command: list[object], jobs: int) -> str:
        seconds = float(output_of(bench, jobs, jobs * RUNS_A_JOB, *command))
        return f"{RUNS_A_JOB * SECONDS_A_RUN / seconds:.1%}"

    print(cpu_name())
    lines = ([form, busy(command, 2), busy(command, 8)] for form, command in forms.items())
    print_table(["Form", "2 jobs", "8 jobs"], lines)


if __name__ == "__main__":
    main()
