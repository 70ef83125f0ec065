"""Runs the samples in the README and in docs/.

A program is followed by a `text` block with what it prints. A `console` block has its output in it.
`sh` blocks are the commands for installing and testing, which the other tests and CI run.
"""

import os
import re

import pytest
from installs import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SUFFIXES = {"c": "c", "cpp": "cpp", "python": "py", "r": "R", "julia": "jl"}


def samples():
    for page in PAGES:
        blocks = re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text())
        for number, (language, code) in enumerate(blocks):
            if language not in ("text", "sh"):
                printed = None if language == "console" else blocks[number + 1][1]
                yield pytest.param(language, code, printed, id=f"{page.stem}-{number}-{language}")


@pytest.mark.parametrize(("language", "code", "printed"), list(samples()))
def test_sample(zz, tmp_path, language, code, printed):
    for folder in ("examples-c", "docs"):
        (tmp_path / folder).symlink_to(zz.source / folder)
    if language == "console":
        path = f"{zz.command.parent}{os.pathsep}{os.environ['PATH']}"
        for command, output in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", code):
            assert zz.run("bash", "-o", "pipefail", "-c", command, cwd=tmp_path, PATH=path) == output
        return
    (file := tmp_path / f"sample.{SUFFIXES[language]}").write_text(code)
    if language in ("c", "cpp"):
        command = [zz.compile(file, tmp_path / "sample")]
    else:
        command = [*([zz.python] if language == "python" else zz.rscript if language == "r" else zz.julia), file]
    assert [line.rstrip() for line in zz.run(*command, cwd=tmp_path).splitlines()] == printed.splitlines()


def test_the_picture_is_what_the_command_draws(zz):
    (command,) = re.findall(r"(?m)^\$ zz (plot .*) -o ", (ROOT / "README.md").read_text())
    assert zz.run(zz.command, *command.split(), cwd=zz.source) == (ROOT / "docs/sensors.svg").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
