"""Programs written against earlier releases still build and run on the installed libraries.

Each folder of tests/releases is named after a released commit, and is never edited. It holds a program, and in
includes.txt a line for each header of that release: its path, and then all that it included.
"""
import re
import subprocess

import pytest
from harness import BUILD, ROOT

RELEASES = sorted(folder.name for folder in (ROOT / "tests/releases").iterdir())


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    subprocess.run(["cmake", "--install", BUILD, "--component", "libraries", "--prefix", folder],
                   check=True, capture_output=True)
    return folder


@pytest.fixture(scope="module")
def includes(prefix):
    """What each installed header includes directly."""
    folder = prefix / "include/acousma"
    return {str(file.relative_to(folder)): re.findall(r'#include ["<](.*)[">]', file.read_text())
            for file in folder.rglob("*.hpp")}


def released_includes(release):
    lines = (ROOT / "tests/releases" / release / "includes.txt").read_text().splitlines()
    return {header: included for header, *included in map(str.split, lines)}


def brought_in_by(header, includes):
    found, waiting = set(), [header]
    while waiting:
        fresh = set(includes.get(waiting.pop(), [])) - found
        found |= fresh
        waiting += fresh
    return found


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_header_is_installed(release, includes):
    released = released_includes(release)
    assert len(released) > 100 and [header for header in released if header not in includes] == []


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_header_brings_in_all_that_it_did(release, includes):
    assert [(header, name) for header, included in released_includes(release).items()
            for name in set(included) - brought_in_by(header, includes)] == []


@pytest.mark.parametrize("release", RELEASES)
def test_a_program_of_a_release_builds_and_runs(release, prefix, tmp_path):
    subprocess.run(["cmake", "-G", "Ninja", "-S", ROOT / "tests/releases" / release, "-B", tmp_path,
                    f"-DCMAKE_PREFIX_PATH={prefix}"], check=True)
    subprocess.run(["cmake", "--build", tmp_path, "-j1"], check=True)
    subprocess.run([tmp_path / "client"], cwd=tmp_path, check=True, timeout=120)
