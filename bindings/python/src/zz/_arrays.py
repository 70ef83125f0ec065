"""The caller's data as the arrays that C reads. A value is converted as it is meant, or refused by name."""

import itertools
import numbers
import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import ZZError, lib

Integer = type[np.integer[Any]]
Lists = Iterable[Iterable[Any]] | NDArray[Any]

_BARE = {bool, int, float, np.int32, np.int64, np.uint32, np.float32, np.float64}
# Below this, every whole number is a double.
_EXACT = 2**53


def require_bare(values: Any, name: str) -> None:
    """Refuses masks and units, at any depth. NumPy would drop them without a word."""
    if isinstance(values, list | tuple):
        if not set(map(type, values)) <= _BARE:
            for item in values:
                require_bare(item, name)
    elif isinstance(values, np.ma.MaskedArray):
        if np.ma.is_masked(values):
            raise ZZError(f"{name} has masked values: fill them or leave them out")
    elif hasattr(type(values), "magnitude") or (hasattr(type(values), "unit") and hasattr(values, "to_value")):
        raise ZZError(f"{name} has a unit: give plain numbers, all in one unit")


def array_of(values: Any, name: str) -> NDArray[Any]:
    require_bare(values, name)
    try:
        return np.asarray(values)
    except ValueError as error:
        raise ZZError(f"{name} is not an array: its parts differ in shape") from error


def whole(value: int, name: str, bits: int = 32) -> int:
    if type(value) is not int:
        require_bare(value, name)
        try:
            value = operator.index(value)
        except TypeError:
            raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if not 0 <= value < 1 << bits:
        raise ZZError(f"{name} must be from 0 to {(1 << bits) - 1}, not {value}")
    return value


def flag(value: object, name: str) -> bool:
    """Any text would be true, and so would NaN."""
    if value is None or (isinstance(value, np.bool_ | numbers.Real) and not np.isnan(float(value))):
        return bool(value)
    raise ZZError(f"{name} must be True or False, not {value!r}")


def is_real(item: object) -> bool:
    """Decimal is a number but not a complex one, and NumPy counts durations as integers."""
    is_number = isinstance(item, numbers.Number) and not isinstance(item, numbers.Complex)
    return (is_number or isinstance(item, numbers.Real | np.bool_)) and not isinstance(item, np.timedelta64)


def _require_real(array: NDArray[Any], name: str, wanted: str) -> None:
    if array.dtype.kind not in "biuf":
        for item in array.flat:
            if not is_real(item):
                raise ZZError(f"{name} must be {wanted}, not {item!r}")


def integers(values: ArrayLike, dtype: Integer, name: str) -> NDArray[Any]:
    array = array_of(values, name)
    limits = np.iinfo(dtype)
    if array.dtype.kind == "f" and isinstance(values, list | tuple):
        # NumPy turns a list with very large integers into floats.
        array = np.array(values, dtype=object)
    if array.size and array.dtype != dtype:
        wanted = f"whole numbers from {limits.min} to {limits.max}"
        _require_real(array, name, wanted)
        with np.errstate(invalid="ignore"):
            is_whole = array.dtype.kind in "iub" or (array % 1 == 0).all()
        if not is_whole or int(array.min()) < limits.min or int(array.max()) > limits.max:
            raise ZZError(f"{name} must be {wanted}")
        if array.dtype.kind == "f" and int(np.abs(array).max()) > 2 ** (np.finfo(array.dtype).nmant + 1):
            raise ZZError(f"{name} are too large to be exact as {array.dtype}: give them as integers")
    return np.ascontiguousarray(array, dtype)


def large_integers(values: Any, array: NDArray[Any], doubles: NDArray[np.float64]) -> list[int] | NDArray[Any]:
    """The integers among the values, if a double may not hold them all."""
    if not doubles.size or (array.dtype.kind == "f" and not isinstance(values, list | tuple)):
        return []
    if not (np.abs(doubles) >= _EXACT).any():
        return []
    if array.dtype.kind == "i":
        return array.ravel()
    return [int(item) for item in np.array(values, dtype=object).flat if isinstance(item, numbers.Integral)]


