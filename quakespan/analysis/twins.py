"""Finds the rows of some arrays that are the very same, so that a slow analysis is made once for each kind."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from quakespan.analysis.compiled import compiled
from quakespan.schemas.units import Ints

Words = NDArray[np.uint64]

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # odd, with its bits well mixed: 2⁶⁴ over the golden ratio
_HALF_WORD = np.uint64(32)


@dataclass(frozen=True)
class Twins:
    """`results[kinds]` spreads results for the rows `firsts` over every row."""

    firsts: Ints  # the first row of each kind, in rising order
    kinds: Ints  # each row's place in `firsts`

    @classmethod
    def among(cls, arrays: Sequence[np.ndarray]) -> "Twins":
        """Rows are told apart by a 64-bit hash of their numbers. Two unlike rows share one about once in 10¹⁹."""
        rows = len(arrays[0])
        hashes = np.zeros(rows, dtype=np.uint64)
        for array in arrays if rows else []:
            columns = np.require(array.T, dtype=float, requirements=["C", "W"]).reshape(-1, rows)
            _mix_in(hashes, columns.view(np.uint64))
        _, first_rows, kinds = np.unique(hashes, return_index=True, return_inverse=True)
        firsts = np.sort(first_rows)
        return cls(firsts, np.searchsorted(firsts, first_rows)[kinds])

    @property
    def are_all_distinct(self) -> bool:
        return len(self.firsts) == len(self.kinds)


@compiled
def _mix_in(hashes: Words, columns: Words) -> None:
    for column in range(len(columns)):
        for row in range(len(hashes)):
            mixed = hashes[row] ^ columns[column, row]
            mixed = (mixed ^ (mixed >> _HALF_WORD)) * _MULTIPLIER
            hashes[row] = mixed ^ (mixed >> _HALF_WORD)
