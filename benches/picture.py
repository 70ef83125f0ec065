"""Draws docs/tight.svg: one bar of a small coverage job, loose and tight. It needs zz and matplotlib."""

from pathlib import Path

import numpy as np
import zz
from jobs import coverage
from matplotlib import rc_context
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

FRAME = 40


def main() -> None:
    tracks, radius = coverage(np.random.default_rng(1), 0.05).arguments
    figure = Figure(figsize=(8, 4.3), layout="constrained")
    for tight in (False, True):
        barcode = zz.Zigzag(max_dim=1, tight=tight).moving_rips(tracks, radius).finish()
        holes = (bar for bar in barcode if bar.dim == 1 and bar.birth <= FRAME <= bar.death)
        edges = max(holes, key=lambda bar: bar.death - bar.birth).cycle_at(FRAME).simplices
        points, axes = tracks[FRAME], figure.add_subplot(1, 2, 1 + tight)
        pairs = np.argwhere(np.triu(np.linalg.norm(points[:, None] - points, axis=-1) <= radius, 1))
        gaps = np.full((len(pairs), 1, 2), np.nan)
        axes.plot(*np.concatenate([points[pairs], gaps], axis=1).reshape(-1, 2).T, color="#9cc7e0", linewidth=0.5)
        axes.add_collection(LineCollection(list(points[edges]), colors="#d55e00", linewidths=2, zorder=3))
        axes.set(title=f"{'Tight' if tight else 'Loose'}: {len(edges)} edges", aspect="equal", xticks=[], yticks=[])
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "zz"}):
        figure.savefig(Path(__file__).parents[1] / "docs" / "tight.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