def as_int64(exact: list[int] | NDArray[Any], name: str) -> NDArray[np.int64]:
    """Integers as the library checks them. Any larger ones must be doubles exactly."""
    if isinstance(exact, list):
        if any(abs(item) >= 2**63 and float(item) != item for item in exact):
            raise ZZError(f"{name} has integers that are too large for doubles: subtract the first from all")
        exact = [item for item in exact if abs(item) < 2**63]
    return np.ascontiguousarray(exact, np.int64)


def require_distinct(exact: list[int] | NDArray[Any], name: str) -> None:
    """Refuses integers that would be rounded together."""
    array = as_int64(exact, name)
    if lib.zz_check_integers(array.ctypes.data, array.size, 0) != 0:
        raise ZZError(f"{name}: {lib.zz_last_error().decode()}")


def as_doubles(array: NDArray[Any], name: str) -> NDArray[np.float64]:
    wanted = "plain real numbers"
    # Text that spells numbers is taken, as NumPy takes it.
    if array.dtype.kind not in "UST" and not (array.dtype.kind == "O" and all(type(x) is str for x in array.flat)):
        _require_real(array, name, wanted)
    try:
        return np.asarray(array, np.float64, order="C")
    except (ValueError, OverflowError) as error:
        raise ZZError(f"{name} must be {wanted}: {error}") from None


def doubles(values: ArrayLike, name: str, ndim: int | None = 1) -> NDArray[np.float64]:
    array = array_of(values, name)
    result = np.atleast_1d(as_doubles(array, name))
    if ndim not in (None, result.ndim):
        raise ZZError(f"{name} must have {ndim} axes, not the shape {result.shape}")
    require_distinct(large_integers(values, array, result), name)
    return result


def real(value: Any, name: str) -> float:
    array = doubles(value, name, None)
    if array.size != 1:
        raise ZZError(f"{name} must be one number, not {array.size}")
    return float(array.item())


def pixels_of(frames: ArrayLike, is_binary: bool) -> tuple[NDArray[Any], int]:
    """The pixels, and their ZZ_PIXELS_*. Of binary ones it only matters whether they are 0."""
    array = array_of(frames, "frames")
    _require_real(array, "the pixels of frames", "numbers or truth values")
    if array.dtype.kind in "fO":
        require_no_nan(array, "frames")
    if is_binary or array.dtype == bool:
        return np.ascontiguousarray(array if array.dtype == bool else array != 0), 0
    types = [np.dtype(name) for name in ("u1", "u2", "f4", "f8")]
    if array.dtype in types:
        return np.ascontiguousarray(array), types.index(array.dtype)
    return doubles(array, "frames", None), 3


def require_no_nan(array: NDArray[Any], name: str) -> None:
    is_nan = np.isnan(array if array.dtype.kind == "f" else array.astype(float))
    if is_nan.any():
        place = [int(at) for at in np.unravel_index(is_nan.argmax(), array.shape)]
        raise ZZError(f"{name} has NaN at {place}: fill it with a number")


def sized(array: NDArray[Any], length: int, name: str) -> NDArray[Any]:
    if array.shape != (length,):
        raise ZZError(f"{name} has the shape {array.shape}, but {length} entries are needed")
    return array


def flat(lists: Lists, name: str) -> tuple[NDArray[np.uint32], Any]:
    """The length of each list, and all their items."""
    if hasattr(lists, "columns") or (isinstance(lists, np.ndarray) and lists.ndim == 2):
        # To go through a data frame would give the names of its columns.
        array = array_of(lists, name)
        return np.full(len(array), array.shape[1], np.uint32), array.ravel()
    try:
        rows = [list(row) for row in lists]
    except TypeError as error:
        raise TypeError(f"{name} must be given as a list of lists: {error}") from None
    return np.fromiter(map(len, rows), np.uint32, len(rows)), list(itertools.chain.from_iterable(rows))


def runs(items: Any, sizes: ArrayLike | None, dtype: Integer, name: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """Sizes and items, from lists or from items that are flat already."""
    if sizes is None:
        sizes, items = flat(items, name)
    return integers(sizes, np.uint32, "sizes").ravel(), integers(items, dtype, name).ravel()
