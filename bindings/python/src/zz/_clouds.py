"""Filtrations from frames of points."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Lists, doubles, flag, flat, real, whole
from ._base import Base, Join, flags_of, join_code, top_code
from ._names import vertices_of
from ._native import ZZError, lib

if TYPE_CHECKING:
    from typing_extensions import Self


def _frames(clouds: Iterable[ArrayLike]) -> tuple[list[NDArray[np.float64]], NDArray[np.uintp]]:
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
    return vertices_of(items, "ids")


def _radii(radius: ArrayLike) -> NDArray[np.float64]:
    return np.array([real(radius, "radius")]) if np.size(radius) == 1 else doubles(radius, "radius")


def _landmarks_code(landmarks: int | None) -> int:
    """C takes 0 for all points."""
    if landmarks is not None and whole(landmarks, "landmarks") == 0:
        raise ZZError("landmarks must be 1 or more")
    return int(landmarks or 0)


class Clouds(Base):
    def moving_rips(
        self,
        positions: ArrayLike,
        radius: ArrayLike,
        *,
        times: ArrayLike | None = None,
        top_dim: int | None = None,
        join: Join = "union",
        landmarks: int | None = None,
        nan_is_absent: bool = False,
    ) -> Self:
        """Builds the Rips zigzag of points that move.

        Args:
            positions (array of shape (frames, points, axes)): Point k of each frame is vertex k.
            radius (float, or array of shape (frames,)): The distance up to which points are joined.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            top_dim (int): The highest dimension of the simplices. By default it is `max_dim` + 1, or 2.
            join (str): "union" or "intersection": what lies between two frames. After "counted_", it has an index.
            landmarks (int): The most points that stay in a frame, chosen farthest first.
            nan_is_absent (bool): Whether a point with a NaN is absent from its frame, and not refused.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> zz.Zigzag().moving_rips([square, 2 * square], 1.1).finish().diagrams()[1].tolist()
            [[0.0, 1.0]]
        """
        array = doubles(positions, "positions", 3)
        frames, points, axes = array.shape
        clock = self._clock()
        clouds = (array, np.full(frames, points, np.uintp), frames, axes, None, clock.read(frames, times))
        radii = _radii(radius)
        flags = flags_of(nan_is_absent=nan_is_absent, moving=True)
        settings = (_landmarks_code(landmarks), flags, top_code(top_dim), join_code(join))
        return self._do(clock, lib.zz_build_rips_with, *clouds, radii, len(radii), *settings)

    def rips(
        self,
        clouds: Iterable[ArrayLike],
        radius: ArrayLike,
        *,
        ids: Lists | None = None,
        times: ArrayLike | None = None,
        top_dim: int | None = None,
        join: Join = "union",
        landmarks: int | None = None,
        nan_is_absent: bool = False,
    ) -> Self:
        """Builds the Rips zigzag of point clouds of any size.

        Args:
            clouds (list of arrays of shape (points, axes)): The points of each frame.
            radius (float, or array of shape (frames,)): The distance up to which points are joined.
            ids (list of lists of int or str): The vertex or name of each point. By default points count through all
                clouds.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            top_dim (int): The highest dimension of the simplices. By default it is `max_dim` + 1, or 2.
            join (str): "union" or "intersection": what lies between two frames. After "counted_", it has an index.
            landmarks (int): The most points that stay in a frame, chosen farthest first.
            nan_is_absent (bool): Whether a point with a NaN is absent from its frame, and not refused.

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
        clock = self._clock()
        flat_clouds = (points, sizes, len(frames), points.shape[1], vertices, clock.read(len(frames), times))
        radii = _radii(radius)
        flags = flags_of(nan_is_absent=nan_is_absent)
        settings = (_landmarks_code(landmarks), flags, top_code(top_dim), join_code(join))
        return self._build(labels, clock, lib.zz_build_rips_with, *flat_clouds, radii, len(radii), *settings)

    def neighbours(
        self,
        clouds: Iterable[ArrayLike],
        k: int,
        *,
        ids: Lists | None = None,
        mutual: bool = False,
        cosine: bool = False,
        times: ArrayLike | None = None,
        top_dim: int | None = None,
        join: Join = "union",
    ) -> Self:
        """Builds the clique zigzag of the graphs that join each point to its nearest others.

        Args:
            clouds (list of arrays of shape (points, axes)): The points of each frame. Frames may differ in their
                axes.
            k (int): How many others each point chooses.
            ids (list of lists of int or str): The vertex or name of each point. By default point k of each frame is
                vertex k.
            mutual (bool): Whether an edge needs both its ends to choose each other.
            cosine (bool): Whether points are compared by their angles at the origin.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            top_dim (int): The highest dimension of the simplices. By default it is `max_dim` + 1, or 2.
            join (str): "union" or "intersection": what lies between two frames. After "counted_", it has an index.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> zz.Zigzag().neighbours([square], 2).finish().diagrams()[1].tolist()
            [[0.0, inf]]
        """
        frames, sizes = _frames(clouds)
        points = np.concatenate([np.empty(0), *map(np.ravel, frames)])
        vertices, labels = _vertices_and_labels(ids, sizes)
        axes = np.array([frame.shape[1] for frame in frames], np.uintp)
        clock = self._clock()
        flat_clouds = (points, sizes, axes, len(frames), vertices, clock.read(len(frames), times))
        settings = (whole(k, "k"), flags_of(mutual=mutual, cosine=cosine), top_code(top_dim), join_code(join))
        return self._build(labels, clock, lib.zz_build_neighbours, *flat_clouds, *settings)

    def oscillating_rips(
        self, points: ArrayLike, eta: float, rho: float, *, top_dim: int | None = None, to_zero: bool = False
    ) -> Self:
        """Builds the oscillating Rips zigzag of one cloud. Times are its falling scales.

        Args:
            points (array of shape (points, axes)): Point k is vertex k.
            eta (float): The lower multiplier of the scale.
            rho (float): The upper multiplier.
            top_dim (int): The highest dimension of the simplices. By default it is `max_dim` + 1, or 2.
            to_zero (bool): Whether it goes on until the scale is 0 and nothing is left, as GUDHI's does.

        Example:
            >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
            >>> zz.Zigzag().oscillating_rips(square, 1, 1.2).finish()[-1].birth_time
            1.0
        """
        array = doubles(points, "points", 2)
        clock = self._clock()
        clock.agree("numbers", "scales")
        build = lib.zz_build_oscillating_rips_to_zero if flag(to_zero, "to_zero") else lib.zz_build_oscillating_rips
        return self._do(clock, build, array, *array.shape, real(eta, "eta"), real(rho, "rho"), top_code(top_dim))
