import json
import re
import subprocess

import jsonschema
import pytest
import soundfile as sf
from harness import BUILD, QUARTET, ROOT, acousma, snr_db, tone_scene


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    subprocess.run(["cmake", "--install", BUILD, "--prefix", folder], check=True, capture_output=True)
    return folder


def test_the_installed_program_finds_its_demo(prefix, open_window):
    assert open_window(program=prefix / "bin/acousma").source(4) is not None


def test_an_outside_program_builds_on_the_installed_libraries(prefix, tmp_path):
    subprocess.run(["cmake", "-G", "Ninja", "-S", ROOT / "tests/outside", "-B", tmp_path,
                    f"-DCMAKE_PREFIX_PATH={prefix}"], check=True)
    subprocess.run(["cmake", "--build", tmp_path], check=True)
    said = subprocess.check_output([tmp_path / "outside", QUARTET], cwd=tmp_path, text=True)
    assert list(map(float, said.split())) == pytest.approx([24, 8, -7, -23], abs=0.5)
    acousma("render", tmp_path / "scene.json", "-o", tmp_path / "command.wav", "--layout", "ring8")
    ring = sf.read(tmp_path / "ring.wav")[0]
    assert ring.std(0).argmax() == 4 and snr_db(ring, sf.read(tmp_path / "command.wav")[0]) > 90


def test_installed_headers_include_only_each_other(prefix):
    headers = list((prefix / "include/acousma").rglob("*.hpp"))
    included = {name for header in headers for name in re.findall(r'#include "(.*hpp)"', header.read_text())}
    assert len(headers) > 100 and [name for name in included if not (prefix / "include/acousma" / name).exists()] == []


def test_every_command_has_an_example_and_is_in_the_man_page(prefix):
    page = (prefix / "share/man/man1/acousma.1").read_text()
    listing = acousma("--help").stdout.split("Subcommands:\n")[1].split("\n\n")[0]
    commands = [line.split()[0] for line in listing.splitlines()]
    assert len(commands) > 10
    for command in commands:
        assert "Example:" in acousma(command, "--help").stdout and f" {command}" in page


def test_the_schemas_describe_what_is_kept_and_what_is_written(prefix, tmp_path):
    schemas = {file.name.split(".")[0]: json.loads(file.read_text())
               for file in (prefix / "share/acousma/schemas").iterdir()}
    for name in ("scene", "layout", "calibration"):
        jsonschema.validate(json.loads((ROOT / f"tests/fixtures/version-1/{name}.json").read_text()), schemas[name])
    jsonschema.validate(json.loads((ROOT / "tests/fixtures/version-2/scene.json").read_text()), schemas["scene"])
    acousma("separate", tone_scene(tmp_path, 1).with_name("tone.wav"), "-o", tmp_path / "out")
    written = {"scene": ("sources", json.loads((tmp_path / "out/scene.json").read_text())),
               "layout": ("speakers", json.loads(acousma("layout", "5.1").stdout))}
    for name, (key, document) in written.items():
        jsonschema.validate(document, schemas[name])
        known = schemas[name]["properties"]
        assert set(document) <= set(known) and set(document[key][0]) <= set(known[key]["items"]["properties"])
