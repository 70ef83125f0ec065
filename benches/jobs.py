"""Whole jobs, from arrays to cycles, at the sizes that users bring."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import get_data_path
from numpy.typing import NDArray

Rng = np.random.Generator
Array = NDArray[Any]


@dataclass
class Job:
    """A builder with its arguments, the highest dimension of interest, and the length of a notable bar."""

    builder: str
    arguments: tuple[Any, ...]
    max_dim: int
    notable: float

    @property
    def least_dim_read(self) -> int:
        """Components are read only if there is nothing else."""
        return min(1, self.max_dim)


def wandering(rng: Rng, frames: int, count: int, sides: tuple[float, ...], speed: float) -> Array:
    """Points that each circle a home of their own, in a box, at about this speed."""
    homes, phases = rng.random((count, len(sides))) * sides, rng.random((count, len(sides))) * 2 * np.pi
    rates = rng.uniform(0.03, 0.12, homes.shape)
    return np.array([homes + speed / rates * np.sin(phases + rates * frame) for frame in range(frames)])


def waves(rng: Rng, shape: tuple[float, ...], lengths: tuple[float, ...]) -> Array:
    """A sum of forty plane waves of about these lengths along each axis, with a variance of 1."""
    axes = np.ogrid[tuple(slice(round(side)) for side in shape)]
    total = np.zeros([round(side) for side in shape], np.float32)
    for _ in range(40):
        numbers = rng.normal(size=len(shape)) * 2 * np.pi / np.array(lengths)
        rest = sum((k * x for k, x in zip(numbers[1:], axes[1:], strict=True)), rng.random() * 2 * np.pi)
        for layer, x in zip(total, axes[0].ravel(), strict=True):
            layer += np.cos(np.float32(numbers[0] * x) + np.asarray(rest, np.float32)[0])
    return total / np.float32(20**0.5)


def orbits(rng: Rng, scale: float) -> Job:
    """Sixteen samples of a limit cycle that is born and grows."""
    angles = rng.random((16, round(160 * scale))) * 2 * np.pi
    radii = 0.35 * np.sqrt(np.arange(1, 17))[:, None] + rng.normal(size=angles.shape) * 0.04
    return Job("rips", (list(np.stack([radii * np.cos(angles), radii * np.sin(angles)], -1)), 0.55), 1, 3)


def school(rng: Rng, scale: float) -> Job:
    """Fish with some 50 neighbours each, which mill around an empty centre."""
    count = round(1500 * scale)
    radii, angles = np.sqrt(rng.uniform(2, 2 + count / 50, count)), rng.random(count) * 2 * np.pi
    turned = angles + np.arange(60)[:, None] * (0.1 / radii + rng.normal(size=count) * 0.03 / radii)
    return Job("moving_rips", (np.stack([radii * np.cos(turned), radii * np.sin(turned)], -1), 1.0), 1, 5)


def coverage(rng: Rng, scale: float) -> Job:
    """Sensors with some 9 neighbours each, and very many holes."""
    count = round(12000 * scale)
    return Job("moving_rips", (wandering(rng, 80, count, ((count / 3) ** 0.5,) * 2, 0.04), 1.0), 1, 20)


def melt(rng: Rng, scale: float) -> Job:
    """Particles in space with some 25 neighbours each, and the voids among them."""
    count = round(1600 * scale)
    return Job("moving_rips", (wandering(rng, 40, count, ((count / 9) ** (1 / 3),) * 3, 0.03), 1.0), 2, 5)


def meetings(rng: Rng, scale: float) -> Job:
    """Contacts, each at a time of its own, among people who sit around a ring."""
    people, count = round(600 * scale), round(150000 * scale)
    first = rng.integers(people, size=count)
    second = (first + rng.geometric(0.25, count)) % people
    pairs = np.column_stack([first, second])[first != second]
    return Job("contacts", (pairs, rng.random(len(pairs)) * 100, 12.0), 1, 5)


def helpdesk(rng: Rng, scale: float) -> Job:
    """Contacts among people in a row, half of them with one who has thousands of neighbours at a time."""
    people, count = round(20000 * scale), round(200000 * scale)
    first = rng.integers(1, people, size=count)
    second = np.where(rng.random(count) < 0.5, 0, first + rng.geometric(0.5, count))
    return Job("contacts", (np.column_stack([first, second]), rng.random(count) * 100, 12.0), 1, 10)


def herds(rng: Rng, scale: float) -> Job:
    """Only the clusters of points with some 5 neighbours each."""
    count = round(12000 * scale)
    return Job("moving_rips", (wandering(rng, 80, count, ((count / 1.6) ** 0.5,) * 2, 0.04), 1.0), 0, 20)


def ripples(rng: Rng, scale: float) -> Job:
    """80 frames of 400 x 400 pixels."""
    return Job("images", (waves(rng, (80, *[400 * scale**0.5] * 2), (35, 45, 45)) > -0.2,), 1, 5)


def foam(rng: Rng, scale: float) -> Job:
    """10 scans of 80 x 80 x 80 voxels."""
    return Job("images", (waves(rng, (10, *[80 * scale ** (1 / 3)] * 3), (30, 32, 32, 32)) > -0.7,), 2, 4)


def hills(_: Rng, scale: float) -> Job:
    """The exact contours of the 344 x 403 real elevations in matplotlib's sample data, or of a corner."""
    heights = np.load(Path(get_data_path()) / "sample_data/jacksboro_fault_dem.npz")["elevation"]
    return Job("levelset", (heights[: round(344 * scale**0.5), : round(403 * scale**0.5)],), 1, 30)


def orbital(rng: Rng, scale: float) -> Job:
    """The exact level sets of a field on 36 x 36 x 36 points."""
    return Job("levelset", (waves(rng, (36 * scale ** (1 / 3),) * 3, (24, 24, 24)),), 2, 0.5)


JOBS: dict[str, Callable[[Rng, float], Job]] = {
    job.__name__: job
    for job in (orbits, school, coverage, melt, meetings, helpdesk, herds, ripples, foam, hills, orbital)
}
