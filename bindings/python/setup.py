"""Builds the Rust library and the command with cargo, and puts them in the wheel."""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Command, Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

HERE = Path(__file__).resolve().parent
# Where git could make no symbolic links, the sources are still at the top of the checkout.
CRATE = HERE / "rust" if (HERE / "rust" / "src").is_dir() else HERE.parents[1]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", HERE / "build" / "cargo")).resolve()
LIBRARY = {"darwin": "libzz.dylib", "win32": "zz.dll"}.get(sys.platform, "libzz.so")
COMMAND = "zz.exe" if sys.platform == "win32" else "zz"
# The oldest glibc that the wheel is to suit, such as 2.28. Zig can link against any.
GLIBC = os.environ.get("ZZ_GLIBC")
# For musl, cargo makes no shared library unless the C library is shared too.
MUSL = """target.'cfg(target_env="musl")'.rustflags=['-Ctarget-feature=-crt-static']"""


def cargo_program() -> Path:
    program = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo" / "bin")
    if program is None:
        raise RuntimeError("building zz needs Rust's cargo, which is not on the PATH")
    return Path(program)


def cargo(*arguments: str) -> str:
    """Returns what cargo prints."""
    return subprocess.check_output([cargo_program(), *arguments, "--locked"], cwd=CRATE, encoding="utf-8")


def compile_release(*arguments: str) -> Path:
    """Returns the folder with what was built."""
    command = ["rustc", "--release", f"--target-dir={TARGET}", *arguments]
    if not GLIBC:
        cargo(*command, "--config", MUSL)
        return TARGET / "release"
    triple = f"{platform.machine()}-unknown-linux-gnu"
    path = os.pathsep.join([os.environ["PATH"], str(cargo_program().parent)])
    environment = {**os.environ, "PATH": path, "CARGO_ZIGBUILD_PYTHON_PATH": sys.executable}
    subprocess.check_call(
        ["cargo-zigbuild", *command, "--locked", f"--target={triple}.{GLIBC}"], cwd=CRATE, env=environment
    )
    return TARGET / triple / "release"


def licences_of_crates() -> str:
    """The licences of the crates that are linked in, which ask to go wherever their code goes."""
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    sections = []
    for crate in json.loads(cargo("metadata", "--format-version=1"))["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            sections.append(f"===== {crate['name']} {crate['version']}: {crate['license']} =====")
            for file in sorted(Path(crate["manifest_path"]).parent.iterdir()):
                if re.match("(UN)?LICEN[SC]E|COPY", file.name.upper()):
                    sections.append(file.read_text(encoding="utf-8"))
    return "\n\n".join(sections)


def platform_tag(default: str) -> str:
    """Where the binaries run. The default tells only where Python itself does."""
    if default.startswith("macosx"):
        # Cargo builds for one processor, and for these releases unless it is told otherwise.
        machine = platform.machine()
        oldest = (11, 0) if machine == "arm64" else (10, 12)
        major, minor = map(int, (os.environ.get("MACOSX_DEPLOYMENT_TARGET", "0") + ".0").split(".")[:2])
        major, minor = max(oldest, (major, minor if major < 11 else 0))
        return f"macosx_{major}_{minor}_{machine}"
    library, version = platform.libc_ver()
    if default.startswith("linux") and library == "glibc":
        # They need nothing but the C library that they were built with, or a later one.
        return default.replace("linux", "_".join(["manylinux", *(GLIBC or version).split(".")[:2]]))
    return default


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        # Cargo optimises across crates only if it makes no Rust library, so the kind is named.
        built = compile_release("--lib", "--crate-type=cdylib", "--no-default-features", "--features=readers,page")
        # An editable installation imports the package from the sources.
        package = (HERE / "src" if self.editable_mode else Path(self.build_lib)) / "zz"
        # A new file, since a running Python may have the old one mapped.
        (package / LIBRARY).unlink(missing_ok=True)
        shutil.copy(built / LIBRARY, package)
        if not self.editable_mode:
            (package / "LICENSE-CRATES.txt").write_text(licences_of_crates(), encoding="utf-8")


class BuildCommand(Command):
    """Takes the place of `build_scripts`, which would read the command as a Python script."""

    def initialize_options(self) -> None:
        self.build_dir = ""

    def finalize_options(self) -> None:
        self.build_dir = vars(self.get_finalized_command("build"))["build_scripts"]

    def get_source_files(self) -> list[str]:
        return []

    def run(self) -> None:
        built = compile_release("--bin=zz")
        os.makedirs(self.build_dir, exist_ok=True)
        shutil.copy(built / COMMAND, self.build_dir)


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    """The library is loaded with ctypes, so only the platform matters."""

    def get_tag(self) -> tuple[str, str, str]:
        tag = super().get_tag()[2]
        return "py3", "none", tag if self.plat_name_supplied else platform_tag(tag)


if __name__ == "__main__":
    setup(
        distclass=NativeDistribution,
        setup_requires=["cargo-zigbuild", "ziglang"] if GLIBC else [],
        scripts=[COMMAND],
        cmdclass={"build_py": BuildWithLibrary, "build_scripts": BuildCommand, "bdist_wheel": WheelForAnyPython},
    )
