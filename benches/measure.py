"""Measures zz against the baseline. Every ratio is of medians from this one run."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "target" / "benches"
ZZ = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "zz"
GENERATOR = ["cargo", "bench", "--quiet", "--bench", "workloads", "--"]
WORKLOADS = ["orips", "swarm", "window", "levelset", "video", "network", "dense", "terrain"]
SETTINGS = {"default": [], "1 thread": ["--threads=1"], "wired": ["--algorithm=wired"], "Z3": ["--field=3"]}


@dataclass
class Run:
    out: str
    err: str
    megabytes: float


def run(*command: object, stdin: str = "") -> Run:
    # GNU time, because a child of this process would count this one's memory too.
    timed = ["/usr/bin/time", "--format=%M", *map(str, command)]
    done = subprocess.run(timed, cwd=ROOT, input=stdin, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command} failed:\n{done.stderr}")
    *said, kilobytes = done.stderr.splitlines()
    return Run(done.stdout, "\n".join(said), int(kilobytes) / 1024)


def table(title: str, head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in (head, ["---"] + ["---:"] * (len(head) - 1)):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def means(rows: Iterable[Sequence[float]]) -> list[str]:
    """The geometric mean of each column."""
    return [f"{geometric_mean(column):.2f}" for column in zip(*rows, strict=True)]


def generate(name: str, scale: float, seed: int) -> Path:
    heights = ""
    if name == "terrain":
        import numpy as np
        from matplotlib import get_data_path

        side = round(128 * scale**0.5)
        elevation = np.load(Path(get_data_path()) / "sample_data/jacksboro_fault_dem.npz")["elevation"]
        heights = " ".join(map(str, elevation[-side:, -side:].ravel()))
    (path := WORK / f"{scale:g}" / f"{name}.zz").parent.mkdir(exist_ok=True)
    path.write_text(run(*GENERATOR, name, scale, seed, stdin=heights).out)
    return path


def bench(file: Path, *flags: str) -> dict[str, float]:
    done = run(ZZ, "bench", file, *flags)
    return {**json.loads(done.out), "megabytes": done.megabytes}


def compare(files: list[Path], repeats: int) -> None:
    times, sizes, ratios = [], [], []
    for file in files:
        mode = min(("homology", "cohomology"), key=lambda mode: float(run(WORK / "baseline", mode, file).err))
        rounds = [
            (run(WORK / "baseline", mode, file), [bench(file, *flags) for flags in SETTINGS.values()])
            for _ in range(repeats)
        ]
        baseline, (default, _, wired, _) = rounds[0]
        if any(run(ZZ, "barcode", file, f"--algorithm={route}").out != baseline.out for route in ("batch", "wired")):
            sys.exit(f"{file}: the barcodes differ")
        base = median(float(theirs.err) for theirs, _ in rounds)
        ours = [median(results[k]["seconds"] for _, results in rounds) for k in range(len(SETTINGS))]
        ratios.append([base / ours[0], base / ours[1], base / ours[2], ours[3] / ours[0]])
        times.append(
            [
                file.stem,
                f"{default['steps']:,}",
                mode,
                f"{base:.3f}",
                f"{ours[0]:.3f}",
                *(f"{r:.2f}" for r in ratios[-1]),
            ]
        )
        memory = [f"{megabytes:.0f}" for megabytes in (baseline.megabytes, default["megabytes"], wired["megabytes"])]
        sizes.append([file.stem, *memory, f"{default['bars']:,}", f"{default['terms']:,}", f"{wired['terms']:,}"])
    times.append(["geometric mean", "", "", "", "", *means(ratios)])
    table(
        "Time",
        [
            "workload",
            "steps",
            "baseline in",
            "baseline, s",
            "zz, s",
            "speed-up",
            "on 1 thread",
            "wired",
            "Z3 time / Z2",
        ],
        times,
    )
    table(
        "Memory and size", ["workload", "baseline, MB", "zz, MB", "wired, MB", "bars", "terms", "terms, wired"], sizes
    )


def calls(files: Iterable[Path], repeats: int) -> None:
    """One C call for each step and cycle, through the shared library, against `zz bench`."""
    link = (f"-L{ZZ.parent}", f"-Wl,-rpath,{ZZ.parent}", "-lzz", "-pthread")
    run("cc", "-std=c99", "-O2", "-Iinclude", "benches/calls.c", "-o", WORK / "calls", *link)
    rows, ratios = [], []
    for file in files:
        commands = [(ZZ, "bench", file), (WORK / "calls", file), (WORK / "calls", file, "--threaded")]
        rounds = [[json.loads(run(*command).out) for command in commands] for _ in range(repeats)]
        if len({result["terms"] for result in rounds[0]}) > 1:
            sys.exit(f"{file}: the numbers of terms differ")
        own, *through_c = (median(results[k]["seconds"] for results in rounds) for k in range(len(commands)))
        ratios.append([seconds / own for seconds in through_c])
        rows.append([file.stem, *(f"{ratio:.2f}" for ratio in ratios[-1])])
    rows.append(["geometric mean", *means(ratios)])
    table("One C call for each step", ["workload", "host without threads", "host with threads"], rows)


def cells(files: Iterable[Path], gudhi: Path) -> None:
    """General cells against simplices, and streaming against GUDHI's zigzag, all through C."""
    link = (f"-L{ZZ.parent}", f"-Wl,-rpath,{ZZ.parent}", "-lzz")
    flags = ("-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-Wall", "-Wextra", "-Werror", "-Iinclude")
    run("c++", *flags, "-isystem", gudhi, "benches/cells.cpp", "-o", WORK / "cells", *link)
    rows = []
    for file in files:
        seconds = json.loads(run(WORK / "cells", file).out)
        gains = (seconds["GUDHI"] / seconds[way] for way in ("cells", "cells, streamed", "simplices, streamed"))
        rows.append([file.stem, *(f"{ratio:.2f}" for ratio in (seconds["cells"] / seconds["simplices"], *gains))])
    head = ["workload", "cells over simplices", "speed-up over GUDHI", "streamed", "streamed as simplices"]
    table("General cells", head, rows)


