"""Times as numbers, dates or durations. Dates become seconds since 1970, and durations seconds."""

import datetime
import math
import zoneinfo
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import array_of, as_doubles, large_integers
from ._native import ZZError

Kind = Literal["numbers", "dates", "dates with a zone", "durations"]
# ZZ_TIMES_* of zz.h.
TIME_KINDS: dict[Kind | None, int] = {None: 0, "numbers": 1, "dates": 2, "dates with a zone": 3, "durations": 5}
Time = float | datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64
Duration = float | datetime.timedelta | np.timedelta64


class Times(NamedTuple):
    values: NDArray[np.float64]
    kind: Kind
    zone: datetime.tzinfo | None = None
    # The values as integers, where a double may not hold them, and how many of those make 1.
    exact: list[int] | NDArray[Any] = []  # noqa: RUF012 (never changed)
    ticks: float = 1


def _of_numpy(array: NDArray[Any], name: str, zone: datetime.tzinfo | None = None) -> Times:
    letter = array.dtype.kind
    if letter == "m" and np.datetime_data(array.dtype)[0] in ("Y", "M", "generic"):
        raise ZZError(f"{name} is in {array.dtype}, which has no fixed length in seconds")
    if np.isnat(array).any():
        raise ZZError(f"{name} has a missing value, at position {np.isnat(array).argmax()}")
    whole = array.astype(f"{letter}8[s]")
    values = whole.astype(np.int64).astype(np.float64)
    if (array != whole).any():
        values = np.asarray(values + (array - whole) / np.timedelta64(1, "s"))
    # Nanoseconds reach about 290 years each way.
    exact = array[np.abs(values) < 9e9].astype(f"{letter}8[ns]").astype(np.int64)
    dates: Kind = "dates with a zone" if zone else "dates"
    return Times(values, "durations" if letter == "m" else dates, zone, exact, 1e9)


def _to_numpy(item: Any) -> Any:
    """A date in UTC or a duration as NumPy's scalar, with all its digits. Anything else stays as it is."""
    if isinstance(item, datetime.timedelta):
        return item.to_timedelta64() if hasattr(item, "to_timedelta64") else np.timedelta64(item)
    if hasattr(item, "to_datetime64"):
        return item.to_datetime64()
    if isinstance(item, datetime.datetime) and item.tzinfo is not None:
        item = item.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    return np.datetime64(item) if isinstance(item, datetime.date) else item


def _of_objects(array: NDArray[Any], name: str) -> Times | None:
    """None if there is no date or duration among them. Infinity may stand among those."""
    is_finite = np.array([not (isinstance(item, float) and item == math.inf) for item in array.flat], bool)
    given = array.ravel()[is_finite]
    items = [_to_numpy(item) for item in given]
    types = set(map(type, items))
    if not types & {np.datetime64, np.timedelta64}:
        return None
    zones = [getattr(item, "tzinfo", None) for item in given]
    if len(types) > 1 or (None in zones and any(zones)):
        raise ZZError(f"{name} mixes kinds of values: give only dates, dates with a zone, durations or numbers")
    times = _of_numpy(np.array(items), name, zones[0])
    values = np.full(array.size, math.inf)
    values[is_finite] = times.values
    return times._replace(values=values.reshape(array.shape))


def zone_of(column: Any) -> datetime.tzinfo | None:
    """The zone of a column of dates of pandas, polars or pyarrow. NumPy would drop it."""
    dtype = getattr(column, "dtype", getattr(column, "type", None))
    dtype = getattr(dtype, "pyarrow_dtype", dtype)
    zone = getattr(dtype, "tz", None) or getattr(dtype, "time_zone", None)
    if not isinstance(zone, str):
        return zone
    if zone[0] in "+-" or zone == "UTC":
        return datetime.datetime.strptime(zone.replace("UTC", "Z"), "%z").tzinfo
    return zoneinfo.ZoneInfo(zone)


def in_utc(column: Any) -> NDArray[Any]:
    """A column of dates with a zone, with NaT where one is missing."""
    if hasattr(column, "isna"):
        # pandas would make an object of each.
        dtype = getattr(column.dtype, "pyarrow_dtype", column.dtype)
        return np.asarray(column.to_numpy(f"datetime64[{getattr(dtype, 'unit', 'ns')}]"))
    return np.asarray(column)


def convert(given: Any, name: str, zone: datetime.tzinfo | None = None) -> Times:
    """With a `zone`, NumPy's dates are in UTC and came from there."""
    if (own := zone_of(given)) is not None:
        return _of_numpy(in_utc(given), name, own)
    array = array_of(given, name)
    if array.dtype.kind in "mM" and isinstance(given, list | tuple):
        # NumPy would give a number among durations their unit. Beside a None, each item stays what it is.
        array = np.array([None, *given], dtype=object)[1:]
    if array.dtype.kind in "mM":
        return _of_numpy(array, name, zone)
    if array.dtype.kind == "O" and (times := _of_objects(array, name)):
        return times
    values = as_doubles(array, name)
    return Times(values, "numbers", None, large_integers(given, array, values))


def one(given: Any, name: str) -> Times:
    times = convert(given, name)
    if times.values.size != 1:
        raise ZZError(f"{name} must be one value, not {times.values.size}")
    return times


def length(given: Duration, name: str) -> tuple[float, bool]:
    """A length of time, and whether it is in seconds because it had a unit."""
    times = one(given, name)
    if times.kind not in ("numbers", "durations"):
        raise ZZError(f"{name} must be a number or a duration, not a date")
    return float(times.values.item()), times.kind == "durations"
