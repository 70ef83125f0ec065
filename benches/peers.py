"""The benchmarks that need zz installed: each language's bulk call, whole jobs, and Dionysus."""

import importlib
import sys
from pathlib import Path
from statistics import median
from typing import Any

HERE = Path(__file__).resolve().parent


def installs(scratch: str, *debian_packages: str) -> Any:
    sys.path.append(str(HERE.parent / "tests" / "packaging"))
    zz = importlib.import_module("installs").Installs(scratch)
    zz.run(HERE.parent / "tests/install-packages", "git", *debian_packages)
    return zz


def languages(scratch: str, repeats: int) -> list[list[str]]:
    zz, folder = installs(scratch, "cmake", "pkg-config", "r-base-core", "r-base-dev"), HERE / "bulk"
    commands = {
        "C": [zz.compile(folder / "bulk.c", Path(scratch) / "bulk", "-O2")],
        "Python": [zz.python, folder / "bulk.py"],
        "R": [*zz.rscript, folder / "bulk.R"],
        "Julia": [*zz.julia, folder / "bulk.jl"],
    }
    rounds = [[zz.run(*command).split() for command in commands.values()] for _ in range(3 * repeats)]
    if len({bars for results in rounds for _, bars in results}) != 1:
        sys.exit("the languages find different numbers of bars")
    seconds = [median(float(results[k][0]) for results in rounds) for k in range(len(commands))]
    return [[name, f"{own:.3f}", f"{own / seconds[0]:.2f}"] for name, own in zip(commands, seconds, strict=True)]


def with_dionysus(scratch: str) -> Any:
    zz = installs(scratch, "cmake", "python3-dev", "libboost-dev")
    # Dionysus needs a newer Boost. Installed, that would displace the one that GUDHI's package needs.
    zz.run("sh", "-c", "apt-get download libboost1.81-dev && dpkg -x libboost1.81-dev_*.deb boost")
    zz.run(zz.python, "-m", "pip", "install", "dionysus==2.2.3", CPLUS_INCLUDE_PATH=f"{scratch}/boost/usr/include")
    return zz


def dionysus(scratch: str, files: list[Path]) -> None:
    zz = with_dionysus(scratch)
    print(zz.run(zz.python, HERE / "with_dionysus.py", *files), end="")


def jobs(scratch: str, repeats: int, scale: float, seed: int) -> None:
    zz = with_dionysus(scratch)
    zz.run(zz.python, "-m", "pip", "install", "gudhi", "matplotlib")
    print(zz.run(zz.python, HERE / "whole.py", repeats, scale, seed), end="")


def pauses(scratch: str, scale: float, seed: int) -> None:
    zz = installs(scratch)
    print(zz.run(zz.python, HERE / "pauses.py", scale, seed), end="")
