"""The crate, and the packages for Python, R and Julia, each with its own tests."""

import re

import pytest
from installs import ROOT


def test_cargo_package_builds(zz):
    zz.run("cargo", "package", "--locked", cwd=zz.source)
    assert "include/zz.h" in zz.run("cargo", "package", "--list", cwd=zz.source).split()


def test_the_engine_alone_needs_no_crate_of_the_readers_the_page_or_the_command(zz):
    crates = zz.run("cargo", "tree", "--no-default-features", "--edges=normal", "--prefix=none", cwd=zz.source)
    assert "hashbrown" in crates and not re.search("clap|serde|tempfile|csv|encoding|base64", crates)


def test_cargo_install_gives_the_command(zz):
    assert "1 8 20\n" in zz.run(zz.command, "barcode", zz.source / "examples-c/data/ring.zz")


def test_python_from_a_wheel(zz):
    assert " passed" in zz.run(zz.python, "-m", "pytest", "-q", zz.source / "bindings/python/tests")
    assert zz.run(zz.python, "-c", "import zz, os; print(os.path.exists(zz.__path__[0] + '/py.typed'))") == "True\n"


@pytest.mark.usefixtures("unoptimised")
def test_python_from_a_git_url(zz):
    python = zz.environment("from-git", f"git+{zz.source.as_uri()}#subdirectory=bindings/python")
    assert zz.run(python, "-c", "import zz; print(len(zz.Zigzag().insert([0, 1], faces=True).finish()))") == "2\n"


def test_r_cmd_check(zz):
    # The package depends on no other, so an empty repository stands in for CRAN.
    (zz.scratch / "cran/src/contrib").mkdir(parents=True)
    (zz.scratch / "cran/src/contrib/PACKAGES").touch()
    (profile := zz.scratch / "Rprofile").write_text(f'options(repos = c(CRAN = "{(zz.scratch / "cran").as_uri()}"))\n')
    report = zz.run("R", "CMD", "check", "--no-manual", zz.r_tarball, R_PROFILE_USER=profile)
    assert "checking tests" in report and not re.search("ERROR|WARNING", report), report


def test_julia(zz):
    script = 'using Pkg; Pkg.test("ZZ"; julia_args=["--threads=2"])'
    assert "tests passed" in zz.run("sh", "-c", '"$@" 2>&1', "sh", *zz.julia, "-e", script)


def test_all_have_one_version():
    files = ["Cargo.toml", "bindings/python/pyproject.toml", "bindings/julia/Project.toml", "bindings/r/DESCRIPTION"]
    assert len({re.search(r'(?im)^version(?: = "|: )([\d.]+)', (ROOT / name).read_text())[1] for name in files}) == 1
