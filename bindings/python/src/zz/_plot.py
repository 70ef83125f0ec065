"""Barcodes and diagrams as matplotlib pictures."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

Diagrams = list[NDArray[np.float64]]


def _extent(diagrams: Diagrams, last_index: int | None) -> tuple[float, float, float]:
    """The least and the greatest finite time, and a margin."""
    ends = np.concatenate([[] if last_index is None else [last_index], *map(np.ravel, diagrams)])
    ends = ends[np.isfinite(ends)]
    low, high = (ends.min(), ends.max()) if len(ends) else (0, 1)
    return low, high, 0.05 * (high - low) or 1


def plot(diagrams: Diagrams, last_index: int | None, is_falling: bool, axes: Axes | None) -> Axes:
    """`last_index` is None if there are times."""
    axes = axes or plt.gca()
    low, high, margin = _extent(diagrams, last_index)
    alive_end = low - margin if is_falling else high + margin
    row = 0
    for dim, diagram in enumerate(diagrams):
        if len(diagram):
            births, deaths = diagram.T
            rows = np.arange(row, row + len(diagram))
            alive = np.isinf(deaths)
            axes.hlines(rows, births, np.where(alive, alive_end, deaths), color=f"C{dim}", label=f"H{dim}")
            axes.plot(np.full(alive.sum(), alive_end), rows[alive], ">", color=f"C{dim}", markersize=4)
            row += len(diagram) + 1
    axes.set(xlabel="time" if last_index is None else "index", yticks=[], ylim=(max(row - 1, 1), -1))
    axes.xaxis.set_inverted(bool(is_falling))
    if row:
        axes.legend()
    return axes


def plot_diagram(diagrams: Diagrams, is_falling: bool, axes: Axes | None) -> Axes:
    axes = axes or plt.gca()
    low, high, margin = _extent(diagrams, None)
    first, last, margin = (high, low, -margin) if is_falling else (low, high, margin)
    limits = (first - margin, last + 3 * margin)
    alive_end = last + 2 * margin
    axes.plot(limits, limits, color="0.7", linewidth=1)
    if any(np.isinf(diagram).any() for diagram in diagrams):
        axes.axhline(alive_end, color="0.7", linewidth=1, linestyle="--", label="alive")
    for dim, diagram in enumerate(diagrams):
        if len(diagram):
            deaths = np.where(np.isinf(diagram[:, 1]), alive_end, diagram[:, 1])
            axes.scatter(diagram[:, 0], deaths, s=16, color=f"C{dim}", alpha=0.7, label=f"H{dim}", zorder=3)
    axes.set(xlabel="birth", ylabel="death", xlim=limits, ylim=limits, aspect="equal")
    if any(map(len, diagrams)):
        axes.legend(loc="lower right")
    return axes
