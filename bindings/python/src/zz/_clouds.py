"""Filtrations from frames of points."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Lists, doubles, flat, whole
from ._base import Base
from ._labelled import with_like_columns
from ._names import vertices_of
from ._native import ZZError, lib
from ._settings import settings_of, takes_settings

if TYPE_CHECKING:
    from typing_extensions import Self


def _frames(clouds: Iterable[ArrayLike]) -> tuple[list[NDArray[np.float64]], NDArray[np.uintp]]:
    clouds = with_like_columns(clouds)
    frames = [doubles(cloud, f"cloud {number}", 2) for number, cloud in enumerate(clouds)]
    return frames, np.array([len(frame) for frame in frames], np.uintp)


def _vertices_and_labels(
    ids: Lists | None, sizes: NDArray[np.uintp]
) -> tuple[NDArray[np.uint32] | None, list[str] | None]:
    if ids is None:
        return None, None
    counts, items = flat(ids, "ids")
    if not np.array_equal(counts, sizes):
        raise ZZError("there must be one id for each point")
    return vertices_of(items, "ids", as_they_come=True)


def _radius(radius: ArrayLike) -> dict[str, Any]:
    """The setting for one radius, or for one at each frame."""
    return {"radius" if np.size(radius) == 1 else "radii": radius}


class Clouds(Base):
    @takes_settings("rips", "radii", "moving")
    def moving_rips(
        self, positions: ArrayLike, radius: ArrayLike, *, times: ArrayLike | None = None, **settings: Any
    ) -> Self:
        """Builds the Rips zigzag of points that move.

        Args:
            positions (array of shape (frames, points, axes)): Point k of each frame is vertex k.
            radius (float, or array of shape (frames,)): The distance up to which points are joined.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            **settings (by name): Those of this builder.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> zz.Zigzag().moving_rips([square, 2 * square], 1.1).finish().diagrams()[1].tolist()
            [[0.0, 1.0]]
        """
        array = doubles(with_like_columns(positions, rows_too=True), "positions", 3)
        frames, points, axes = array.shape
        clouds = (array, np.full(frames, points, np.uintp), frames, axes, None, self._times(frames, times))
        return self._do(lib.zz_build_rips, *clouds, settings_of("rips", moving=True, **_radius(radius), **settings))

    @takes_settings("rips", "radii")
    def rips(
        self,
        clouds: Iterable[ArrayLike],
        radius: ArrayLike,
        *,
        ids: Lists | None = None,
        times: ArrayLike | None = None,
        **settings: Any,
    ) -> Self:
        """Builds the Rips zigzag of point clouds of any size.

        Args:
            clouds (list of arrays of shape (points, axes)): The points of each frame.
            radius (float, or array of shape (frames,)): The distance up to which points are joined.
            ids (list of lists of int or str): The vertex or name of each point. Names are numbered as they come. By
                default points count through all clouds.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            **settings (by name): Those of this builder.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> zz.Zigzag().rips([square, square[:2] + 9], 1.1).finish().diagrams()[1].tolist()
            [[0.0, 1.0]]
        """
        frames, sizes = _frames(clouds)
        for number, frame in enumerate(frames):
            if frame.shape[1] != frames[0].shape[1]:
                raise ZZError(f"cloud {number} has {frame.shape[1]} axes, but cloud 0 has {frames[0].shape[1]}")
        points = np.concatenate(frames) if frames else np.empty((0, 1))
        vertices, labels = _vertices_and_labels(ids, sizes)
        flat_clouds = (points, sizes, len(frames), points.shape[1], vertices, self._times(len(frames), times))
        return self._build(labels, lib.zz_build_rips, *flat_clouds, settings_of("rips", **_radius(radius), **settings))

    @takes_settings("neighbours", "neighbours")
    def neighbours(
        self,
        clouds: Iterable[ArrayLike],
        k: int,
        *,
        ids: Lists | None = None,
        times: ArrayLike | None = None,
        **settings: Any,
    ) -> Self:
        """Builds the clique zigzag of the graphs that join each point to its nearest others.

        Args:
            clouds (list of arrays of shape (points, axes)): The points of each frame. Frames may differ in their
                axes.
            k (int): How many others each point chooses.
            ids (list of lists of int or str): The vertex or name of each point. By default point k of each frame is
                vertex k.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            **settings (by name): Those of this builder.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> zz.Zigzag().neighbours([square], 2).finish().diagrams()[1].tolist()
            [[0.0, inf]]
        """
        frames, sizes = _frames(clouds)
        points = np.concatenate([np.empty(0), *map(np.ravel, frames)])
        vertices, labels = _vertices_and_labels(ids, sizes)
        axes = np.array([frame.shape[1] for frame in frames], np.uintp)
        flat_clouds = (points, sizes, axes, len(frames), vertices, self._times(len(frames), times))
        chosen = settings_of("neighbours", neighbours=whole(k, "k"), **settings)
        return self._build(labels, lib.zz_build_neighbours, *flat_clouds, chosen)

    @takes_settings("oscillating_rips")
    def oscillating_rips(self, points: ArrayLike, eta: float, rho: float, **settings: Any) -> Self:
        """Builds the oscillating Rips zigzag of one cloud. Times are its falling scales.

        Args:
            points (array of shape (points, axes)): Point k is vertex k.
            eta (float): The lower multiplier of the scale.
            rho (float): The upper multiplier.
            **settings (by name): Those of this builder.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> zz.Zigzag().oscillating_rips(square, 1, 1.2).finish()[-1].birth_time
            1.0
        """
        array, chosen = doubles(points, "points", 2), settings_of("oscillating_rips", eta=eta, rho=rho, **settings)
        self._declare_numbers("scales")
        return self._do(lib.zz_build_oscillating_rips, array, *array.shape, chosen)
