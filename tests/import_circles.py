"""Fails if source files of the library import each other in a circle.

A name counts for the file that defines it, through any re-exports. Unit tests do not count.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Names = tuple[str, ...]
SOURCE = Path(__file__).parents[1] / "src"
USE = re.compile(r"^\s*(?:pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)


def module_of(file: Path) -> Names:
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def code_of(file: Path) -> str:
    before_tests = re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", file.read_text())[0]
    return re.sub(r'"(?:[^"\\\n]|\\.)*"|//[^\n]*|pub\(in [^)]*\)|\$crate[:\w]*', "", before_tests)


def paths_in(tree: str) -> list[Names]:
    """The paths of a `use`, with its braces multiplied out from the inside."""
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        tree = tree.replace(group[0], ",".join(group[1] + item.strip() for item in group[2].split(",") if item.strip()))
    paths = (path.split()[0].removesuffix("::self") for path in tree.split(",") if path.strip())
    return [tuple(path.split("::")) for path in paths]


CODE = {module_of(file): code_of(file) for file in SOURCE.rglob("*.rs") if file.relative_to(SOURCE).parts[0] != "bin"}
USES = {module: [path for tree in USE.findall(code) for path in paths_in(tree)] for module, code in CODE.items()}


def definer(module: Names, path: Names) -> Names | None:
    """The module that defines what `module` calls `path`, if it is one of the library's."""
    if path[0] == "crate":
        module, path = (), path[1:]
    elif path[0] != "super" and (*module, path[0]) not in CODE:
        return None
    while path and path[0] == "super":
        module, path = module[:-1], path[1:]
    while path and (*module, path[0]) in CODE:
        module, path = (*module, path[0]), path[1:]
    source = next((use for use in USES[module] if path and use[-1] == path[0]), None)
    return definer(module, source) if source else module


def imports(module: Names) -> Iterator[Names]:
    body = re.sub(r"\bmod \w+;", "", USE.sub("", CODE[module]))
    words = set(re.findall(r"\w+", body))
    paths = [path for path in USES[module] if path[-1] in words]
    paths += [tuple(path.split("::")) for path in re.findall(r"\b\w+(?:::\w+)+", body)]
    return (other for path in paths if (other := definer(module, path)) is not None and other != module)


try:
    graphlib.TopologicalSorter({module: set(imports(module)) for module in CODE}).prepare()
except graphlib.CycleError as error:
    sys.exit("These import each other: " + " <- ".join("::".join(module) for module in error.args[1]))
