"""The longest time that a job goes without a call of the progress callback, which is how long Ctrl-C can take.

Each job runs on one thread. With more, the caller's thread would report on time whatever the others do.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import zz
from jobs import JOBS, Job, Rng, wandering
from measure import table

# A run is cancelled after this many seconds.
PATIENCE = 60


def other_inputs(rng: Rng, scale: float, folder: Path) -> Iterator[tuple[str, Job]]:
    """The builders and readers that the whole jobs do not use."""
    yield "layers", Job("neighbours", (rng.normal(size=(3, round(5000 * scale), 256)), 5), 1, 2)
    signals = rng.normal(size=(round(60 * scale), 400, 30))
    weights = np.array([np.corrcoef(window) for window in signals])
    yield "matrices", Job("matrices", (np.where(weights > 0.35, weights, 0),), 1, 2)
    yield "oscillating", Job("oscillating_rips", (rng.random((round(2000 * scale), 2)), 2, 3), 1, 0.01)
    tracks = wandering(rng, 100, round(10000 * scale), ((5000 * scale) ** 0.5,) * 2, 0.04)
    frames, ids = np.indices(tracks.shape[:2]).reshape(2, -1)
    rows = np.column_stack([frames, ids, tracks.reshape(-1, 2)])
    np.savetxt(folder / "tracks.csv", rows, "%d,%d,%.4f,%.4f", header="time,id,x,y", comments="")
    yield "table", Job("read", (folder / "tracks.csv",), 1, 20)


def longest_pause(job: Job, options: dict[str, Any]) -> float:
    calls = [time.perf_counter()]

    def note(*_: object) -> bool:
        calls.append(time.perf_counter())
        return calls[-1] - calls[0] > PATIENCE

    engine = zz.Zigzag(max_dim=job.max_dim, threads=1, on_progress=note, **options)
    build: Callable[..., zz.Zigzag] = getattr(engine, job.builder)
    try:
        # The result is held, so that the time of freeing it does not count.
        _barcode = build(*job.arguments, **({"radius": 1} if job.builder == "read" else {})).finish()
    except zz.ZZError as error:
        if error.status != "cancelled":
            raise
    note()
    return float(np.diff(calls).max())


def main() -> None:
    scale, rng, rows = float(sys.argv[1]), np.random.default_rng(int(sys.argv[2])), []
    with tempfile.TemporaryDirectory() as folder:
        jobs = [(name, make(rng, scale)) for name, make in JOBS.items()]
        for name, job in [*jobs, *other_inputs(rng, scale, Path(folder))]:
            tight = {"tight": True, "min_length": job.notable}
            settings: list[dict[str, Any]] = [{}, tight, {"shrink": False}]
            rows.append([name, *(f"{1000 * longest_pause(job, options):.0f}" for options in settings)])
            print(*rows[-1], file=sys.stderr)
    table("Pauses", ["job", "by default, ms", "tight, ms", "unshrunk, ms"], rows)


if __name__ == "__main__":
    main()
