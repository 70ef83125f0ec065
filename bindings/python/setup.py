"""Builds the Rust library with cargo and puts it inside the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

LIBRARY = {"darwin": "libzz.dylib", "win32": "zz.dll"}.get(sys.platform, "libzz.so")


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo" / "bin")
        if cargo is None:
            raise RuntimeError("building zz needs Rust's cargo, which is not on the PATH")
        here = Path(__file__).resolve().parent
        # Where git could make no symbolic links, the sources are still at the top of the checkout.
        crate = here / "rust" if (here / "rust" / "src").is_dir() else here.parents[1]
        target = Path(os.environ.get("CARGO_TARGET_DIR", here / "build" / "cargo")).resolve()
        options = ["--release", "--lib", "--locked", "--no-default-features", "--target-dir", str(target)]
        subprocess.run([cargo, "build", *options], cwd=crate, check=True)
        shutil.copy(target / "release" / LIBRARY, Path(self.build_lib) / "zz")


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    """The library is loaded with ctypes, so only the platform matters."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(distclass=NativeDistribution, cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython})
