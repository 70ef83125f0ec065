"""Each way for a C or C++ project to get the library."""

import re

import pytest
from installs import ROOT

HOLE = "H1 [6, 6]\n  6..6: 0-1 0-2 1-2\n"


def test_the_installation_has_a_versioned_soname(zz):
    assert "Library soname: [libzz.so.1]" in zz.run("readelf", "-d", zz.prefix / "lib/libzz.so")
    assert (zz.prefix / "lib/libzz.so").is_symlink() and (zz.prefix / "include/zz.hpp").is_file()


def test_the_examples_build_with_find_package(zz):
    build = zz.cmake(zz.source / "examples-c", "examples", f"-DCMAKE_PREFIX_PATH={zz.prefix}")
    assert HOLE in zz.run(build / "minimal") and f"{zz.prefix}/lib/libzz.so.1" in zz.run("ldd", build / "minimal")
    assert "in 13 complexes" in zz.run(build / "follow_hole", zz.source / "examples-c/data/ring.zz")
    assert "libzz" not in zz.run("ldd", build / "follow_hole")
    assert re.fullmatch(
        r"The sphere is a cycle .*\n\d{3} bars, the same as GUDHI's.\n", zz.run(build / "gudhi_embedding")
    )


def consumer(zz, name, lines, *options):
    """Builds the tests of steps, cycles and refusals in a project that gets zz by these lines."""
    (project := zz.scratch / name).mkdir()
    (project / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.19)
        project(consumer C CXX)
        set(CMAKE_CXX_STANDARD 17)
        {lines}
        add_executable(core {zz.source}/tests/c/core.c)
        target_link_libraries(core zz::zz_static)
        add_executable(wrapper {zz.source}/tests/c/wrapper.cpp)
        target_link_libraries(wrapper zz::zz)
    """)
    return zz.cmake(project, f"{name}-build", *options)


@pytest.mark.parametrize("way", ["find_package", "add_subdirectory", "FetchContent"])
@pytest.mark.usefixtures("unoptimised")
def test_a_project_gets_both_libraries(zz, way):
    lines = {
        "find_package": "find_package(zz 0.1 REQUIRED)\nfind_package(zz REQUIRED)",
        "add_subdirectory": f"add_subdirectory({zz.source} zz)",
        "FetchContent": f"""include(FetchContent)
            FetchContent_Declare(zz GIT_REPOSITORY {zz.source.as_uri()} GIT_TAG main)
            FetchContent_MakeAvailable(zz)""",
    }
    build = consumer(zz, way, lines[way], f"-DCMAKE_PREFIX_PATH={zz.prefix}")
    assert zz.run(build / "core") == zz.run(build / "wrapper", build) == ""


@pytest.mark.usefixtures("unoptimised")
def test_the_engine_alone_computes_and_says_what_it_lacks(zz):
    lines = f"""add_subdirectory({zz.source} zz)
        add_executable(follow_hole {zz.source}/examples-c/follow_hole.c)
        target_link_libraries(follow_hole zz::zz)"""
    build = consumer(zz, "alone", lines, "-DZZ_READERS=OFF", "-DZZ_PAGE=OFF")
    assert zz.run(build / "core") == ""
    with pytest.raises(AssertionError, match="readers"):
        zz.run(build / "follow_hole", zz.source / "examples-c/data/ring.zz")


def test_a_later_version_is_not_found(zz):
    with pytest.raises(AssertionError, match='requested version "99"'):
        consumer(zz, "later", "find_package(zz 99 REQUIRED)", f"-DCMAKE_PREFIX_PATH={zz.prefix}")


def test_pkg_config_shared_and_static(zz):
    example = zz.source / "examples-c/minimal.c"
    assert HOLE in zz.run(zz.compile(example, zz.scratch / "shared"))
    flags = zz.run("pkg-config", "--static", "--cflags", "--libs", "zz", PKG_CONFIG_PATH=zz.prefix / "lib/pkgconfig")
    zz.run("cc", example, *flags.replace("-lzz", "-l:libzz.a").split(), "-o", "static")
    assert HOLE in zz.run("./static") and "libzz" not in zz.run("ldd", "static")
    names = zz.run("nm", "static")
    assert "zz_finish" in names and not re.search("zz_read_file|encoding_rs|jiff|serde_json", names)


def test_the_static_library_shows_only_the_calls_of_the_header(zz):
    shown = zz.run("nm", "--extern-only", "--defined-only", "--format=just-symbols", zz.prefix / "lib/libzz.a").split()
    declared = re.findall(r"(?m)^ZZ_API\s[^(]*\b(zz_\w+)\(", (zz.prefix / "include/zz.h").read_text())
    assert sorted(shown) == sorted(declared) and "zz_new" in shown


@pytest.mark.parametrize("lto", ["off", "fat"])
def test_it_links_beside_another_rust_library_in_either_order(zz, lto):
    (zz.scratch / "other.rs").write_text("""
        #[no_mangle]
        pub extern "C" fn other_catches() -> bool {
            std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(1))).is_err()
        }
    """)
    (zz.scratch / "both.c").write_text("""
        #include <zz.h>
        _Bool other_catches(void);
        int main(void) {
            zz_engine *engine;
            return !(other_catches() && zz_new(NULL, &engine) == ZZ_OK && zz_delete_cell(engine, 1) != ZZ_OK);
        }
    """)
    zz.run("rustc", "--crate-type=staticlib", "-O", f"-Clto={lto}", "other.rs")
    libraries = ["libother.a", zz.prefix / "lib/libzz.a"]
    for order in (libraries, libraries[::-1]):
        zz.run("cc", "both.c", f"-I{zz.prefix}/include", *order, "-lm", "-lpthread", "-ldl", "-o", "both")
        assert zz.run("./both") == ""


def test_the_installation_has_the_licences(zz):
    folder = zz.prefix / "share/doc/zz"
    assert (folder / "LICENSE-MIT").read_text() == (ROOT / "LICENSE-MIT").read_text()
    assert list(folder.glob("crates/hashbrown-*/LICENSE-MIT")) and not list(folder.glob("crates/clap*"))


def test_the_system_libraries_are_those_that_rust_asks_for(zz):
    listing = zz.scratch / "libraries.txt"
    options = ["--lib", "--no-default-features", "--features=readers,page", "--crate-type=staticlib"]
    zz.run("cargo", "rustc", *options, "--", f"--print=native-static-libs={listing}", cwd=zz.source)
    offered = zz.run("pkg-config", "--static", "--libs-only-l", "zz", PKG_CONFIG_PATH=zz.prefix / "lib/pkgconfig")
    assert set(listing.read_text().split()) - {"-lc", "-lgcc_s"} == set(offered.split()) - {"-lzz"}


@pytest.mark.usefixtures("unoptimised")
def test_the_command_of_the_readme_runs_the_example(zz):
    assert "examples-c/run\n" in (ROOT / "README.md").read_text().replace("  #", "\n")
    assert HOLE in zz.run("examples-c/run", cwd=zz.source)
