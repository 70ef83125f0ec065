"""One bar, and its cycles."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import flag, whole
from ._native import ZZError, array_from, lib
from ._times import Time, convert, one

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ._plot_cycles import View
    from ._result import Barcode

Picture = ArrayLike | Callable[[float], ArrayLike] | None


@dataclass(frozen=True, eq=False)
class Cycle:
    """A cycle or a wire, which holds from index `first` to `last`, or in time [start_time, end_time).

    `simplices` has one row of vertices for each term. For general cells it is empty, and `cells`
    has their ids.
    """

    first: int
    last: int
    start_time: float
    end_time: float
    simplices: NDArray[np.uint32]
    cells: NDArray[np.uint64]
    coefficients: NDArray[np.uint32]


@dataclass(frozen=True)
class Bar:
    """The closed interval [birth, death] of complexes, or [birth_time, death_time) in time."""

    birth: int
    death: int
    birth_time: float
    death_time: float
    dim: int
    boundary: bool
    alive: bool
    born_by_insertion: bool
    died_by_insertion: bool
    _barcode: Barcode = field(repr=False, compare=False)
    _number: int = field(repr=False, compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle has this bar alone, and none of the data but the points of its cycles."""
        return operator.getitem, (self._barcode._of_bar(self._number), 0)

    def __copy__(self) -> Bar:
        return self

    def __deepcopy__(self, _: object) -> Bar:
        return self

    @property
    def tight(self) -> bool:
        """Whether its cycles are known to be tight. They are loose if nobody asked, or if the search was cut short."""
        return bool(self._barcode.tight[self._number])

    def _drawn(self, tight: bool) -> Bar:
        """The bar whose cycles a picture shows. The last one is kept, as a film asks for it at every frame."""
        barcode = self._barcode
        if not flag(tight, "tight") or self.tight:
            return self
        if barcode._last_drawn is None or barcode._last_drawn._number != self._number:
            barcode._last_drawn = barcode._tightened(lib.zz_tighten_for_drawing, self._number)[self._number]
        return barcode._last_drawn

    def _read(self, function: Any, *where: float) -> list[Cycle]:
        arrays = self._barcode._drain(function, self._number, 0, *where)
        cuts = np.cumsum(arrays["size"])[:-1]
        terms = (arrays["vertices"].reshape(-1, self.dim + 1), arrays["cells"], arrays["coefficients"])
        ranges = (arrays[name].tolist() for name in ("first", "last", "start_time", "end_time"))
        return [Cycle(*row) for row in zip(*ranges, *(np.split(array, cuts) for array in terms), strict=True)]

    def cycles(self) -> list[Cycle]:
        """The representative, as cycles that tile the bar.

        Example:
            >>> hole = zz.Zigzag().insert([0, 1, 2], faces=True).finish()[-1]
            >>> hole.cycles()[0].simplices.tolist()
            [[0, 1], [0, 2], [1, 2]]
        """
        return self._read(lib.zz_rep_iter)

    def compact(self) -> list[Cycle]:
        """The first cycle, and then each wire, to be added to the cycle at the wire's `first`.

        Example:
            >>> hole = zz.Zigzag().insert([0, 1, 2], faces=True).finish()[-1]
            >>> [part.first for part in hole.compact()]
            [6]
        """
        return self._read(lib.zz_rep_compact)

    def cycle_at(self, index: int) -> Cycle:
        """The cycle in one complex.

        Args:
            index (int): The index of the complex, from `birth` to `death`.

        Example:
            >>> hole = zz.Zigzag().insert([0, 1, 2], faces=True).finish()[-1]
            >>> hole.cycle_at(6).simplices.shape
            (3, 2)
        """
        return self._read(lib.zz_rep_at, whole(index, "index", 64))[0]

    def cycle_at_time(self, time: Time) -> Cycle:
        """The cycle once all steps up to a time are made.

        Args:
            time (number, date or duration): A time of the bar's life. A date or a duration may be given in seconds.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> hole = zz.Zigzag().moving_rips([square, square + 1], 1.1, times=[5, 8]).finish()[-1]
            >>> hole.cycle_at_time(6).simplices.shape
            (4, 2)
        """
        return self._read(lib.zz_rep_at_time, self._barcode._seconds(one(time, "time")).item())[0]

    def _time(self, time: Time | None) -> float:
        return float((self.moments(1) if time is None else self._barcode._seconds(one(time, "time"))).item())

    def moments(self, count: int) -> NDArray[np.float64]:
        """Times, or without times indices, that show the bar's life evenly.

        Args:
            count (int): The most that are wanted.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> hole = zz.Zigzag().moving_rips([square, square + 1], 1.1, times=[5, 8]).finish()[-1]
            >>> hole.moments(4).tolist()
            [5.0, 8.0]
        """
        return array_from(lib.zz_moments, self._barcode._handle, self._number, whole(count, "count"))

    def geometry(self, time: Time | None = None, *, index: int | None = None) -> NDArray[np.float64]:
        """The cycle as an array of shape (cells, corners, axes).

        A simplex, or a piece of a level set, has dim + 1 corners. A cell of an image has 2**dim, which go round a
        square. The middle of pixel [i, j] is at (i, j).

        Args:
            time (number, date or duration): A time of the bar's life, or without times an index. By default it is the
                middle.
            index (int): In place of a time, the index of a complex.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> hole = zz.Zigzag().moving_rips([square, square + 1], 1.1, times=[5, 8]).finish()[-1]
            >>> hole.geometry(8)[0].tolist()
            [[1.0, 1.0], [2.0, 1.0]]
        """
        if index is None:
            return array_from(lib.zz_geometry_at_time, self._barcode._handle, self._number, self._time(time))
        if time is not None:
            raise ZZError("give an index or a time, not both")
        return array_from(lib.zz_geometry_at, self._barcode._handle, self._number, whole(index, "index", 64))

    def components(self, time: Time | None = None) -> list[list[Any]]:
        """For a bar of dimension 0, the vertices or names of each component that holds its cycle.

        The smallest comes first. For images they are the positions of pixels in the flat frame.

        Args:
            time (number, date or duration): A time of the bar's life, or without times an index. By default it is the
                middle.

        Example:
            >>> barcode = zz.Zigzag().contacts([("a", "b"), ("c", "d"), ("b", "c")], [0, 0, 5], 9).finish()
            >>> next(bar for bar in barcode if bar.death_time == 5).components(2)
            [['a', 'b'], ['c', 'd']]
        """
        rows = array_from(lib.zz_components, self._barcode._handle, self._number, self._time(time)).astype(np.int64)
        return [self._barcode._named(part) for part in np.split(rows[:, 1], np.flatnonzero(np.diff(rows[:, 0])) + 1)]

    def _view(self, time: float, image: Picture) -> View:
        from ._plot_cycles import View

        barcode = self._barcode
        cells = self.geometry(time)
        points, edges, grid = (array_from(lib.zz_data, barcode._handle, part, time) for part in range(3))
        if image is not None:
            own = np.asarray(image(time) if callable(image) else image)
            if own.shape[: grid.ndim] != grid.shape:
                raise ZZError(f"image has the shape {own.shape}, but the data's images have {grid.shape}")
            grid = own
        return View(barcode._time_text(time), cells, points, edges, grid, "Blues" if image is None else "gray")

    def plot(
        self,
        time: Time | None = None,
        axes: Axes | None = None,
        *,
        image: Picture = None,
        zoom: bool = False,
        tight: bool = True,
    ) -> Axes:
        """Draws the cycle over its points, image or field with matplotlib, and returns the axes.

        Args:
            time (number, date or duration): A time of the bar's life, or without times an index. By default it is the
                middle.
            axes (matplotlib Axes): Where to draw. By default these are the current axes.
            image (array, or function from a time to an array): What to draw in place of the lit pixels, such as grey
                values.
            zoom (bool): Whether only the surroundings of the cycle are shown.
            tight (bool): Whether the bar is tightened first.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> hole = zz.Zigzag().moving_rips([square, square + 1], 1.1, times=[5, 8]).finish()[-1]
            >>> hole.plot(8).get_title()
            'time 8'
        """
        from ._plot_cycles import plot_one

        return plot_one(self._drawn(tight)._view(self._time(time), image), axes, zoom)

    def plot_strip(
        self, times: int | Sequence[Time] = 6, *, image: Picture = None, zoom: bool = False, tight: bool = True
    ) -> Figure:
        """Draws the cycle at several times side by side, and returns the new figure.

        Args:
            times (int, or array of shape (n,)): The most pictures over the bar's life, or the time of each.
            image (array, or function from a time to an array): What to draw in place of the lit pixels, such as grey
                values.
            zoom (bool): Whether only the surroundings of the cycle are shown.
            tight (bool): Whether the bar is tightened first.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> hole = zz.Zigzag().moving_rips([square, square + 1], 1.1, times=[5, 8]).finish()[-1]
            >>> len(hole.plot_strip().axes)
            2
        """
        from ._plot_cycles import plot_strip

        when = (
            self.moments(int(times))
            if isinstance(times, int | np.integer)
            else self._barcode._seconds(convert(times, "times"))
        )
        if not len(when):
            raise ZZError("a strip needs at least one time")
        return plot_strip([self._drawn(tight)._view(time, image) for time in when.tolist()], zoom)
