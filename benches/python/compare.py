"""How the Python package scales over workers. Builds the wheel, and has `timings.py` measure it."""

import os
import subprocess
import sys
from pathlib import Path

from support import ROOT, built_package


def main() -> None:
    with built_package() as folder:
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([folder, str(ROOT / "benches")])}
        timings = Path(__file__).with_name("timings.py")
        subprocess.run([sys.executable, timings], env=environment, check=True)


if __name__ == "__main__":
    main()
