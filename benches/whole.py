"""Times the whole jobs shrunk, unshrunk and tight, and beside a peer. Each run has a process of its own."""

import hashlib
import multiprocessing
import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np
import whole_peers
import zz
from jobs import JOBS, Job
from measure import table

# The peers get the jobs at this scale, and this many seconds for each.
PEER_SCALE, PATIENCE = 0.2, 20


@dataclass
class Run:
    seconds: float
    megabytes: float
    steps: int
    diagram: str
    sizes: list[int]


def digest(bars: list[tuple[int, float, float]]) -> str:
    return hashlib.sha256(
        repr(sorted((dim, float(birth), float(death)) for dim, birth, death in bars)).encode()
    ).hexdigest()


def ours(job: Job, options: dict[str, Any]) -> Run:
    """Builds, finishes, and reads the middle cycle of the 50 longest bars."""
    start = time.perf_counter()
    barcode = getattr(zz.Zigzag(max_dim=job.max_dim, **options), job.builder)(*job.arguments).finish()
    bars, sizes = barcode.bars, []
    ends = np.where(bars["alive"], bars["birth_time"].max(initial=0), bars["death_time"])
    holes = np.flatnonzero(bars["dim"] >= job.least_dim_read)
    order = np.lexsort((bars["birth_time"][holes], (bars["birth_time"] - ends)[holes]))
    for number in holes[order][:50]:
        middle = (bars["birth_time"][number] + ends[number]) / 2
        sizes.append(len(barcode[number].cycle_at_time(middle).coefficients))
    seconds = time.perf_counter() - start
    # getrusage would count the parent's memory too.
    megabytes = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024
    return Run(seconds, megabytes, barcode.steps, digest(bars[["dim", "birth_time", "death_time"]].tolist()), sizes)


def theirs(job: Job) -> tuple[float, str]:
    seconds, bars = whole_peers.run(job)
    return seconds, digest(bars)


def apart(function: Callable[..., Any], *arguments: Any, patience: float | None = None) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply_async(function, arguments).get(patience)


def main() -> None:
    repeats, scale, seed = int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
    shrinking, tightening, beside = [], [], []
    for name, make in JOBS.items():
        job = make(np.random.default_rng(seed), scale)
        notable = {"min_length": job.notable}
        settings: list[dict[str, Any]] = [{}, {"shrink": False}, notable, {"tight": True, **notable}]
        rounds = [[apart(ours, job, options) for options in settings] for _ in range(repeats)]
        shrunk, whole, loose, tight = rounds[0]
        if shrunk.diagram != whole.diagram or loose.diagram != tight.diagram:
            sys.exit(f"{name}: the barcodes differ")
        own, base, _, slow = (median(runs[k].seconds for runs in rounds) for k in range(4))
        memory = (f"{run.megabytes:.0f}" for run in (whole, shrunk))
        shrinking.append([name, f"{whole.steps:,}", f"{base:.2f}", f"{own:.2f}", f"{base / own:.1f}", *memory])
        sizes = (f"{geometric_mean(run.sizes):.1f}" for run in (loose, tight))
        tightening.append([name, *sizes, f"{slow:.2f}", f"{slow / own:.1f}", f"{slow / base:.2f}"])

        print(*shrinking[-1], *tightening[-1][1:], file=sys.stderr)
        job = make(np.random.default_rng(seed), PEER_SCALE * scale)
        if peer := whole_peers.name(job):
            small = apart(ours, job, {})
            try:
                seconds, diagram = apart(theirs, job, patience=PATIENCE)
                verdict = [
                    f"{seconds:.2f}",
                    f"{seconds / small.seconds:.0f}",
                    "equal" if diagram == small.diagram else "DIFFERENT",
                ]
            except multiprocessing.TimeoutError:
                verdict = ["no result", "", ""]
            beside.append([name, peer, f"{small.seconds:.3f}", *verdict])
    table(
        "Whole jobs",
        ["job", "true steps", "unshrunk, s", "shrunk, s", "speed-up", "unshrunk, MB", "shrunk, MB"],
        shrinking,
    )
    table(
        "Tight cycles",
        ["job", "cells, loose", "cells, tight", "tight, s", "over loose", "over loose and unshrunk"],
        tightening,
    )
    table("Beside a peer", ["job", "peer", "zz, s", "peer, s", "speed-up", "diagrams"], beside)


if __name__ == "__main__":
    main()
