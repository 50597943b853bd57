"""No accident costs the user a file: after any of them, a command's outputs are all old or all new, and whole."""
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
import soundfile as sf
from harness import ACOUSMA, ROOT, acousma, band, sources_in, wait_for

QUICK = "--method histogram"
COMMANDS = [
    f"separate in/duo.wav -o out {QUICK}", f"separate in/duo.wav -o out {QUICK} --format flac",
    *(f"render in/scene.json -o out/a.{ending}" for ending in ("wav", "flac", "aiff", "mp3", "opus")),
    "render in/scene.json -o out/a.wav --layout ring8", "layout 5.1 -o out/a.json",
    "partials in/note.wav -o out/a.sdif --residual out/r.wav",
    "partials in/note.wav -o out/a.txt --inform in/note.wav --side out/key",
    "synth in/note.sdif -o out/a.flac", "resynth in/short.wav -o out/a.mp3", "modes in/note.wav -o out/a.wav",
    "noise in/note.wav -o out/a.wav", "picture in/hiss.wav --hide in/a.pgm -o out/a.flac",
    "picture in/marked.flac -o out/a.png", "repair in/duo.wav --gap 0.5:0.51 -o out/a.flac",
    "notes in/note.wav -o out/a.csv", "mix in/note.wav in/duo.wav -o out/a.flac --side out/key",
    "calibrate signal --speakers 2 -o out/a.wav",
    "calibrate analyse --session in/kept/calibration.json -o out/a.json --responses out"]
SIGNALS = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL]


def duo(seconds, swapped=False):
    lead, bass, _ = band(seconds).values()
    return np.outer(lead, [1, 0.2] if swapped else [0.2, 1]) + np.outer(bass, [0.2, 1] if swapped else [1, 0.2])


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("in")
    sf.write(folder / "duo.wav", duo(1), 44100, "FLOAT")
    sf.write(folder / "note.wav", band(1)["Bass"], 44100, "FLOAT")
    sf.write(folder / "short.wav", band(1)["Bass"][:8000], 44100, "FLOAT")
    sf.write(folder / "hiss.wav", np.random.default_rng(1).normal(0, 0.1, 6 * 44100), 44100, "FLOAT")
    (folder / "scene.json").write_text('{"version": 1, "sources": [{"file": "duo.wav", "azimuth": 40}]}')
    (folder / "a.pgm").write_bytes(b"P5 8 8 255\n" + bytes(range(0, 256, 4)))
    shutil.copytree(ROOT / "tests/fixtures/version-1", folder / "kept")
    acousma("partials", folder / "note.wav", "-o", folder / "note.sdif")
    acousma("picture", folder / "hiss.wav", "--hide", folder / "a.pgm", "-o", folder / "marked.flac")
    return folder


