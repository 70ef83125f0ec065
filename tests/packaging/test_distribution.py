"""What PyPI, CRAN and the package managers ask of each package."""

import importlib.util
import platform
import re
import shutil
import sys
import tarfile
import zipfile

import pytest
from installs import ROOT


def test_the_wheel_suits_pypi(zz):
    assert zz.run(sys.executable, "-m", "twine", "check", "--strict", *zz.wheel.parent.iterdir()).count("PASSED") == 2
    report = " ".join(zz.run(sys.executable, "-m", "auditwheel", "show", zz.wheel).split())
    needed = re.search(r'is consistent with the following platform tag: "manylinux_2_(\d+)_', report)
    assert int(needed[1]) <= 28 and "-manylinux_2_28_" in zz.wheel.name


def test_the_wheel_has_the_licences(zz):
    with zipfile.ZipFile(zz.wheel) as wheel:
        texts = {name.split("/")[-1]: wheel.read(name).decode() for name in wheel.namelist() if "LICENSE" in name}
    assert all(texts[name] == (ROOT / name).read_text() for name in ("LICENSE-MIT", "LICENSE-APACHE"))
    assert all(words in texts["LICENSE-CRATES.txt"] for words in ("== hashbrown", "== clap", "WHATWG"))


def test_the_wheel_brings_the_command(zz):
    assert "1 8 20\n" in zz.run(zz.python.with_name("zz"), "barcode", zz.source / "examples-c/data/ring.zz")


@pytest.mark.parametrize(
    ("machine", "asked", "tag"),
    [
        ("arm64", None, "macosx_11_0_arm64"),
        ("x86_64", None, "macosx_10_12_x86_64"),
        ("arm64", "10.9", "macosx_11_0_arm64"),
        ("x86_64", "13.3", "macosx_13_0_x86_64"),
    ],
)
def test_a_wheel_for_macos_names_one_processor(monkeypatch, machine, asked, tag):
    spec = importlib.util.spec_from_file_location("setup", ROOT / "bindings/python/setup.py")
    spec.loader.exec_module(setup := importlib.util.module_from_spec(spec))
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.delenv("MACOSX_DEPLOYMENT_TARGET", raising=False)
    if asked:
        monkeypatch.setenv("MACOSX_DEPLOYMENT_TARGET", asked)
    assert setup.platform_tag("macosx_10_9_universal2") == tag


@pytest.mark.usefixtures("unoptimised")
def test_an_editable_installation(zz):
    python = zz.environment("editable", "--editable", zz.source / "bindings/python")
    printed = zz.run(python, "-c", "import zz; print(zz.__file__, len(zz.Zigzag().insert([0]).finish()))")
    assert printed == f"{zz.source}/bindings/python/src/zz/__init__.py 1\n"
    assert zz.run(python.with_name("zz"), "--version").startswith("zz ")


def test_the_r_tarball_is_small_and_credits_its_crates(zz):
    with tarfile.open(zz.r_tarball) as tarball:
        authors = tarball.extractfile("zz/inst/AUTHORS").read().decode()
    assert re.search(r"(?m)^encoding_rs-\S+, by Henri Sivonen\n  .*BSD-3-Clause, https://", authors)
    assert "clap" not in authors and zz.r_tarball.stat().st_size < 5_000_000
    assert zz.run("git", "status", "--porcelain", "bindings/r", cwd=zz.source) == ""


def test_r_refuses_an_old_rust_even_if_an_earlier_library_is_there(zz, tmp_path):
    package = shutil.copytree(zz.source / "bindings/r", tmp_path / "sources")
    (package / "src/libzz.a").write_text("left by an earlier installation")
    (rustc := tmp_path / "rustc").write_text("#!/bin/sh\necho rustc 1.70.0\n")
    rustc.chmod(0o755)
    with pytest.raises(AssertionError, match=r"needs rustc 1\.\d+ or later, and this is rustc 1\.70\.0"):
        zz.run("R", "CMD", "INSTALL", f"--library={tmp_path}", package, PATH=f"{tmp_path}:{zz.env['PATH']}")


@pytest.mark.usefixtures("unoptimised")
def test_julia_from_a_git_url(zz):
    julia = zz.julia_with("depot-from-git", 'Pkg.add(url=ARGS[1], subdir="bindings/julia")', zz.source.as_uri())
    assert zz.run(*julia, "-e", "using ZZ; print(length(finish!(snapshot!(Zigzag(), [[1], [2]]))))") == "2"
