"""The cell-fate model by SciPy's sparse solver. All that can be is prepared once."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

Ordering = Literal["COLAMD", "MMD_AT_PLUS_A", "NATURAL"]
ORDERINGS: list[Ordering] = ["COLAMD", "MMD_AT_PLUS_A", "NATURAL"]
State = tuple[bool, ...]


def targets(state: State) -> State:
    """TNF is on. The first six nodes are the weighted ones."""
    c8, rip1, nfkb, ciap, momp, mpt, atp, c3, ros = state
    return (
        not nfkb,
        not c8,
        ciap and rip1 and not c3,
        (nfkb or ciap) and not momp,
        mpt or (c8 and not nfkb),
        ros and not nfkb,
        not mpt,
        atp and momp and not nfkb,
        (rip1 or mpt) and not nfkb,
    )


class Chain:
    """Solves the balance of flows: in each state, what leaves is what enters.

    A fixed point leaks at rate 1, so its unknown is the chance of ending there.
    """

    def __init__(self) -> None:
        states: list[State] = [(False, False, False, True, False, False, True, False, False)]
        entries = []  # row, column, weight (12 is the constant 1), sign
        self.is_fate = np.zeros((3, 512))
        for source, state in enumerate(states):
            for node, target in enumerate(targets(state)):
                if target != state[node]:
                    after = (*state[:node], target, *state[node + 1 :])
                    if after not in states:
                        states.append(after)
                    weight = min(2 * node + state[node], 12)
                    entries += [
                        (source, source, weight, 1),
                        (states.index(after), source, weight, -1),
                    ]
            if targets(state) == state:
                entries.append((source, source, 12, 1))
                self.is_fate[:, source] = state[7], not state[6], state[2]

        size = len(states)
        rows, columns, weights, signs = np.array(entries).T
        cells, cell_of = np.unique(columns * size + rows, return_inverse=True)
        self.matrix = sparse.csc_array((np.ones(len(cells)), (cells % size, cells // size)))
        self.to_cells = sparse.csr_array((signs.astype(float), (cell_of, weights)))
        self.is_fate = self.is_fate[:, :size]
        self.start = np.eye(size)[0]

    def fates(self, weights: NDArray[np.float64], ordering: Ordering) -> NDArray[np.float64]:
        self.matrix.data[:] = self.to_cells @ np.append(weights, 1.0)
        return np.asarray(self.is_fate @ spsolve(self.matrix, self.start, permc_spec=ordering))
