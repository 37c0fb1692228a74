"""Ishigami's function as a simulator: runs come as CSV on standard input."""

import csv
import sys
from math import sin

for run in csv.DictReader(sys.stdin):
    x1, x2, x3 = (float(run[name]) for name in ("x1", "x2", "x3"))
    print(sin(x1) * (1 + 0.1 * x3**4) + 7 * sin(x2) ** 2)
