"""Installs zz each way that users do, from a copy of the checkout in a scratch folder."""

import os
import shutil
import subprocess
import sys
from functools import cached_property
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STRICT = "-Wall -Wextra -Werror"
# What the tests and samples of the Python package use it with.
PEERS = ("pandas", "polars", "pyarrow", "gudhi", "networkx", "scipy", "scikit-learn", "dask[distributed]")


class Installs:
    def __init__(self, scratch):
        self.scratch = Path(scratch)
        # One build folder for all of them, so that the dependencies are compiled once.
        self.cargo = ROOT / "target" / "packaging"
        self.env = {**os.environ, "CARGO_TARGET_DIR": str(self.cargo), "MPLBACKEND": "Agg", "LC_ALL": "C.UTF-8"}
        self.env.pop("PYTHONPATH", None)
        self.run("cargo", "clean", "--quiet", "--release", "--package", "zz", cwd=ROOT)

    def run(self, *command, cwd=None, **env):
        """Returns what a command prints. It must succeed."""
        done = subprocess.run(
            [str(word) for word in command],
            cwd=cwd or self.scratch,
            env={**self.env, **{name: str(value) for name, value in env.items()}},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
        return done.stdout

    @cached_property
    def source(self):
        """A git repository with the files of the checkout, as they are now."""
        copy = self.scratch / "zz"
        for name in self.run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split(
            "\0"
        ):
            if name and os.path.lexists(ROOT / name):
                (copy / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, copy / name, follow_symlinks=False)
        self.run("git", "init", "--initial-branch=main", cwd=copy)
        self.run("git", "add", ".", cwd=copy)
        self.run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test", cwd=copy)
        return copy

    def cmake(self, project, name, *options):
        build = self.scratch / name
        flags = [f"-DCMAKE_{language}_FLAGS={STRICT}" for language in ("C", "CXX")]
        self.run("cmake", "-S", project, "-B", build, f"-DZZ_CARGO_TARGET_DIR={self.cargo}", *flags, *options)
        self.run("cmake", "--build", build)
        return build

    @cached_property
    def prefix(self):
        """An installation that has been moved, and whose build folder is gone."""
        build = self.cmake(self.source, "build", "-DCMAKE_INSTALL_LIBDIR=lib")
        self.run("cmake", "--install", build, "--prefix", self.scratch / "first")
        shutil.rmtree(build)
        return (self.scratch / "first").rename(self.scratch / "moved")

    def compile(self, source, program, *flags):
        """Compiles a C or C++ file with what pkg-config says."""
        found = self.run(
            "pkg-config", "--cflags", "--libs", "zz", PKG_CONFIG_PATH=self.prefix / "lib/pkgconfig"
        ).split()
        compiler = ["c++", "-std=c++17"] if str(source).endswith(".cpp") else ["cc", "-std=c99"]
        self.run(*compiler, *STRICT.split(), *flags, source, *found, f"-Wl,-rpath,{self.prefix}/lib", "-o", program)
        return program

    @cached_property
    def command(self):
        self.run("cargo", "install", "--locked", "--git", self.source.as_uri(), "zz", "--root", self.scratch / "tools")
        return self.scratch / "tools/bin/zz"

    def environment(self, name, *requirements):
        self.run(sys.executable, "-m", "venv", name)
        python = self.scratch / name / "bin/python"
        self.run(python, "-m", "pip", "install", "--quiet", *requirements)
        return python

    @cached_property
    def wheel(self):
        """It is built from the source distribution, which lies beside it."""
        self.run(sys.executable, "-m", "build", "--outdir", "dist", self.source / "bindings/python", ZZ_GLIBC="2.28")
        (wheel,) = self.scratch.glob("dist/*-py3-none-*.whl")
        return wheel

    @cached_property
    def python(self):
        """An interpreter with the wheel."""
        return self.environment("wheel", f"{self.wheel}[plot]", "pytest", "greenlet", *PEERS)

    @cached_property
    def r_tarball(self):
        self.run("R", "CMD", "build", self.source / "bindings/r")
        (tarball,) = self.scratch.glob("zz_*.tar.gz")
        return tarball

    @cached_property
    def rscript(self):
        """The command that runs an R script with the package."""
        (library := self.scratch / "r-library").mkdir()
        (makevars := self.scratch / "Makevars").write_text(f"CFLAGS += {STRICT}\n")
        # Cargo has no crates of its own and may fetch none, so the tarball must bring them all.
        offline = {"CARGO_HOME": self.scratch / "no-crates", "CARGO_NET_OFFLINE": "true"}
        self.run("R", "CMD", "INSTALL", f"--library={library}", self.r_tarball, R_MAKEVARS_USER=makevars, **offline)
        return ["env", f"R_LIBS={library}", "Rscript"]

    def julia_with(self, name, install, source):
        """The command that runs Julia in a depot of its own, once this line has installed the package."""
        (depot := self.scratch / name).joinpath("registries/none").mkdir(parents=True)
        # With no registry at all, Julia would go to fetch one.
        (depot / "registries/none/Registry.toml").write_text(
            'name = "none"\nrepo = "none"\nuuid = "00000000-0000-4000-8000-000000000001"\n[packages]\n'
        )
        program = self.run(ROOT / "tests/install-julia").strip()
        julia = ["env", f"JULIA_DEPOT_PATH={depot}", "JULIA_PKG_OFFLINE=true", program, "--startup-file=no"]
        self.run(*julia, "-e", f"using Pkg; {install}", source)
        return julia

    @cached_property
    def julia(self):
        """The command that runs a Julia script with the package."""
        return self.julia_with("depot", 'Pkg.develop(path=ARGS[1]); Pkg.build("ZZ")', self.source / "bindings/julia")