def growth(pairs: Iterable[tuple[Path, Path]], repeats: int) -> None:
    def row(small: Path, large: Path) -> list[str]:
        cells = [small.stem, f"{bench(large)['steps'] / bench(small)['steps']:.1f}"]
        for flags in (SETTINGS["default"], SETTINGS["wired"]):
            rounds = [[bench(file, *flags)["seconds"] for file in (small, large)] for _ in range(repeats)]
            cells.append(f"{median(r[1] for r in rounds) / median(r[0] for r in rounds):.1f}")
        return cells + [f"{run(ZZ, 'barcode', file, '--algorithm=wired').megabytes:.1f}" for file in (small, large)]

    head = ["workload", "steps", "time", "time, wired", "streaming at scale 1, MB", "at scale 10, MB"]
    table("Growth from scale 1 to 10", head, (row(*pair) for pair in pairs))


def cliques(pairs: Iterable[tuple[Path, Path]], repeats: int) -> None:
    """The baseline takes far too long on these."""

    def row(small: Path, large: Path) -> list[str]:
        rounds = [[bench(small), bench(small, "--max-dim=1"), bench(large)] for _ in range(repeats)]
        whole, low, scaled = (median(results[k]["seconds"] for results in rounds) for k in range(3))
        first, _, last = rounds[0]
        ratios = (last["steps"] / first["steps"], scaled / whole, last["terms"] / first["terms"])
        sizes = (f"{first['steps']:,}", f"{first['terms']:,}")
        return [small.stem, *sizes, f"{whole:.2f}", f"{low:.2f}", *(f"{ratio:.1f}" for ratio in ratios)]

    head = ["workload", "steps", "terms", "zz, s", "with max-dim 1, s", "scale 4: steps", "time", "terms"]
    table("Dense clique complexes", head, (row(*pair) for pair in pairs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="compare on these files of steps, and do nothing else")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--calls", action="store_true", help="measure one C call for each step instead")
    parser.add_argument("--cells", type=Path, help="measure general cells instead, beside GUDHI's headers from here")
    parser.add_argument("--languages", action="store_true", help="measure the bulk call of each package instead")
    parser.add_argument("--dionysus", action="store_true", help="compare with Dionysus from PyPI instead")
    parser.add_argument("--jobs", action="store_true", help="measure whole jobs, shrunk and tight, instead")
    parser.add_argument("--pauses", action="store_true", help="measure the gaps between progress calls instead")
    args = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    if args.languages or args.dionysus or args.jobs or args.pauses:
        import peers

        with tempfile.TemporaryDirectory() as scratch:
            if args.languages:
                table(
                    "A million steps in bulk",
                    ["language", "seconds", "ratio to C"],
                    peers.languages(scratch, args.repeats),
                )
            if args.dionysus:
                peers.dionysus(scratch, [generate(name, args.scale, args.seed) for name in WORKLOADS])
            if args.jobs:
                peers.jobs(scratch, args.repeats, args.scale, args.seed)
            if args.pauses:
                peers.pauses(scratch, args.scale, args.seed)
        return
    run("cargo", "build", "--release")
    given = [file.resolve() for file in args.files]
    if args.cells:
        return cells(given or (generate(name, args.scale, args.seed) for name in WORKLOADS), args.cells.resolve())
    if args.calls:
        return calls(given or (generate(name, args.scale, args.seed) for name in WORKLOADS), args.repeats)
    run("c++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", "benches/baseline.cpp", "-o", WORK / "baseline")
    if given:
        return compare(given, args.repeats)
    files = {name: generate(name, args.scale, args.seed) for name in WORKLOADS}
    compare(list(files.values()), args.repeats)
    growth(
        ((files[name], generate(name, 10 * args.scale, args.seed)) for name in ("swarm", "video", "network")),
        args.repeats,
    )
    names = ("circles", "rips", "signals", "mixed")
    cliques(
        ((generate(name, args.scale, args.seed), generate(name, 4 * args.scale, args.seed)) for name in names),
        args.repeats,
    )
    table("Builders", ["input", "building, s", "reducing, s"], map(str.split, run(*GENERATOR).out.splitlines()))


if __name__ == "__main__":
    main()
