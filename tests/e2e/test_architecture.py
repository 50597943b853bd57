import re

from harness import ROOT

LIBRARIES = ["audio", "spatial", "analysis", "demucs"]
BELOW = {"app/scene": [], "app/formats": ["app/scene"], "app/engine": ["app/scene"],
         "app/tasks": ["app/scene", "app/formats", "app/engine"]}
BELOW |= {"app/ui": list(BELOW), "app/cli": list(BELOW), "app/api": list(BELOW)}
MAY_INCLUDE = {name: LIBRARIES[:i] for i, name in enumerate(LIBRARIES)} | {
    name: LIBRARIES + below for name, below in BELOW.items()}


def test_includes_point_one_way():
    includes = [(folder, file.name, name) for folder in MAY_INCLUDE for file in (ROOT / folder).rglob("*pp")
                for name in re.findall(r'#include "(.*pp)"', file.read_text())]
    assert len(includes) > 500
    assert [found for found in includes if not found[2].startswith((found[0], *MAY_INCLUDE[found[0]]))] == []


def test_no_view_holds_a_scene_that_it_could_change():
    views = {file.name: file.read_text() for file in (ROOT / "app/ui/views").iterdir()}
    assert len(views) > 30
    changeable = re.compile(r"(?<!const )\b(Scene|Source|Hall)[&*]|\.edit\(")
    assert [name for name, text in views.items() if changeable.search(text)] == []
