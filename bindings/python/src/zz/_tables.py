"""Data frames and other tables in memory, as the columns that C takes."""

import datetime
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import is_real, require_bare, require_distinct
from ._names import is_missing
from ._native import Column, ZZError, c_texts
from ._times import Times, convert, in_utc, zone_of

# ZZ_COLUMN_* of zz.h.
_NUMBERS, _DATES, _TEXTS, _OTHER, _DURATIONS, _ZONED_DATES = range(6)


class Cells(NamedTuple):
    kind: int
    values: NDArray[np.float64]
    texts: tuple[str, ...] = ()
    # What they were, if they were dates or durations.
    times: Times | None = None


def _positions(is_there: NDArray[Any]) -> NDArray[Any]:
    """The position of each item among those that are there, or -1."""
    return np.where(is_there, np.cumsum(is_there) - 1, -1)


def _of_times(times: Times, at: NDArray[Any]) -> Cells:
    """Row k has the time at position `at[k]`, or none if that is -1."""
    kind = {"durations": _DURATIONS, "dates with a zone": _ZONED_DATES}.get(times.kind, _DATES)
    require_distinct(times.exact, "its times in nanoseconds")
    # Position -1 is the last, where a NaN is put.
    return Cells(kind, np.append(times.values, np.nan)[at], (), times)


def _of_objects(items: list[Any], at: NDArray[Any], name: str) -> Cells:
    """Row k has the item at position `at[k]`, or none if that is -1."""
    is_there = np.array([not is_missing(item) for item in items], bool)
    at = np.append(_positions(is_there), -1)[at]
    items = [item for item, stays in zip(items, is_there, strict=True) if stays]
    if all(is_real(item) and (isinstance(item, float) or abs(item) < 2**53) for item in items):
        return Cells(_NUMBERS, np.array([*items, np.nan], np.float64)[at])
    if any(isinstance(item, datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64) for item in items):
        return _of_times(convert(items, name), at)
    if odd := [item for item in items if not (isinstance(item, str | bytes) or is_real(item))]:
        raise ZZError(f"values of the type {type(odd[0]).__name__}")
    texts = tuple(item.decode() if isinstance(item, bytes) else str(item) for item in items)
    return Cells(_TEXTS, np.where(at < 0, np.nan, at), texts)


def _cells(column: Any, name: str) -> Cells:
    if isinstance(column, np.ma.MaskedArray | list | tuple):
        column = np.fromiter(column.tolist() if isinstance(column, np.ndarray) else column, object, len(column))
    require_bare(column, name)
    zone = zone_of(column)
    array = np.asarray(column) if zone is None else in_utc(column)
    if array.dtype.kind in "mM":
        is_there = ~np.isnat(array)
        return _of_times(convert(array[is_there], name, zone), _positions(is_there))
    if array.dtype.kind == "f" and not isinstance(column, np.ndarray) and (np.abs(array) >= 2**53).any():
        # Integers with a gap among them have become floats, and may have been rounded.
        items = column.to_pylist() if hasattr(column, "to_pylist") else column
        column = array = np.fromiter(items, object, len(array))
    if array.ndim != 1:
        raise ZZError(f"an array of the shape {array.shape}")
    if array.dtype.kind in "bf" or (array.dtype.kind in "iu" and not (np.abs(array.astype(float)) >= 2**53).any()):
        return Cells(_NUMBERS, np.ascontiguousarray(array, np.float64))
    if hasattr(column, "factorize"):
        at, items = column.factorize()
        return _of_objects(list(items), at, name)
    positions: dict[Any, int] = {}
    at = np.fromiter((positions.setdefault(item, len(positions)) for item in array.tolist()), np.intp, len(array))
    return _of_objects(list(positions), at, name)


def _named_columns(table: Any) -> list[tuple[str, Any]]:
    if isinstance(table, Mapping) or hasattr(table, "items"):
        columns = [(str(name), column) for name, column in table.items()]
    elif (
        names := getattr(table, "column_names", None)
        or getattr(table, "columns", None)
        or getattr(getattr(table, "dtype", None), "names", None)
    ):
        columns = [(str(name), table[name]) for name in names]
    else:
        raise TypeError(f"give a path, a data frame or a dict of columns, not {type(table).__name__}")
    # pandas keeps some columns in an index.
    levels = enumerate(getattr(getattr(table, "index", None), "names", ()))
    kept = [(at, str(name)) for at, name in levels if name is not None and str(name) not in dict(columns)]
    return columns + [(name, table.index.get_level_values(at)) for at, name in kept]


class Table:
    """It keeps alive what its `columns` point to."""

    def __init__(self, table: Any) -> None:
        named = _named_columns(table)
        self.rows = len(named[0][1]) if named else 0
        self.columns = (Column * len(named))()
        self._cells = []
        for at, (name, column) in enumerate(named):
            if len(column) != self.rows:
                raise ZZError(f"the column {name!r} has {len(column)} rows, but the first has {self.rows}")
            try:
                cells = _cells(column, name)
                texts = c_texts(list(cells.texts), "a text that")
            except (ZZError, TypeError, UnicodeError) as error:
                # That only matters if the column is used.
                cells = Cells(_OTHER, np.empty(0))
                texts = c_texts([f"what cannot be read ({error})"], name)
            self._cells.append(cells)
            self.columns[at] = Column(
                c_texts([name], "a heading")[0], cells.values.ctypes.data, texts, len(texts), cells.kind
            )
        self.times = [cells.times for cells in self._cells if cells.times is not None]
