"""Steps in, result out."""

import ctypes
import os
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import doubles, flag, integers, sized, whole
from ._bar import Bar
from ._builders import Builders
from ._clouds import Clouds
from ._native import ZZError, lib
from ._networks import Networks
from ._result import Barcode
from ._session import Listener, OnProgress, Session
from ._settings import options_of, takes_settings, texts_of
from ._steps import Steps
from ._tables import Table


@takes_settings("engine")
class Zigzag(Steps, Clouds, Networks, Builders):
    """Takes the steps of one filtration. A refused step raises ZZError and changes nothing.

    Each step and each builder returns the engine. A builder makes a whole filtration, so it needs a new one.

    An exception from a callback or a signal handler stops the work after the current step. To go on, give `apply`
    the rows from `rows_done` on, and make any other call again. No bar is lost or comes twice.

    Args:
        on_bar (function of a Bar): It gets each bar as it closes.
        keep_bars (bool): Whether the bars that `on_bar` has had are kept for `finish`.
        on_progress (function of a stage, what is done and the total): It cancels by returning True.
        **options (by name): Those of an engine.

    Example:
        >>> zz.Zigzag(field=3).insert([0]).finish()
        <zz.Barcode: 1 bars of 1 steps over Z3>
    """

    def __init__(
        self,
        *,
        on_bar: Callable[[Bar], object] | None = None,
        keep_bars: bool = False,
        on_progress: OnProgress | None = None,
        **options: Any,
    ) -> None:
        self._session = Session(options_of(options), Listener(on_bar, on_progress), flag(keep_bars, "keep_bars"))
        self._rows_done = ctypes.c_size_t()

    def close(self) -> None:
        """Frees the engine now, as the end of a `with` block does. Its results live on.

        Example:
            >>> zz.Zigzag().close()
        """
        self._session.handle = None

    def __enter__(self) -> "Zigzag":  # noqa: PYI034 (Self needs Python 3.11)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def read(self, path: Any, **settings: Any) -> "Zigzag":
        """Reads a file or a data frame. What it assumed comes as warnings.

        Args:
            path (path, data frame, or dict of columns): The input, in any format of the command.
            **settings (texts, numbers or durations): The flags of the command, such as `radius=0.3` or `window="2h"`.

        Example:
            >>> met = {"time": [1, 2, 3, 4], "from": list("abcd"), "to": list("bcda")}
            >>> zz.Zigzag().read(met, window=5).finish().diagrams()[1].tolist()
            [[4.0, 6.0]]
        """
        texts = texts_of(settings)
        # The reader finds out what the times are.
        self._declare("times", [])
        if isinstance(path, str | bytes | os.PathLike):
            name = os.fsencode(path)
            if b"\0" in name:
                raise ZZError("a path or a setting has a zero byte")
            self._do(lib.zz_read_file, name, texts, len(texts))
        else:
            table, listener = Table(path), self._session.listener
            listener.zone = listener.zone or next((times.zone for times in table.times if times.zone), None)
            self._do(lib.zz_read_table, table.columns, len(table.columns), table.rows, texts, len(texts))
        for note in self._session.value(ctypes.c_char_p, lib.zz_read_notes).decode().splitlines():
            warnings.warn(note, stacklevel=2)
        return self

    def set_positions(self, positions: ArrayLike, vertices: ArrayLike | None = None) -> "Zigzag":
        """Says where the vertices are, for input that has no coordinates of its own. It changes no cycle.

        Args:
            positions (array of shape (n, axes)): The coordinates of each vertex.
            vertices (array of shape (n,)): The vertex of each row, by default its number. Names count in the order of
                `Barcode.labels`, which for a network is sorted.

        Example:
            >>> zz.Zigzag().insert([0]).set_positions([[3, 4]]).finish()[0].geometry().tolist()
            [[[3.0, 4.0]]]
        """
        array = doubles(positions, "positions", 2)
        ids = None if vertices is None else sized(integers(vertices, np.uint32, "vertices"), len(array), "vertices")
        return self._do(lib.zz_set_positions, array, *array.shape, ids)

    def betti(self, dim: int) -> int:
        """A Betti number of the current complex. This chooses the wired route.

        Args:
            dim (int): The dimension.

        Example:
            >>> zz.Zigzag().insert([0]).insert([1]).betti(0)
            2
        """
        return int(self._session.value(ctypes.c_size_t, lib.zz_betti, whole(dim, "dim")))

    def living(self) -> Barcode:
        """The bars that are alive now. The last cycle of each is its current one. This chooses the wired route.

        Example:
            >>> len(zz.Zigzag().insert([0, 1], faces=True).living())
            1
        """
        return self._session.living()

    def finish(self) -> Barcode:
        """Ends the filtration and returns its bars.

        Example:
            >>> len(zz.Zigzag().insert([0, 1], faces=True).finish())
            2
        """
        return self._session.finish()
