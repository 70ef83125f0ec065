"""The caller's data as the arrays that C reads. Nothing is rounded or wrapped on the way."""

import itertools
import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import ZZError

Integer = type[np.integer[Any]]
Lists = Iterable[Iterable[Any]] | NDArray[Any]


def whole(value: int, name: str, bits: int = 32) -> int:
    if not 0 <= operator.index(value) < 1 << bits:
        raise ZZError(f"{name} must be from 0 to {(1 << bits) - 1}, not {value}")
    return operator.index(value)


def choice(value: str, name: str, choices: tuple[str, ...]) -> int:
    if value not in choices:
        raise ZZError(f"{name} is one of {', '.join(choices)}, not {value!r}")
    return choices.index(value)


def integers(values: ArrayLike, dtype: Integer, name: str) -> NDArray[Any]:
    array, limits = np.asarray(values), np.iinfo(dtype)
    if array.dtype.kind == "f" and not isinstance(values, np.ndarray):
        # NumPy turns a list with very large integers into floats.
        array = np.array(values, dtype=object)
    if array.size and array.dtype != dtype:
        is_whole = array.dtype.kind in "iub" or (array.dtype.kind in "fO" and (array % 1 == 0).all())
        if not is_whole or int(array.min()) < limits.min or int(array.max()) > limits.max:
            raise ZZError(f"{name} must be whole numbers from {limits.min} to {limits.max}")
    return np.ascontiguousarray(array, dtype)


def doubles(values: ArrayLike, name: str, ndim: int | None = 1) -> NDArray[np.float64]:
    if np.asarray(values).dtype.kind in "mMc" or np.ma.is_masked(values):
        raise ZZError(f"{name} must be plain real numbers: convert dates, and fill masked values")
    array = np.ascontiguousarray(values, np.float64)
    if ndim not in (None, array.ndim):
        raise ZZError(f"{name} must have {ndim} axes, not the shape {array.shape}")
    return array


def sized(array: NDArray[Any], length: int, name: str) -> NDArray[Any]:
    if array.shape != (length,):
        raise ZZError(f"{name} has the shape {array.shape}, but {length} entries are needed")
    return array


def times_of(times: ArrayLike | None, length: int) -> NDArray[np.float64] | None:
    return None if times is None else sized(doubles(times, "times"), length, "times")


def flat(lists: Lists) -> tuple[NDArray[np.uint32], ArrayLike]:
    """The length of each list, and all their items."""
    if isinstance(lists, np.ndarray) and lists.ndim == 2:
        return np.full(len(lists), lists.shape[1], np.uint32), lists.ravel()
    rows = [list(row) for row in lists]
    return np.fromiter(map(len, rows), np.uint32, len(rows)), list(itertools.chain.from_iterable(rows))


def runs(items: Any, sizes: ArrayLike | None, dtype: Integer, name: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """Sizes and items, from lists or from items that are flat already."""
    if sizes is None:
        sizes, items = flat(items)
    return integers(sizes, np.uint32, "sizes").ravel(), integers(items, dtype, name).ravel()


def pairs_of(pairs: ArrayLike) -> NDArray[np.uint32]:
    array = integers(pairs, np.uint32, "vertices")
    if array.size and array.shape[1:] != (2,):
        raise ZZError(f"pairs must have two columns, not the shape {array.shape}")
    return array
