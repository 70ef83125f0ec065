"""Filtrations from lifetimes, images and fields."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Lists, doubles, flag, flat, pixels_of, runs, sized
from ._base import Base
from ._native import lib
from ._settings import settings_of, takes_settings

if TYPE_CHECKING:
    from typing_extensions import Self


class Builders(Base):
    @takes_settings("lifetimes")
    def lifetimes(self, simplices: Lists, times: Lists, **settings: Any) -> Self:
        """Builds from the times at which each simplex enters and leaves, as Dionysus takes them.

        Args:
            simplices (list of n lists of int): The vertices of each simplex.
            times (list of n lists of times): When it enters, leaves, enters again, and so on.
            **settings (by name): Those of this builder.

        Example:
            >>> zz.Zigzag().lifetimes([[0]], [[1, 4]]).finish().persistence()
            [(0, (1.0, 4.0))]
        """
        sizes, vertices = runs(simplices, None, np.uint32, "vertices")
        counts, items = flat(times, "times")
        lists = (sizes, sized(counts, len(sizes), "times"), len(sizes), vertices, len(vertices))
        when = self._times(len(items), items)
        return self._do(lib.zz_build_lifetimes, *lists, when, len(items), settings_of("lifetimes", **settings))

    @takes_settings("images")
    def images(self, frames: ArrayLike, *, times: ArrayLike | None = None, **settings: Any) -> Self:
        """Builds the cubical zigzag of images.

        Args:
            frames (array of shape (frames, rows, columns)): The images, which may have from one to six axes.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            **settings (by name): Those of this builder.

        Example:
            >>> zz.Zigzag().images([[[5, 5, 5], [5, 1, 5], [5, 5, 5]]], threshold=3).finish().diagrams()[1].tolist()
            [[0.0, inf]]
        """
        is_binary = settings.get("threshold") is None and not flag(settings.get("below"), "below")
        pixels, pixel_type = pixels_of(frames, is_binary)
        shape = np.array(pixels.shape[1:], np.uintp)
        film = (pixels, pixel_type, len(pixels), shape, len(shape), self._times(len(pixels), times))
        return self._do(lib.zz_build_images, *film, settings_of("images", **settings))

    @takes_settings("levelset")
    def levelset(self, values: ArrayLike, simplices: Lists | None = None, **settings: Any) -> Self:
        """Builds the levelset zigzag of a function. Times are its values.

        Args:
            values (array of any shape, or for a mesh of shape (vertices,)): The value at each vertex.
            simplices (list of lists of int): The maximal simplices of a mesh. By default there is a grid.
            **settings (by name): Those of this builder.

        Example:
            >>> zz.Zigzag().levelset([0, 4, 1]).finish().diagrams()[0].tolist()
            [[0.0, 4.0], [1.0, 4.0]]
        """
        array, chosen = doubles(values, "values", None if simplices is None else 1), settings_of("levelset", **settings)
        self._declare_numbers("values")
        if simplices is None:
            return self._do(lib.zz_build_grid_levelset, array, np.array(array.shape, np.uintp), array.ndim, chosen)
        sizes, vertices = runs(simplices, None, np.uint32, "vertices")
        mesh = (sizes, len(sizes), vertices, len(vertices))
        return self._do(lib.zz_build_mesh_levelset, *mesh, array, len(array), chosen)
