"""Our side of the benchmark: a Rust program that answers questions, on one thread."""

import json
import os
import subprocess
from typing import Any

import numpy as np
from numpy.typing import NDArray
from support import build

Array = NDArray[np.float64]


class Server:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [build("bench-screening")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"RAYON_NUM_THREADS": "1"},
        )

    def ask(self, **question: object) -> Any:
        assert self.process.stdin and self.process.stdout
        print(json.dumps(question), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def trajectories(self, inputs: int, count: int, seed: int) -> Array:
        return np.array(self.ask(morris=[inputs, count, seed])).T

    def measure(self, name: str, x: Array, y: Array, resamples: tuple[int, int, int]) -> Any:
        """`resamples` holds the numbers of half-samples and of permutations, and their seed."""
        return self.ask(measure=name, runs=[x.T.tolist(), y.tolist()], resamples=resamples)
