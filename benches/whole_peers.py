"""The whole jobs in other libraries. Their times leave out making the complexes, which ours include."""

import importlib
import itertools
import math
import time
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from jobs import Array, Job

Simplex = tuple[int, ...]
Bars = list[tuple[int, float, float]]


def name(job: Job) -> str | None:
    """The peer that can do this job. Neither takes cubes, or events at 150,000 times without rounding them."""
    return {"rips": "Dionysus", "moving_rips": "Dionysus", "levelset": "GUDHI"}.get(job.builder)


def near(points: Array, radius: float, first: int = 0) -> set[Simplex]:
    """The pairs within the radius, of points that are numbered from `first` on."""
    distances = np.sqrt(((points[:, None] - points) ** 2).sum(-1))
    return set(map(tuple, (np.argwhere(np.triu(distances <= radius, 1)) + first).tolist()))


def cliques(vertices: Iterable[int], edges: set[Simplex], top_dim: int) -> set[Simplex]:
    above: dict[int, set[int]] = {vertex: set() for vertex in vertices}
    for low, high in edges:
        above[low].add(high)
    found: set[Simplex] = set()
    pending: list[tuple[Simplex, set[int]]] = [((vertex,), tips) for vertex, tips in above.items()]
    while pending:
        clique, tips = pending.pop()
        found.add(clique)
        if len(clique) <= top_dim:
            pending.extend(((*clique, tip), tips & above[tip]) for tip in tips)
    return found


def complexes(job: Job) -> Iterator[set[Simplex]]:
    """For each frame, its union with the one before, and then the frame."""
    (frames, radius), before, first = job.arguments, set[Simplex](), 0
    for number, points in enumerate(frames):
        own, edges = range(first, first + len(points)), near(points, radius, first)
        if job.builder == "rips" and number > 0:
            start = first - len(frames[number - 1])
            yield cliques(
                range(start, own.stop),
                near(np.concatenate(frames[number - 1 : number + 1]), radius, start),
                job.max_dim + 1,
            )
        else:
            yield cliques(own, before | edges, job.max_dim + 1)
        yield cliques(own, edges, job.max_dim + 1)
        before, first = edges, own.stop if job.builder == "rips" else 0


def with_dionysus(job: Job) -> tuple[float, Bars]:
    """fast_zigzag, and the apex representatives of the 50 longest bars."""
    dionysus = importlib.import_module("dionysus")
    switches: dict[Simplex, list[float]] = {}
    for index, (before, now) in enumerate(itertools.pairwise(itertools.chain([set[Simplex]()], complexes(job)))):
        for simplex in before ^ now:
            switches.setdefault(simplex, []).append(index / 2 - 0.5)
    simplices = [list(simplex) for simplex in switches]
    start = time.perf_counter()
    cone = dionysus.fast_zigzag(simplices, list(switches.values()))
    reduced, chains = dionysus.homology_persistence(cone, method="matrix_v")
    kinds = dionysus.init_zigzag_diagrams(reduced, cone)[: job.max_dim + 1]
    points = [(dim, point) for dim, diagrams in enumerate(kinds) for diagram in diagrams.values() for point in diagram]
    wanted = (point for dim, point in points if dim >= job.least_dim_read)
    for point in sorted(wanted, key=lambda point: point.birth - point.death)[:50]:
        middle = point.birth if math.isinf(point.death) else (point.birth + point.death) / 2
        dionysus.point_representative(dionysus.apex(point, reduced, chains, cone), middle)
    seconds = time.perf_counter() - start
    # Frame k is at time k, and a union half a time before it.
    bars = [(dim, abs(np.ceil(point.birth)), np.ceil(point.death)) for dim, point in points]
    return seconds, [bar for bar in bars if bar[1] < bar[2]]


def with_gudhi(job: Job) -> tuple[float, Bars]:
    """Extended persistence on the same triangulation. It gives no cycles."""
    values, tree = np.asarray(job.arguments[0], float), importlib.import_module("gudhi").SimplexTree()
    numbers = np.arange(values.size).reshape(values.shape)
    corners = numbers[(slice(-1),) * values.ndim].ravel()
    for order in itertools.permutations(stride // numbers.itemsize for stride in numbers.strides):
        tree.insert_batch(np.cumsum([0, *order])[:, None] + corners, np.zeros(len(corners)))
    for vertex, value in enumerate(values.ravel().tolist()):
        tree.assign_filtration([vertex], value)
    start = time.perf_counter()
    tree.extend_filtration()
    kinds: Any = tree.extended_persistence(min_persistence=0)
    seconds = time.perf_counter() - start
    # GUDHI rescales the values, so each is taken back to the nearest that there is.
    levels = np.unique(values)
    middles = (levels[1:] + levels[:-1]) / 2
    bars = [
        (dim - kind % 2, *levels[np.searchsorted(middles, sorted(ends))])
        for kind in range(4)
        for dim, ends in kinds[kind]
    ]
    return seconds, [bar for bar in bars if bar[0] <= job.max_dim and bar[1] < bar[2]]


def run(job: Job) -> tuple[float, Bars]:
    return with_gudhi(job) if job.builder == "levelset" else with_dionysus(job)
