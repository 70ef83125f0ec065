"""What all the calls of an engine share."""

from __future__ import annotations

import ctypes
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_int64, sized
from ._native import ZZError, c_texts, lib
from ._session import Session
from ._times import TIME_KINDS, Times, convert

if TYPE_CHECKING:
    from typing_extensions import Self


class Base:
    _session: Session

    @property
    def steps(self) -> int:
        """The number of steps made."""
        return int(self._session.value(ctypes.c_uint64, lib.zz_step_count))

    def _declare(self, name: str, columns: list[Times], window: float = 0) -> None:
        """Tells the engine what the times of the next call are. It refuses those that do not suit it."""
        kinds = {times.kind for times in columns}
        if len(kinds) > 1:
            raise ZZError(f"{name} are of two kinds: {columns[0].kind}, and {columns[1].kind}")
        kind, zone = next(((times.kind, times.zone) for times in columns), (None, None))
        exact = np.concatenate([np.empty(0, np.int64), *(as_int64(times.exact, name) for times in columns)])
        window *= columns[0].ticks if columns else 1
        try:
            self._session.ask(lib.zz_declare_times, TIME_KINDS[kind], exact.ctypes.data, exact.size, window)
        except ZZError as error:
            raise ZZError(f"{name}: {error}", error.status) if error.status == "invalid_argument" else error from None
        listener = self._session.listener
        if listener.zone is None or self.steps == 0:
            listener.zone = zone

    def _declare_numbers(self, name: str) -> None:
        """For a builder whose times are values or scales."""
        self._declare(name, [Times(np.empty(0), "numbers")])

    def _columns_of_times(self, count: int, columns: dict[str, Any], window: float = 0) -> list[Any]:
        """Columns of `count` times as doubles, or None for one that is not given."""
        found = {name: convert(given, name) for name, given in columns.items() if given is not None}
        arrays = {name: sized(np.atleast_1d(times.values), count, name) for name, times in found.items()}
        # A column that is all infinite suits any other.
        finite = [times for times in found.values() if not np.isinf(times.values).all()]
        self._declare(" and ".join(columns), finite, window)
        return [arrays.get(name) for name in columns]

    def _times(self, count: int, times: Any, name: str = "times") -> NDArray[np.float64] | None:
        column: NDArray[np.float64] | None = self._columns_of_times(count, {name: times})[0]
        return column

    def _do(self, function: Any, *arguments: Any, quick: bool = False) -> Self:
        self._session.call(function, *arguments, quick=quick)
        return self

    def _build(self, labels: list[str] | None, function: Any, *arguments: Any) -> Self:
        """Calls a builder whose vertices may have names. They do not outlast the call."""
        if labels is None:
            return self._do(function, *arguments)
        self._session.ask(lib.zz_set_labels, c_texts(labels, "a name"), len(labels))
        try:
            return self._do(function, *arguments)
        finally:
            lib.zz_set_labels(self._session.handle, None, 0)
