"""A cycle over its data, as a matplotlib picture."""

import importlib
import math
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

_ACCENT, _POINT, _EDGE = "#d55e00", "#33475b", "#cfd8e0"
_MOST_EDGES, _MOST_VOXELS = 50_000, 4000
_COLUMNS = 6


class View(NamedTuple):
    """One moment. The parts of the data that there are not are empty."""

    title: str
    cells: NDArray[np.float64]
    points: NDArray[np.float64]
    edges: NDArray[np.float64]
    grid: NDArray[Any]
    colours: str

    @property
    def in_space(self) -> bool:
        return bool(self.cells.shape[2] > 2)

    def shown(self, places: NDArray[Any]) -> NDArray[Any]:
        """Two or three coordinates. The last axis of an image runs to the right."""
        places = (places[..., ::-1] if self.grid.size else places)[..., :3]
        return np.concatenate([places, np.zeros_like(places)], axis=-1) if places.shape[-1] == 1 else places


def _common_limits(views: list[View], zoom: bool) -> NDArray[np.float64]:
    """The least and the greatest coordinates that all views show."""
    view = views[0]
    axes = view.cells.shape[2]
    if view.grid.size and not zoom:
        low, high = view.shown(np.array([np.zeros(axes), np.array(view.grid.shape[:axes]) - 1]))
        return np.array([low - 0.5, high + 0.5])
    # In a periodic box, a cycle may reach beyond the points.
    parts = [one.cells for one in views] + [one.points for one in views if not zoom]
    places = view.shown(np.concatenate([part.reshape(-1, axes) for part in parts]))
    margin = (0.25 if zoom else 0.04) * np.ptp(places, axis=0).max() or 1
    return np.array([places.min(axis=0) - margin, places.max(axis=0) + margin])


def _draw_cells(axes: Any, cells: NDArray[Any], colour: str, width: float, order: int) -> None:
    """Points, segments or polygons, from an array of shape (cells, corners, axes)."""
    if cells.shape[1] == 1:
        axes.scatter(*cells[:, 0].T, s=width**2, color=colour, linewidths=0, zorder=order)
        return
    is_lines = cells.shape[1] == 2
    style = {"colors": colour} if is_lines else {"facecolors": colour, "edgecolors": colour, "alpha": 0.25}
    if cells.shape[2] == 2:
        flat: Any = LineCollection if is_lines else PolyCollection
        axes.add_collection(flat(cells, linewidths=width, zorder=order, **style))
    else:
        # By name, as it has no type stubs.
        art = importlib.import_module("mpl_toolkits.mplot3d.art3d")
        axes.add_collection3d(
            (art.Line3DCollection if is_lines else art.Poly3DCollection)(cells, linewidths=width, **style)
        )


def _draw(axes: Any, view: View, limits: NDArray[np.float64]) -> None:
    points = view.points
    if view.grid.size and not view.in_space:
        axes.imshow(np.atleast_2d(view.grid), cmap=view.colours, alpha=0.7, interpolation="nearest")
    elif view.grid.size and np.isin(view.grid, (0, 1)).all():
        lit = np.argwhere(view.grid)
        # A sample that is the same each time.
        points = np.random.default_rng(0).permutation(lit)[:_MOST_VOXELS]
    if 0 < len(view.edges) <= _MOST_EDGES:
        _draw_cells(axes, view.shown(view.edges), _EDGE, 0.6, 1)
    if points.size:
        _draw_cells(axes, view.shown(points)[:, None], _POINT, 3.5 if len(points) < 500 else 1.5, 2)
    _draw_cells(axes, view.shown(view.cells), _ACCENT, {1: 9.0, 2: 2.0}.get(view.cells.shape[1], 0.5), 3)
    axes.set(title=view.title, xlim=limits[:, 0], ylim=limits[::-1, 1] if view.grid.size else limits[:, 1])
    if view.in_space:
        axes.set(zlim=limits[:, 2], box_aspect=limits[1] - limits[0])
    else:
        axes.set(aspect="equal" if view.cells.shape[2] == 2 else "auto")


def plot_one(view: View, axes: Axes | None, zoom: bool) -> Axes:
    axes = axes or (plt.figure().add_subplot(projection="3d") if view.in_space else plt.gca())
    if view.in_space != (axes.name == "3d"):
        raise ValueError(f"this cycle needs axes {'with' if view.in_space else 'without'} projection='3d'")
    _draw(axes, view, _common_limits([view], zoom))
    return axes


def plot_strip(views: list[View], zoom: bool) -> Figure:
    rows = math.ceil(len(views) / _COLUMNS)
    columns = min(len(views), _COLUMNS)
    limits = _common_limits(views, zoom)
    figure = plt.figure(figsize=(2.4 * columns, 2.7 * rows), layout="constrained")
    for number, view in enumerate(views):
        axes = figure.add_subplot(rows, columns, number + 1, projection="3d" if view.in_space else None)
        _draw(axes, view, limits)
        axes.set(xticks=[], yticks=[], **({"zticks": []} if view.in_space else {}))
        axes.title.set_fontsize(10)
    return figure
