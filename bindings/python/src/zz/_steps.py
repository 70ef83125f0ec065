"""Steps, one at a time or in bulk."""

from __future__ import annotations

import ctypes
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Lists, flag, integers, runs, sized, whole
from ._base import Base
from ._native import ZZError, lib
from ._settings import settings_of, takes_settings
from ._times import Time

if TYPE_CHECKING:
    from typing_extensions import Self

DELETE, INSERT, DELETE_WITH_COFACES, INSERT_WITH_FACES = range(4)


def _listed(time: Time | None) -> Any:
    return None if time is None else [time]


def _unzipped(steps: Any) -> tuple[Any, Any]:
    """The ops and the simplices of a list of ("i", simplex) and ("d", simplex), as pyfzz takes it."""
    ops, simplices = [], []
    for number, step in enumerate(steps):
        if not isinstance(step, tuple | list) or len(step) != 2 or step[0] not in ("i", "d"):
            raise ZZError(f"step {number} is {step!r}, and not ('i', simplex) or ('d', simplex)")
        ops.append(step[0] == "i")
        simplices.append(step[1])
    return ops, simplices


class Steps(Base):
    _rows_done: ctypes.c_size_t

    @property
    def rows_done(self) -> int:
        """The rows that the last `apply` or `apply_cells` made, which is where to go on if it was stopped."""
        return self._rows_done.value

    def _step(self, op: int, simplex: Iterable[int], time: Time | None) -> Self:
        vertices = [whole(vertex, "a vertex") for vertex in simplex]
        arguments = (bytes([op]), (ctypes.c_uint32 * 1)(len(vertices)), 1, (ctypes.c_uint32 * len(vertices))(*vertices))
        when = None if time is None else self._times(1, time, "time")
        return self._do(lib.zz_apply, *arguments, len(vertices), when, None, quick=op in (INSERT, DELETE))

    def insert(self, simplex: Iterable[int], *, faces: bool = False, time: Time | None = None) -> Self:
        """Inserts a simplex.

        Args:
            simplex (list of int): Its vertices, in any order.
            faces (bool): Whether its missing faces are inserted first.
            time (number, date or duration): The time of the step.

        Example:
            >>> zz.Zigzag().insert([0, 1], faces=True).steps
            3
        """
        return self._step(INSERT_WITH_FACES if flag(faces, "faces") else INSERT, simplex, time)

    def delete(self, simplex: Iterable[int], *, cofaces: bool = False, time: Time | None = None) -> Self:
        """Deletes a simplex.

        Args:
            simplex (list of int): Its vertices, in any order.
            cofaces (bool): Whether the simplices that contain it are deleted first.
            time (number, date or duration): The time of the step.

        Example:
            >>> zz.Zigzag().insert([0, 1], faces=True).delete([0], cofaces=True).steps
            5
        """
        return self._step(DELETE_WITH_COFACES if flag(cofaces, "cofaces") else DELETE, simplex, time)

    def apply(
        self,
        ops: ArrayLike | Iterable[tuple[str, Iterable[int]]],
        simplices: Lists | ArrayLike | None = None,
        *,
        sizes: ArrayLike | None = None,
        times: ArrayLike | None = None,
    ) -> Self:
        """Makes many steps in one call, up to the first that is refused.

        Args:
            ops (array of shape (n,)): For each step True or INSERT, False or DELETE, INSERT_WITH_FACES or
                DELETE_WITH_COFACES. Without `simplices`, a list of ("i", simplex) and ("d", simplex), as pyfzz takes
                it.
            simplices (list of n lists of int): The vertices of each step.
            sizes (array of shape (n,)): The length of each list, if they come as one flat array. That is fastest.
            times (array of shape (n,)): The time of each step.

        Example:
            >>> zz.Zigzag().apply([True, True, False], [[0], [1], [0]]).apply([("d", [1])]).steps
            4
        """
        self._rows_done.value = 0
        given: Any
        given, simplices = _unzipped(ops) if simplices is None else (ops, simplices)
        counts, vertices = runs(simplices, sizes, np.uint32, "vertices")
        codes = sized(integers(given, np.uint8, "ops"), len(counts), "ops")
        when = self._times(len(counts), times)
        done = ctypes.byref(self._rows_done)
        return self._do(lib.zz_apply, codes, counts, len(counts), vertices, len(vertices), when, done)

    def insert_cell(
        self,
        cell: int,
        dim: int,
        faces: Sequence[int] = (),
        coefficients: Sequence[int] | None = None,
        *,
        time: Time | None = None,
    ) -> Self:
        """Inserts a general cell.

        Args:
            cell (int): Your id for the cell, below 2**64.
            dim (int): Its dimension.
            faces (list of int): The ids of the cells in its boundary.
            coefficients (list of int): One for each face, by default 1.
            time (number, date or duration): The time of the step.

        Example:
            >>> zz.Zigzag().insert_cell(7, 0).insert_cell(8, 0).insert_cell(9, 1, [7, 8], [1, -1]).steps
            3
        """
        signs = None if coefficients is None else [coefficients]
        return self.apply_cells([INSERT], [cell], [dim], [faces], signs, times=_listed(time))

    def delete_cell(self, cell: int, *, time: Time | None = None) -> Self:
        """Deletes a general cell.

        Args:
            cell (int): Your id for the cell, below 2**64.
            time (number, date or duration): The time of the step.

        Example:
            >>> zz.Zigzag().insert_cell(7, 0).delete_cell(7).steps
            2
        """
        return self.apply_cells([DELETE], [cell], [0], [()], times=_listed(time))

    def apply_cells(
        self,
        ops: ArrayLike,
        cells: ArrayLike,
        dims: ArrayLike,
        faces: Lists | ArrayLike,
        coefficients: Lists | ArrayLike | None = None,
        *,
        sizes: ArrayLike | None = None,
        times: ArrayLike | None = None,
    ) -> Self:
        """`apply` for general cells.

        Args:
            ops (array of shape (n,)): For each step True or INSERT, or else False or DELETE.
            cells (array of shape (n,)): The id of each cell.
            dims (array of shape (n,)): The dimension of each cell.
            faces (list of n lists of int): The ids in each boundary.
            coefficients (list of n lists of int): One for each face, by default 1.
            sizes (array of shape (n,)): The length of each list, if they come as one flat array. That is fastest.
            times (array of shape (n,)): The time of each step.

        Example:
            >>> zz.Zigzag().apply_cells([True] * 3, [7, 8, 9], [0, 0, 1], [[], [], [7, 8]]).steps
            3
        """
        self._rows_done.value = 0
        counts, ids = runs(faces, sizes, np.uint64, "faces")
        signs = None
        if coefficients is not None:
            own_counts, signs = runs(coefficients, sizes, np.int64, "coefficients")
            if not np.array_equal(own_counts, counts) or len(signs) != len(ids):
                raise ZZError("there must be one coefficient for each face")
        columns = ((ops, np.uint8, "ops"), (cells, np.uint64, "cells"), (dims, np.uint32, "dims"))
        rows = [sized(integers(values, kind, name), len(counts), name) for values, kind, name in columns]
        when = self._times(len(counts), times)
        done = ctypes.byref(self._rows_done)
        return self._do(lib.zz_apply_cells, *rows, counts, len(counts), ids, signs, len(ids), when, done)

    def set_time(self, time: Time) -> Self:
        """Sets the time of the steps that follow.

        Args:
            time (number, date or duration): Times all rise, or all fall.

        Example:
            >>> zz.Zigzag().set_time(2.5).insert([0]).finish()[0].birth_time
            2.5
        """
        when: Any = self._times(1, [time], "time")
        return self._do(lib.zz_set_time, float(when[0]), quick=True)

    def next_complex(self) -> Self:
        """Begins the next complex of a sequence. Indices then count these complexes, from 0.

        Example:
            >>> zz.Zigzag().next_complex().insert([0, 1], faces=True).finish().last_index
            0
        """
        return self._do(lib.zz_next_complex, quick=True)

    @takes_settings("snapshot")
    def snapshot(self, simplices: Lists, *, time: Time | None = None, **settings: Any) -> Self:
        """Makes the next complex of a sequence the one with these simplices and their faces.

        Args:
            simplices (list of lists of int): The maximal simplices are enough.
            time (number, date or duration): The time of the snapshot.
            **settings (by name): Those of this builder.

        Example:
            >>> zz.Zigzag().snapshot([[0, 1], [1, 2], [0, 2]]).snapshot([[0, 1, 2]]).finish().diagrams()[1].tolist()
            [[0.0, 1.0]]
        """
        sizes, vertices = runs(simplices, None, np.uint32, "vertices")
        snapshot = (sizes, len(sizes), vertices, len(vertices), self._times(1, time, "time"))
        return self._do(lib.zz_snapshot, *snapshot, settings_of("snapshot", **settings))
