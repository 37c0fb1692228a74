"""Error at equal runs. Arguments: any of `salib`, `designs`, `fruth` and `goda`; by default all."""

import sys

from accuracy import against_salib, design_curves, fruth, goda
from support import build

PARTS = {
    "salib": against_salib.main,
    "designs": design_curves.main,
    "fruth": fruth.main,
    "goda": goda.main,
}

if __name__ == "__main__":
    gsa = build("gsa-cli", "gsa")
    for part in sys.argv[1:] or PARTS:
        PARTS[part](gsa)
