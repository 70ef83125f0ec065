"""Filtrations from lifetimes, images and fields."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Lists, doubles, flag, flat, optional_real, pixels_of, real, runs, sized, whole
from ._base import Base, Join, flags_of, join_code
from ._native import lib

if TYPE_CHECKING:
    from typing_extensions import Self

PixelJoin = Literal["or", "and", "counted_or", "counted_and"]
_PIXELWISE = {
    "or": "union",
    "and": "intersection",
    "counted_or": "counted_union",
    "counted_and": "counted_intersection",
}


class Builders(Base):
    def lifetimes(self, simplices: Lists, times: Lists) -> Self:
        """Builds from the times at which each simplex enters and leaves, as Dionysus takes them.

        Args:
            simplices (list of n lists of int): The vertices of each simplex.
            times (list of n lists of times): When it enters, leaves, enters again, and so on.

        Example:
            >>> zz.Zigzag().lifetimes([[0]], [[1, 4]]).finish().persistence()
            [(0, (1.0, 4.0))]
        """
        sizes, vertices = runs(simplices, None, np.uint32, "vertices")
        counts, items = flat(times, "times")
        counts = sized(counts, len(sizes), "times")
        clock = self._clock()
        when = clock.read(len(items), items)
        return self._do(
            clock, lib.zz_build_lifetimes, sizes, counts, len(sizes), vertices, len(vertices), when, len(items)
        )

    def images(
        self,
        frames: ArrayLike,
        *,
        times: ArrayLike | None = None,
        join: Join | PixelJoin = "union",
        threshold: float | None = None,
        below: bool = False,
        connectivity: int | None = None,
    ) -> Self:
        """Builds the cubical zigzag of images.

        Args:
            frames (array of shape (frames, rows, columns)): The images, which may have from one to six axes.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            join (str): "union" or "intersection" of two complexes, or "or" or "and" of their pixels. After
                "counted_", it has an index.
            threshold (float): The least value of a lit pixel. By default all that are not 0 are lit.
            below (bool): Whether the pixels with at most the threshold are lit.
            connectivity (int): The neighbours of a pixel: by default 8, or 26 in space; or else 4 or 6.

        Example:
            >>> zz.Zigzag().images([[[5, 5, 5], [5, 1, 5], [5, 5, 5]]], threshold=3).finish().diagrams()[1].tolist()
            [[0.0, inf]]
        """
        is_binary = threshold is None and not flag(below, "below")
        pixels, pixel_type = pixels_of(frames, is_binary)
        shape = np.array(pixels.shape[1:], np.uintp)
        clock = self._clock()
        film = (pixels, pixel_type, len(pixels), shape, len(shape), clock.read(len(pixels), times))
        flags = flags_of(below=below, pixelwise=join in _PIXELWISE)
        lighting = (optional_real(threshold, "threshold"), whole(connectivity or 0, "connectivity"), flags)
        return self._do(clock, lib.zz_build_images_with, *film, *lighting, join_code(_PIXELWISE.get(join, join)))

    def levelset(self, values: ArrayLike, simplices: Lists | None = None, *, width: float = 0) -> Self:
        """Builds the levelset zigzag of a function. Times are its values.

        Args:
            values (array of any shape, or for a mesh of shape (vertices,)): The value at each vertex.
            simplices (list of lists of int): The maximal simplices of a mesh. By default there is a grid.
            width (float): The width of the band of values. With 0, the level sets are exact.

        Example:
            >>> zz.Zigzag().levelset([0, 4, 1]).finish().diagrams()[0].tolist()
            [[0.0, 4.0], [1.0, 4.0]]
        """
        array = doubles(values, "values", None if simplices is None else 1)
        clock = self._clock()
        clock.agree("numbers", "values")
        if simplices is None:
            shape = np.array(array.shape, np.uintp)
            return self._do(clock, lib.zz_build_grid_levelset, array, shape, len(shape), real(width, "width"))
        sizes, vertices = runs(simplices, None, np.uint32, "vertices")
        mesh = (sizes, len(sizes), vertices, len(vertices))
        return self._do(clock, lib.zz_build_mesh_levelset, *mesh, array, len(array), real(width, "width"))
