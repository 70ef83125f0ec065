"""All the bars of a filtration."""

import ctypes
import datetime
import itertools
import operator
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import flag
from ._bar import Bar, Cycle
from ._native import BAR, CYCLE_ARRAYS, Cycles, Handle, ZZError, array_from, bytes_from, c_texts, check, copied, lib
from ._page import Page
from ._times import TIME_KINDS, Kind, Time, Times, convert, one

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._session import OnProgress

_HAS_REPRESENTATIVES, _HAS_TIMES, _HAS_CELLS, _IS_SEQUENCE = 1, 2, 4, 8
# Bars read in one call. Between calls, Ctrl-C gets its turn.
_CHUNK = 1 << 14


class Barcode:
    """Bars with their representatives, sorted by module, dimension, birth and death. It can be pickled."""

    def __init__(self, handle: Handle, zone: datetime.tzinfo | None = None) -> None:
        self._handle = handle
        # A table may have had dates with a zone in a column that was not used.
        self._zone = zone if lib.zz_result_time_kind(handle) == TIME_KINDS["dates with a zone"] else None
        # Saved results before version 4 lack these, so their pickles set them.
        self._max_dim = -1
        self._time_kind: Kind | None = None
        self._last_drawn: Bar | None = None

    @property
    def _kind(self) -> Kind | None:
        code = lib.zz_result_time_kind(self._handle)
        return self._time_kind or next((kind for kind, own in TIME_KINDS.items() if own == code), None)

    @property
    def _shown_zone(self) -> datetime.tzinfo | None:
        return self._zone or (datetime.timezone.utc if self._kind == "dates with a zone" else None)

    def _like(self, handle: Handle) -> "Barcode":
        """Another result of the same input."""
        other = Barcode(handle)
        other._max_dim, other._time_kind, other._zone = self._max_dim, self._time_kind, self._zone
        return other

    def _of_bar(self, number: int) -> "Barcode":
        return self._like(Handle.make(lib.zz_result_free, lib.zz_result_of_bar, self._handle, number))

    def _tightened(self, function: Any, *arguments: Any, **options: Any) -> "Barcode":
        from ._session import spare_session

        handle = Handle(lib.zz_result_free)
        spare_session(**options).call(function, self._handle, *arguments, handle.out)
        return self._like(handle)

    def _numbers(self, bars: Iterable[int | Bar]) -> NDArray[np.uintp]:
        given = list(bars)
        if given and all(isinstance(item, bool | np.bool_) for item in given):
            if len(given) != len(self):
                raise ZZError(f"the mask has {len(given)} entries, but there are {len(self)} bars")
            return np.flatnonzero(np.array(given)).astype(np.uintp)
        numbers = []
        for item in given:
            number = item._number if isinstance(item, Bar) else operator.index(item)
            if not -len(self) <= number < len(self):
                raise ZZError(f"bar {number} is out of range: there are {len(self)} bars", "out_of_range")
            if isinstance(item, Bar) and item != self[number]:
                raise ZZError(f"{item} is a bar of another barcode")
            numbers.append(number % len(self))
        return np.array(numbers, np.uintp)

    def tighten(
        self,
        bars: Iterable[int | Bar] | int | Bar | None = None,
        *,
        threads: int | None = None,
        memory_cap: int | None = None,
        verify: bool = False,
        on_progress: "OnProgress | None" = None,
    ) -> "Barcode":
        """A new barcode with the same bars in the same order, and tight cycles for some of them.

        Bars with the same ends as one of those are tightened too, and all others keep their cycles. Together they are
        still a full set of compatible representatives.

        Args:
            bars (int or Bar, a list of them, or a mask): The bars to tighten. By default all are.
            threads (int): The most threads that work at once.
            memory_cap (int): The most bytes that the work may take.
            verify (bool): Whether an independent checker certifies the new cycles.
            on_progress (function): It gets a stage, what is done and the total, and cancels by returning True.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> barcode = zz.Zigzag().moving_rips([square], 1.1).finish()
            >>> [bar.tight for bar in barcode.tighten([1])]
            [False, True]
        """
        numbers = None if bars is None else self._numbers(bars if isinstance(bars, Iterable) else [bars])
        options = {"threads": threads, "memory_cap": memory_cap, "verify": verify, "on_progress": on_progress}
        return self._tightened(lib.zz_tighten, numbers, 0 if numbers is None else len(numbers), **options)

    @cached_property
    def tight(self) -> NDArray[np.bool_]:
        """For each bar, whether its cycles are known to be tight."""
        flags = np.empty(len(self), bool)
        check(lib.zz_bars_are_tight(self._handle, 0, len(flags), flags.ctypes.data))
        flags.flags.writeable = False
        return flags

    def _seconds(self, when: Times) -> NDArray[np.float64]:
        if when.kind != "numbers" and self._kind not in (None, when.kind):
            raise ZZError(f"time is one of {when.kind}, but the times of these bars are {self._kind}")
        return np.ascontiguousarray(when.values.ravel())

    @staticmethod
    def from_bytes(data: bytes) -> "Barcode":
        """Reads a saved result.

        Args:
            data (bytes): What `to_bytes` wrote, in this release or an earlier one.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1], faces=True).finish()
            >>> len(zz.Barcode.from_bytes(barcode.to_bytes()))
            2
        """
        return Barcode(Handle.make(lib.zz_result_free, lib.zz_result_from_bytes, bytes(data), len(data)))

    def to_bytes(self) -> bytes:
        """The whole result, in the format that every zz package reads.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1], faces=True).finish()
            >>> barcode.to_bytes()[:4]
            b'ZZRB'
        """
        return bytes_from(lib.zz_result_to_bytes, self._handle)

    def __reduce__(self) -> tuple[Any, ...]:
        return (
            Barcode.from_bytes,
            (self.to_bytes(),),
            {"_max_dim": self._max_dim, "_time_kind": self._time_kind, "_zone": self._zone},
        )

    @cached_property
    def bars(self) -> NDArray[np.void]:
        """All bars as a structured array, with the fields of `Bar`."""
        bars = np.empty(len(self), BAR)
        check(lib.zz_bars_get(self._handle, 0, len(bars), bars.ctypes.data))
        bars.flags.writeable = False
        return bars

    def __len__(self) -> int:
        return int(lib.zz_bar_count(self._handle))

    def __getitem__(self, number: int) -> Bar:
        number = range(len(self))[operator.index(number)]
        values: Any = (*self.bars[number].item(), self, number)
        return Bar(*values)

    def __iter__(self) -> Iterator[Bar]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        return f"<zz.Barcode: {len(self)} bars of {self.steps} steps over Z{self.field}>"

    @property
    def field(self) -> int:
        """The characteristic of the field."""
        return int(lib.zz_result_field(self._handle))

    @property
    def steps(self) -> int:
        """The number of steps of the filtration."""
        return int(lib.zz_result_steps(self._handle))

    @property
    def last_index(self) -> int:
        """The index of the last complex."""
        return int(lib.zz_result_last_index(self._handle))

    @property
    def has_times(self) -> bool:
        """Whether the steps had times."""
        return bool(lib.zz_result_flags(self._handle) & _HAS_TIMES)

    @property
    def times_fall(self) -> bool:
        """Whether times fall, so that a bar's birth time is greater than its death time."""
        return bool(lib.zz_result_times_fall(self._handle))

    @cached_property
    def labels(self) -> list[str]:
        """The name of each vertex, if a table used names."""
        return [lib.zz_label(self._handle, vertex).decode() for vertex in range(lib.zz_label_count(self._handle))]

    def _diagrams(self, rising: bool | None) -> list[NDArray[np.float64]]:
        bars = self.bars[~self.bars["boundary"]]
        points = np.column_stack([bars["birth_time"], bars["death_time"]])
        if self.times_fall and (rising is None or flag(rising, "rising")):
            points = np.where(np.isinf(points), points, 0 - points)
        return [points[bars["dim"] == dim] for dim in self._dims()]

    def _dims(self) -> range:
        return range(max(lib.zz_result_dimensions(self._handle), self._max_dim + 1))

    def diagrams(self, *, rising: bool | None = None) -> list[NDArray[np.float64]]:
        """For each dimension that can be reported, an array of shape (bars, 2) with birth and death times, as
        persim takes it.

        Args:
            rising (bool): Where times fall, whether they are negated, as diagram tools need. By default they are.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1], faces=True).finish()
            >>> barcode.diagrams()[0].tolist()
            [[1.0, inf], [2.0, 3.0]]
        """
        return self._diagrams(rising)

    def persistence(self, *, rising: bool | None = None) -> list[tuple[int, tuple[float, float]]]:
        """Pairs of a dimension and (birth time, death time), as GUDHI takes them.

        Args:
            rising (bool): Where times fall, whether they are negated, as diagram tools need. By default they are.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1], faces=True).finish()
            >>> barcode.persistence()
            [(0, (1.0, inf)), (0, (2.0, 3.0))]
        """
        diagrams = enumerate(self._diagrams(rising))
        return [(dim, (birth, death)) for dim, rows in diagrams for birth, death in rows.tolist()]

    def finite_diagrams(self, end: Time | None = None) -> list[NDArray[np.float64]]:
        """`diagrams` without infinity, as learning methods need them. Falling times are negated.

        Args:
            end (number, date or duration): When the bars that are alive die. By default the last time lasts as long as
                the one before, and they die then.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1], faces=True).finish()
            >>> barcode.finite_diagrams(10)[0].tolist()
            [[1.0, 10.0], [2.0, 3.0]]
        """
        when = None if end is None else self._seconds(one(end, "end"))
        at = None if when is None else when.ctypes.data
        rows = np.empty((len(self), 2))
        count = ctypes.c_size_t()
        diagrams = []
        for dim in self._dims():
            check(lib.zz_finite_diagram(self._handle, dim, at, rows.ctypes.data, len(rows), ctypes.byref(count)))
            diagrams.append(rows[: count.value].copy())
        return diagrams

    def betti_curves(self, times: ArrayLike | None = None) -> NDArray[np.int64]:
        """The number of reported bars that live at each time, as an array of shape (dimensions, n).

        Args:
            times (array of shape (n,)): The times. For bars without times they are indices, by default all.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1], faces=True).finish()
            >>> barcode.betti_curves().tolist()
            [[0, 1, 2, 1], [0, 0, 0, 0]]
        """
        if times is None and self.has_times:
            raise ZZError("these bars have times: give those at which the curves are wanted")
        when = self._seconds(convert(np.arange(self.last_index + 1) if times is None else times, "times"))
        curves = np.empty((len(self._dims()), len(when)), np.int64)
        for dim, curve in enumerate(curves):
            check(lib.zz_betti_curve(self._handle, dim, when.ctypes.data, len(when), curve.ctypes.data))
        return curves

    def _vertices_at_birth(self) -> list[list[Any]]:
        rows = array_from(lib.zz_vertices_at_birth, self._handle).astype(np.int64)
        names, ends = self._named(rows[:, 1]), np.searchsorted(rows[:, 0], np.arange(len(self) + 1)).tolist()
        return [names[start:end] for start, end in itertools.pairwise(ends)]

    def _named(self, vertices: NDArray[Any]) -> list[Any]:
        labels, count = self.labels, len(self.labels)
        return [labels[vertex] if vertex < count else vertex for vertex in vertices.tolist()]

    def _time_text(self, time: float) -> str:
        if self._kind in ("dates", "dates with a zone"):
            date = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc) + datetime.timedelta(seconds=time)
            return f"{date.astimezone(self._shown_zone or date.tzinfo):%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
        return f"{'time' if self.has_times else 'index'} {time:.{12 if time.is_integer() or abs(time) > 1e4 else 4}g}"

    @property
    def _is_sequence(self) -> bool:
        return bool(lib.zz_result_flags(self._handle) & _IS_SEQUENCE)

    def to_frame(self, *, vertices: bool = True) -> Any:
        """The bars as a pandas data frame, with dates if the input had them.

        Args:
            vertices (bool): Whether a column has the vertices or names of each bar's cycle at its birth.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1, 2], faces=True).finish()
            >>> barcode.to_frame()["vertices"].iloc[-1]
            [0, 1, 2]
        """
        from ._frames import frame_of

        has_simplices = lib.zz_result_flags(self._handle) & (_HAS_REPRESENTATIVES | _HAS_CELLS) == _HAS_REPRESENTATIVES
        names = self._vertices_at_birth() if has_simplices and flag(vertices, "vertices") else None
        return frame_of(self.bars, names, self._kind, self._shown_zone)

    def _drain(self, function: Any, first: int, more: int, *where: float) -> dict[str, NDArray[Any]]:
        rep = Handle.make(lib.zz_rep_free, function, self._handle, first, *where)
        view = Cycles()
        check(lib.zz_rep_drain(rep, more, ctypes.byref(view)))
        return {name: copied(getattr(view, name), kind, getattr(view, n)) for name, (kind, n) in CYCLE_ARRAYS.items()}

    def to_arrays(self, *, compact: bool = True) -> dict[str, NDArray[Any]]:
        """Everything as a dict of plain arrays: `bars`, and all cycles end to end as in zz_cycles of zz.h.

        Args:
            compact (bool): Whether each cycle after a bar's first is given as the change to the one before.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1], faces=True).finish()
            >>> barcode.to_arrays()["size"].tolist()
            [1, 2]
        """
        count = len(self) if lib.zz_result_flags(self._handle) & _HAS_REPRESENTATIVES else 0
        function = lib.zz_rep_compact if flag(compact, "compact") else lib.zz_rep_iter
        parts = [self._drain(function, first, min(_CHUNK, count - first) - 1) for first in range(0, count, _CHUNK)]
        arrays = {"bars": self.bars.copy(), "labels": np.array(self.labels, str)}
        for name, (kind, _) in CYCLE_ARRAYS.items():
            arrays[name] = np.concatenate([np.empty(0, kind), *(part[name] for part in parts)])
        return arrays

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """Draws the homology bars with matplotlib, and returns the axes.

        Args:
            axes (matplotlib Axes): Where to draw. By default these are the current axes.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1, 2], faces=True).finish()
            >>> barcode.plot().get_xlabel()
            'index'
        """
        from ._plot import plot

        last_index = None if self.has_times else self.last_index
        return plot(self.diagrams(rising=False), last_index, self.times_fall, axes)

    def plot_diagram(self, axes: "Axes | None" = None) -> "Axes":
        """Draws the persistence diagram with matplotlib, and returns the axes.

        Args:
            axes (matplotlib Axes): Where to draw. By default these are the current axes.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1, 2], faces=True).finish()
            >>> barcode.plot_diagram().get_ylabel()
            'death'
        """
        from ._plot import plot_diagram

        return plot_diagram(self.diagrams(rising=False), self.times_fall, axes)

    def page(self, title: str = "Barcode", *, bar: int | None = None, tight: bool = True) -> Page:
        """The page of `zz plot`, with the bars beside the data.

        Args:
            title (str): Its heading.
            bar (int): The number of the bar that is followed at first. By default it is the longest hole.
            tight (bool): Whether the bars that it shows are tightened first.

        Example:
            >>> barcode = zz.Zigzag().insert([0, 1, 2], faces=True).finish()
            >>> barcode.page("A triangle").html[:15]
            '<!DOCTYPE html>'
        """
        from ._session import spare_session

        number = None if bar is None else ctypes.byref(ctypes.c_size_t(self[bar]._number))
        arguments = (self._handle, c_texts([title], "title")[0], number, flag(tight, "tight"))
        return Page(bytes_from(spare_session().call, lib.zz_page_with, *arguments).decode())


# Pickles name these classes, so they must not depend on the layout of the package.
Barcode.__module__ = Bar.__module__ = Cycle.__module__ = Barcode.from_bytes.__module__ = "zz"
