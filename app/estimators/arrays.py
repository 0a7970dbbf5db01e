"""Array types, and the few array operations that several methods need."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

# Comparisons give way by this share, so that a change of unit or scale cannot tip them.
SLACK = 1e-9


def row(*values: float) -> Floats:
    return np.array(values, dtype=float)


def tail_sums(values: Floats) -> Floats:
    """For each column, the sum from that column to the last."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def pick(values: Floats, columns: Ints) -> Floats:
    """One column from each row."""
    return np.take_along_axis(values, columns[:, None], axis=1)[:, 0]


def total(values: Floats, used: Mask) -> Floats:
    """The sum along each row of its used values; the others may be NaN."""
    return np.asarray(np.einsum("...i->...", np.where(used, values, 0.0)))


def in_use(used: Mask) -> slice:
    """The columns from the first that any row uses to the last. The rest are often half."""
    columns = np.flatnonzero(used.any(axis=0))
    return slice(columns[0], columns[-1] + 1) if columns.size else slice(0)


def midpoints(edges: Floats) -> Floats:
    return (edges[..., :-1] + edges[..., 1:]) / 2


def edges_of(edges: Floats, used: Mask) -> Floats:
    """The edges that bound the used classes."""
    return np.asarray(edges[np.append(used, False) | np.append(False, used)])


def first_peak(values: Floats) -> Ints:
    """The column of each row's largest value, the first if they tie."""
    return np.asarray((values >= values.max(axis=1, keepdims=True) * (1 - SLACK)).argmax(axis=1))
