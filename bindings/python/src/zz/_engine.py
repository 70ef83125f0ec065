"""Steps in, result out."""

import ctypes
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Lists, choice, doubles, flat, integers, pairs_of, runs, sized, times_of, whole
from ._native import Handle, ZZError, check, lib
from ._result import Bar, Barcode
from ._session import Listener, OnProgress, Session

DELETE, INSERT, DELETE_WITH_COFACES, INSERT_WITH_FACES = range(4)

Join = Literal["nested", "union", "intersection", "counted_union", "counted_intersection"]


def _join(join: Join) -> int:
    return choice(join, "join", ("nested", "union", "intersection", "counted_union", "counted_intersection"))


class Zigzag:
    """Takes the steps of one filtration. A refused step raises ZZError and changes nothing.

    `tight` makes each reported cycle as small as can be found, so that it shows where its feature is.
    `on_bar` gets each bar as it closes, and the engine then forgets it unless `keep_bars` is set.
    `on_progress` gets a stage, what is done and the total, and cancels by returning true. zz.h
    describes the other options. Each builder makes a whole filtration and returns the engine.
    """

    def __init__(
        self,
        *,
        field: int = 2,
        max_dim: int | None = None,
        min_length: float = 0,
        boundary: bool = False,
        representatives: bool = True,
        algorithm: Literal["auto", "wired", "batch"] = "auto",
        threads: int = 0,
        memory_cap: int | None = None,
        verify: bool = False,
        tight: bool = False,
        shrink: bool = True,
        on_bar: Callable[[Bar], object] | None = None,
        keep_bars: bool = False,
        on_progress: OnProgress | None = None,
    ) -> None:
        options = Handle.make(lib.zz_options_free, lib.zz_options_new)
        settings = {
            "field": whole(field, "field"),
            "max_dim": -1 if max_dim is None else whole(max_dim, "max_dim", 31),
            "min_length": float(min_length),
            "boundary": bool(boundary),
            "representatives": bool(representatives),
            "algorithm": choice(algorithm, "algorithm", ("auto", "wired", "batch")),
            "threads": whole(threads, "threads"),
            "memory_cap": whole(memory_cap or 0, "memory_cap", 64),
            "verify": bool(verify),
            "tight": bool(tight),
            "shrink": bool(shrink),
        }
        for name, value in settings.items():
            check(getattr(lib, f"zz_options_set_{name}")(options, value))
        self._session = Session(options, Listener(on_bar, on_progress), keep_bars)
        self._max_dim = max_dim

    def close(self) -> None:
        """Frees the engine now. Its results live on."""
        self._session.handle = None

    def __enter__(self) -> "Zigzag":  # noqa: PYI034 (Self needs Python 3.11)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _do(self, function: Any, *arguments: Any, quick: bool = False) -> "Zigzag":
        self._session.call(function, *arguments, quick=quick)
        return self

    def _step(self, op: int, simplex: Iterable[int], time: float | None) -> "Zigzag":
        vertices = [whole(vertex, "a vertex") for vertex in simplex]
        arguments = (bytes([op]), (ctypes.c_uint32 * 1)(len(vertices)), 1, (ctypes.c_uint32 * len(vertices))(*vertices))
        when = None if time is None else (ctypes.c_double * 1)(time)
        return self._do(lib.zz_apply, *arguments, len(vertices), when, None, quick=op in (INSERT, DELETE))

    def insert(self, simplex: Iterable[int], *, faces: bool = False, time: float | None = None) -> "Zigzag":
        """Inserts a simplex, and with `faces` its missing faces first."""
        return self._step(INSERT_WITH_FACES if faces else INSERT, simplex, time)

    def delete(self, simplex: Iterable[int], *, cofaces: bool = False, time: float | None = None) -> "Zigzag":
        """Deletes a simplex, and with `cofaces` those that contain it first."""
        return self._step(DELETE_WITH_COFACES if cofaces else DELETE, simplex, time)

    def apply(
        self,
        ops: ArrayLike,
        simplices: Lists | ArrayLike,
        *,
        sizes: ArrayLike | None = None,
        times: ArrayLike | None = None,
    ) -> "Zigzag":
        """Makes many steps in one call, up to the first that is refused.

        Each op is True or INSERT, False or DELETE, INSERT_WITH_FACES or DELETE_WITH_COFACES. With
        `sizes`, which is fastest, `simplices` is one flat array of vertices.
        """
        counts, vertices = runs(simplices, sizes, np.uint32, "vertices")
        codes, when = sized(integers(ops, np.uint8, "ops"), len(counts), "ops"), times_of(times, len(counts))
        return self._do(lib.zz_apply, codes, counts, len(counts), vertices, len(vertices), when, None)

    def insert_cell(
        self,
        cell: int,
        dim: int,
        faces: Sequence[int] = (),
        coefficients: Sequence[int] | None = None,
        *,
        time: float | None = None,
    ) -> "Zigzag":
        """Inserts a general cell, whose boundary has these faces, by default with coefficient 1."""
        signs = None if coefficients is None else [coefficients]
        return self.apply_cells([INSERT], [cell], [dim], [faces], signs, times=None if time is None else [time])

    def delete_cell(self, cell: int, *, time: float | None = None) -> "Zigzag":
        """Deletes a general cell."""
        return self.apply_cells([DELETE], [cell], [0], [()], times=None if time is None else [time])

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
    ) -> "Zigzag":
        """`apply` for general cells. With `sizes`, `faces` and `coefficients` are flat."""
        counts, ids = runs(faces, sizes, np.uint64, "faces")
        signs = None
        if coefficients is not None:
            own_counts, signs = runs(coefficients, sizes, np.int64, "coefficients")
            if not np.array_equal(own_counts, counts) or len(signs) != len(ids):
                raise ZZError("there must be one coefficient for each face")
        columns = ((ops, np.uint8, "ops"), (cells, np.uint64, "cells"), (dims, np.uint32, "dims"))
        rows = [sized(integers(values, kind, name), len(counts), name) for values, kind, name in columns]
        when = times_of(times, len(counts))
        return self._do(lib.zz_apply_cells, *rows, counts, len(counts), ids, signs, len(ids), when, None)

    def set_time(self, time: float) -> "Zigzag":
        """Sets the time of the steps that follow."""
        return self._do(lib.zz_set_time, float(time), quick=True)

    def next_complex(self) -> "Zigzag":
        """Begins the next complex of a sequence. Indices then count these complexes, from 0."""
        return self._do(lib.zz_next_complex, quick=True)

    def snapshot(self, simplices: Lists, *, join: Join = "union", time: float | None = None) -> "Zigzag":
        """Makes the next complex of a sequence the one with these simplices and their faces."""
        sizes, vertices = runs(simplices, None, np.uint32, "vertices")
        when = times_of(None if time is None else [time], 1)
        return self._do(lib.zz_snapshot, sizes, len(sizes), vertices, len(vertices), _join(join), when)

    def _top(self, top_dim: int | None) -> int:
        default = 2 if self._max_dim is None else self._max_dim + 1
        return whole(default if top_dim is None else top_dim, "top_dim")

    def lifetimes(self, simplices: Lists, times: Lists) -> "Zigzag":
        """Builds from the times at which each simplex enters and leaves, as Dionysus takes them."""
        (sizes, vertices), (counts, items) = runs(simplices, None, np.uint32, "vertices"), flat(times)
        counts, when = sized(counts, len(sizes), "times"), doubles(items, "times")
        return self._do(lib.zz_build_lifetimes, sizes, counts, len(sizes), vertices, len(vertices), when, len(when))

    def moving_rips(
        self,
        positions: ArrayLike,
        radius: float,
        *,
        times: ArrayLike | None = None,
        top_dim: int | None = None,
        join: Join = "union",
    ) -> "Zigzag":
        """Builds the Rips zigzag of an array of shape (frames, points, axes). Point k is vertex k."""
        array = doubles(positions, "positions", 3)
        rest = (times_of(times, len(array)), float(radius), self._top(top_dim), _join(join))
        return self._do(lib.zz_build_moving_rips, array, *array.shape, *rest)

    def rips(
        self,
        clouds: Iterable[ArrayLike],
        radius: float,
        *,
        ids: Lists | None = None,
        times: ArrayLike | None = None,
        top_dim: int | None = None,
        join: Join = "union",
    ) -> "Zigzag":
        """Builds the Rips zigzag of point clouds, each of shape (points, axes).

        `ids` has the vertices of each cloud. Without it, points are counted through all clouds.
        """
        frames = [doubles(cloud, "a cloud", 2) for cloud in clouds]
        points = np.concatenate(frames) if frames else np.empty((0, 1))
        sizes, vertices = np.array([len(frame) for frame in frames], np.uintp), None
        if ids is not None:
            counts, vertices = runs(ids, None, np.uint32, "ids")
            if not np.array_equal(counts, sizes):
                raise ZZError("there must be one id for each point")
        rest = (times_of(times, len(frames)), float(radius), self._top(top_dim), _join(join))
        return self._do(lib.zz_build_rips, points, sizes, len(frames), points.shape[1], vertices, *rest)

    def oscillating_rips(self, points: ArrayLike, eta: float, rho: float, *, top_dim: int | None = None) -> "Zigzag":
        """Builds the oscillating Rips zigzag of an array of shape (points, axes)."""
        array = doubles(points, "points", 2)
        return self._do(lib.zz_build_oscillating_rips, array, *array.shape, float(eta), float(rho), self._top(top_dim))

    def contacts(
        self, pairs: ArrayLike, times: ArrayLike, window: float, *, top_dim: int | None = None, isolated: bool = True
    ) -> "Zigzag":
        """Builds the clique zigzag of contacts, each of which counts for `window`."""
        ends = pairs_of(pairs)
        rest = (len(ends), float(window), self._top(top_dim), bool(isolated))
        return self._do(lib.zz_build_contacts, ends, times_of(times, len(ends)), *rest)

    def edge_intervals(
        self, pairs: ArrayLike, starts: ArrayLike, ends: ArrayLike, *, top_dim: int | None = None, isolated: bool = True
    ) -> "Zigzag":
        """Builds the clique zigzag of edges that are there from their starts until their ends."""
        edges = pairs_of(pairs)
        when = (times_of(starts, len(edges)), times_of(ends, len(edges)))
        return self._do(lib.zz_build_edge_intervals, edges, *when, len(edges), self._top(top_dim), bool(isolated))

    def images(self, frames: ArrayLike, *, times: ArrayLike | None = None, join: Join = "union") -> "Zigzag":
        """Builds the cubical zigzag of binary images, along the first axis. What is not 0 is lit."""
        pixels = np.ascontiguousarray(np.asarray(frames) != 0)
        shape, when = np.array(pixels.shape[1:], np.uintp), times_of(times, len(pixels))
        return self._do(lib.zz_build_images, pixels, len(pixels), shape, len(shape), when, _join(join))

    def levelset(self, values: ArrayLike, simplices: Lists | None = None, *, width: float = 0) -> "Zigzag":
        """Builds the levelset zigzag of values on a grid, or on the vertices of a mesh of `simplices`."""
        array = doubles(values, "values", None if simplices is None else 1)
        if simplices is None:
            return self._do(
                lib.zz_build_grid_levelset, array, np.array(array.shape, np.uintp), array.ndim, float(width)
            )
        sizes, vertices = runs(simplices, None, np.uint32, "vertices")
        mesh = (sizes, len(sizes), vertices, len(vertices))
        return self._do(lib.zz_build_mesh_levelset, *mesh, array, len(array), float(width))

    def read(self, path: str | os.PathLike[str], **settings: str | float) -> "Zigzag":
        """Reads a file, with the settings of the command line. What it assumed comes as warnings."""
        texts = [os.fsencode(path), *(f"{key}={value}".encode() for key, value in settings.items())]
        if any(b"\0" in text for text in texts):
            raise ZZError("a path or a setting has a zero byte")
        self._do(lib.zz_read_file, texts[0], (ctypes.c_char_p * len(settings))(*texts[1:]), len(settings))
        for note in self._session.value(ctypes.c_char_p, lib.zz_read_notes).decode().splitlines():
            warnings.warn(note, stacklevel=2)
        return self

    @property
    def steps(self) -> int:
        """The number of steps made."""
        return int(self._session.value(ctypes.c_uint64, lib.zz_step_count))

    def betti(self, dim: int) -> int:
        """A Betti number of the current complex."""
        return int(self._session.value(ctypes.c_size_t, lib.zz_betti, whole(dim, "dim")))

    def living(self) -> Barcode:
        """The bars that are alive now. The last cycle of each is its current one."""
        return self._session.barcode(lib.zz_living)

    def finish(self) -> Barcode:
        """Ends the filtration and returns its bars."""
        return self._session.barcode(lib.zz_finish)