@pytest.fixture
def out(inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").symlink_to(inputs)
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def files_in(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def sizes_of(files):
    """An Ogg stream's serial number is random, so new files are told by their lengths."""
    return {name: len(content) for name, content in files.items()}


def start(*words, **options):
    def as_in_a_terminal():
        for number in SIGNALS[:3]:
            signal.signal(number, signal.SIG_DFL)
    return subprocess.Popen([ACOUSMA, *words], stdout=subprocess.DEVNULL, preexec_fn=as_in_a_terminal, **options)


@pytest.mark.parametrize("command", COMMANDS)
def test_through_a_full_disk_and_any_signal_the_outputs_are_old_or_new_and_whole(out, command):
    draw, words = random.Random(command), command.split() + ["--force"] * command.startswith("separate")
    foreign = {"notes.txt": b"mine", "9.wav": b"mine", ".hidden": b"mine"}
    for name, content in foreign.items():
        (out / name).write_bytes(content)
    began = time.monotonic()
    acousma(*words)
    seconds, new = time.monotonic() - began, files_in(out)
    assert foreign.items() < new.items()
    # A session's takes are never replaced: a new one gets another name.
    old = {name: b"old" for name in new if "-takes/" not in name} | foreign

    def make_old():
        for take in out.glob("*-takes/*"):
            take.unlink()
        for name, content in old.items():
            (out / name).write_bytes(content)

    make_old()
    largest = max(map(len, new.values()))
    for room in (0, 40, largest - 1, max(largest - 999, 1), *(draw.randrange(largest) for _ in range(3))):
        said = acousma(*words, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
        assert files_in(out) == old and "too large" in said.stderr, room
    for number in SIGNALS:
        with start(*words) as process:
            time.sleep(draw.uniform(0.3, 1) * seconds)
            process.send_signal(number)
        left = files_in(out)
        assert process.returncode in (-number, 0)
        if number == signal.SIGKILL:  # which may come between two renamings
            assert all(left[name] == old[name] or len(left[name]) == len(new[name]) for name in old)
        else:
            assert (left == old and process.returncode != 0) or sizes_of(left) == sizes_of(new)
        make_old()


@pytest.mark.parametrize("command", ["noise long.wav -o out/a.wav", "repair long.wav --gap 1:1.01 -o out/a.mp3",
                                     "picture long.wav --hide in/a.pgm -o out/a.flac", "separate long.wav -o out"])
def test_long_work_ends_by_the_signal_and_writes_nothing(out, command):
    sf.write("long.wav", np.random.default_rng(1).integers(-999, 999, (600 * 44100, 2), np.int16), 44100)
    with start(*command.split()) as process:
        wait_for(lambda: "long.wav" in subprocess.getoutput(f"ls -l /proc/{process.pid}/fd")
                 or int(open(f"/proc/{process.pid}/io").read().split()[1]) > 1e7, "the work to begin")
        process.send_signal(signal.SIGINT)
    assert process.returncode == -signal.SIGINT and not files_in(out)


def test_a_killed_separation_of_standard_input_leaves_nothing(out, private_home):
    with start("separate", "-", "-o", "out", stdin=subprocess.PIPE) as process:
        process.stdin.write(bytes(1 << 20))
        process.stdin.flush()
        process.kill()
    assert list(files_in(private_home)) == ["acousma/settings.json"]


def test_hidden_files_that_a_killed_run_has_left_are_cleared(out):
    with subprocess.Popen(["true"]) as gone:
        pass
    for process in (gone.pid, os.getpid()):
        (out / f".acousma-{process}-0.part").write_text("scrap")
    acousma("layout", "5.1", "-o", "out/a.json")
    assert set(files_in(out)) == {"a.json", f".acousma-{os.getpid()}-0.part"}


@pytest.mark.parametrize("name, options", [("1.wav", QUICK), ("2.wav", QUICK), ("scene.json", QUICK),
                                           ("Bass.flac", "--two-stems bass --format flac")])
def test_separate_replaces_a_foreign_file_only_by_force(out, name, options):
    (out / name).write_text("mine")
    command = f"separate in/duo.wav -o out {options}".split()
    assert "--force" in acousma(*command, status=1).stderr and files_in(out) == {name: b"mine"}
    acousma(*command, "--force")
    assert files_in(out)[name] != b"mine"


@pytest.mark.parametrize("with_record", [True, False], ids=["this release", "an earlier one"])
def test_separate_replaces_and_removes_its_own_files_but_not_a_mix(out, with_record):
    def separate(count, status=0, **changes):
        if (out / "scene.json").exists():
            scene = json.loads((out / "scene.json").read_text())
            scene["sources"][0] |= changes
            (out / "scene.json").write_text(json.dumps(scene if with_record else scene | {"separated": None}))
        acousma(*f"separate in/duo.wav -o out {QUICK} --sources {count}".split(), status=status)

    separate(3)
    separate(2)
    assert set(files_in(out)) == {"1.wav", "2.wav", "scene.json"}
    separate(1, status=1, gain_db=-6)
    assert len(files_in(out)) == 3 and sources_in(out)[0]["gain_db"] == -6


def test_a_stem_that_the_user_has_edited_is_neither_replaced_nor_removed(out):
    acousma(*f"separate in/duo.wav -o out {QUICK} --sources 3".split())
    edited = bytearray((out / "3.wav").read_bytes())
    edited[99999] ^= 1
    (out / "3.wav").write_bytes(edited)
    acousma(*f"separate in/duo.wav -o out {QUICK} --sources 3".split(), status=1)
    acousma(*f"separate in/duo.wav -o out {QUICK} --sources 2".split())
    assert (out / "3.wav").read_bytes() == edited


def test_the_users_own_stems_in_a_scene_stay_even_by_force(out):
    shutil.copy("in/duo.wav", "out/vocals.wav")
    (out / "scene.json").write_text('{"version": 1, "sources": [{"file": "vocals.wav", "origin_azimuth": 0}]}')
    acousma(*f"separate in/duo.wav -o out {QUICK}".split(), status=1)
    acousma(*f"separate in/duo.wav -o out {QUICK} --force".split())
    assert "vocals.wav" in files_in(out)


def test_in_a_batch_another_recording_of_the_same_name_gets_another_folder(out):
    for album in ("first", "second"):
        os.mkdir(album)
        sf.write(f"{album}/01.wav", duo(1, album == "first"), 44100)
    for album in ("first", "second", "first", "second"):
        acousma(*f"separate {album} -o out {QUICK}".split())
    assert sorted(os.listdir(out)) == ["01", "01 (2)"]


def test_responses_never_land_on_the_take_that_they_come_from(out):
    acousma("calibrate", "signal", "--speakers", 2, "-o", "probe.wav")
    probe, rate = sf.read("probe.wav")
    sf.write("out/output-02.wav", np.roll(probe, 300, 0) @ [[0.5, 0.3], [0.3, 0.5]], rate, "FLOAT")
    before = files_in(out)
    said = acousma(*"calibrate analyse --probe probe.wav out/output-02.wav -o out/a.json --responses out".split(),
                   status=1).stderr
    assert "also an input" in said and files_in(out) == before


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_permissions(out, mode):
    (out / "a.json").write_text("old")
    (out / "a.json").chmod(mode)
    acousma("layout", "5.1", "-o", "out/a.json")
    assert (out / "a.json").stat().st_mode & 0o777 == mode and files_in(out)["a.json"] != b"old"


def test_a_write_protected_file_is_refused(out):
    (out / "a.json").write_text("old")
    (out / "a.json").chmod(0o444)
    as_a_user = ["setpriv", "--bounding-set=-dac_override"] if os.getuid() == 0 else []
    if subprocess.run([*as_a_user, "test", "-w", "out/a.json"], capture_output=True).returncode == 0 or subprocess.run(
            [*as_a_user, "true"], capture_output=True).returncode != 0:
        pytest.skip("root cannot give up its right to write here")
    done = subprocess.run([*as_a_user, ACOUSMA, "layout", "5.1", "-o", "out/a.json"], capture_output=True, text=True)
    assert done.returncode == 1 and "denied" in done.stderr and files_in(out) == {"a.json": b"old"}


@pytest.mark.parametrize("complaint, command", [
    ("5,1", "render bad.wav -o out/a.wav --layout 5,1"), ("5,1", "play bad.wav --layout 5,1"),
    ("must end in", "render bad.wav -o out/a.wave"), ("two channels", "render bad.wav -o out/a.mp3 --layout 5.1"),
    ("must end in", "partials bad.wav -o out/a.sdif --residual out/r"), ("must end in", "mix bad.wav -o out/a"),
    ("a folder", "separate bad.wav -o bad.wav/stems"),
    *(("missing/a", f"{command} bad.wav -o missing/a.wav") for command in (
        "render", "partials", "synth", "resynth", "modes", "noise", "picture", "notes", "repair --gap=0:0.01"))])
def test_a_mistyped_output_is_refused_before_the_input_is_read(out, complaint, command):
    (out.parent / "bad.wav").write_text("no sound")
    assert complaint in acousma(*command.split(), status=1).stderr


@pytest.mark.parametrize("command", ["layout 5.1", "noise in/note.wav", "--help"])
def test_a_full_standard_output_is_a_failure(out, command):
    with open("/dev/full", "w") as full:
        assert subprocess.run([ACOUSMA, *command.split()], stdout=full, stderr=subprocess.DEVNULL).returncode == 1
