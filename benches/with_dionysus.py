"""Compares diagrams with Dionysus on random lifetimes, and then times both on the given files."""

import importlib
import itertools
import multiprocessing
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path

import zz

dionysus = importlib.import_module("dionysus")

Lifetimes = dict[tuple[int, ...], list[float]]
Diagram = list[tuple[int, float, float]]
PATIENCE = 30


def random_lifetimes(rng: random.Random) -> Lifetimes:
    """Each simplex has some stays within those of its faces. Times are exact as 32-bit floats."""
    present: dict[tuple[int, ...], set[int]] = {}
    count, moments = rng.randint(4, 9), rng.randint(3, 30)
    for size in range(1, 5):
        for simplex in itertools.combinations(range(count), size):
            allowed = [present[face] for face in itertools.combinations(simplex, size - 1) if face]
            present[simplex] = {k for k in range(moments) if rng.random() < 0.9}.intersection(*allowed)
    switches = {s: [k / 4 for k in range(moments) if (k in on) != (k - 1 in on)] for s, on in present.items()}
    return {simplex: times for simplex, times in switches.items() if times}


def theirs(lifetimes: Lifetimes, prime: int = 2) -> Diagram:
    filtration = dionysus.Filtration([list(simplex) for simplex in lifetimes])
    _, diagrams, _ = dionysus.zigzag_homology_persistence(filtration, list(lifetimes.values()), prime=prime)
    return sorted((dim, point.birth, point.death) for dim, diagram in enumerate(diagrams) for point in diagram)


def ours(lifetimes: Lifetimes, prime: int = 2) -> Diagram:
    barcode = zz.Zigzag(field=prime).lifetimes(lifetimes, lifetimes.values()).finish()
    return sorted((dim, birth, death) for dim, (birth, death) in barcode.persistence())


def timed(compute: Callable[[Lifetimes], Diagram], file: Path) -> tuple[float, Diagram]:
    lifetimes: Lifetimes = {}
    for step, line in enumerate(file.read_text().splitlines()):
        lifetimes.setdefault(tuple(map(int, line.split()[1:])), []).append(step)
    start = time.perf_counter()
    diagram = compute(lifetimes)
    return time.perf_counter() - start, diagram


def main() -> None:
    cases = [(random_lifetimes(random.Random(seed)), (2, 3, 11)[seed % 3]) for seed in range(1000)]
    results = [(ours(*case), theirs(*case)) for case in cases]
    equal, bars = sum(a == b for a, b in results), sum(len(a) for a, _ in results)
    print(f"{equal} of {len(cases)} random inputs, with {bars:,} bars, give equal diagrams.\n")
    print("| workload | Dionysus, s | zz, s | diagrams |\n| --- | ---: | ---: | --- |")
    for file in map(Path, sys.argv[1:]):
        own, diagram = timed(ours, file)
        with multiprocessing.Pool(1) as pool:
            try:
                seconds, other = pool.apply_async(timed, (theirs, file)).get(PATIENCE)
                print(f"| {file.stem} | {seconds:.1f} | {own:.1f} | {'equal' if other == diagram else 'DIFFERENT'} |")
            except multiprocessing.TimeoutError:
                print(f"| {file.stem} | over {PATIENCE} | {own:.1f} | |")


if __name__ == "__main__":
    main()
