"""The kinds of numpy array that the stages pass around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Bytes: TypeAlias = NDArray[np.uint8]
Words: TypeAlias = NDArray[np.uint64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Flags: TypeAlias = NDArray[np.bool_]


def distinct(indices: Ints) -> Ints:
    """`np.unique` for small numbers from 0. That one would import numpy.ma, at 12 ms a run."""
    return np.flatnonzero(np.bincount(indices))
