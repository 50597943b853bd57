"""Stems, layouts and habits that users bring from their other tools."""
import json
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import soundfile as sf
from harness import ACOUSMA, acousma, band, snr_db, sources_in, stems_in, tone_scene

QUICK = ("--method", "histogram", "--sources", 2)


def duet(file, level=0.2):
    t = np.arange(44100)[:, None] / 44100
    sound = level * (np.sin(2 * np.pi * 500 * t) * [1, 0.3] + np.sin(2 * np.pi * 1300 * t) * [0.3, 1])
    sf.write(file, sound, 44100, "FLOAT")
    return sound


def test_a_folder_is_separated_past_a_bad_file(tmp_path):
    (album := tmp_path / "album").mkdir()
    (album / "a.wav").write_text("no sound")
    sound = duet(album / "b.wav")
    said = acousma("separate", album, "-o", tmp_path / "out", *QUICK, status=1).stderr
    assert "a.wav" in said and "1 of 2" in said and snr_db(sound, sum(stems_in(tmp_path / "out/b"))) > 90


def test_standard_input_is_separated(tmp_path):
    sound = duet(tmp_path / "a.wav")
    subprocess.run([ACOUSMA, "separate", "-", "-o", tmp_path / "out", *map(str, QUICK)], check=True,
                   input=(tmp_path / "a.wav").read_bytes())
    assert snr_db(sound, sum(stems_in(tmp_path / "out"))) > 90
    assert "standard input: the file is empty" in acousma("separate", "-", "-o", tmp_path, input="", status=1).stderr


def test_named_stems_replace_the_earlier_ones_and_nothing_else_and_do_not_clip(tmp_path):
    sound = duet(tmp_path / "a.wav", 1.5)
    acousma("separate", tmp_path / "a.wav", "-o", tmp_path, *QUICK)
    (tmp_path / "3.wav").write_text("mine")
    acousma("separate", tmp_path / "a.wav", "-o", tmp_path, *QUICK, "--format", "flac")
    assert {file.name for file in tmp_path.iterdir()} == {
        "a.wav", "3.wav", "scene.json", "Left 17.flac", "Right 17.flac"}
    gain_db = json.loads((tmp_path / "scene.json").read_text())["gain_db"]
    assert snr_db(sound, sum(stems_in(tmp_path)) * 10 ** (gain_db / 20)) > 90


def test_two_stems_are_a_part_and_all_the_rest(tmp_path):
    parts = band(3)
    sf.write(tmp_path / "a.wav", np.outer(sum(parts.values()), [1, 1]), 44100, "FLOAT")
    acousma("separate", tmp_path / "a.wav", "-o", tmp_path, "--two-stems", "bass", "--format", "opus")
    assert [source["file"] for source in sources_in(tmp_path)] == ["Bass.opus", "Rest.opus"]
    bass, rest = (np.abs(np.fft.rfft(stem[:, 0], 3 * 48000)) ** 2 for stem in stems_in(tmp_path))
    assert bass[:900].sum() > 0.9 * bass.sum() and rest[900:].sum() > 0.4 * rest.sum()


def test_a_file_of_stems_opens_as_those_unless_blind(tmp_path):
    tracks = [word for hz in (100, 200, 300, 400, 500) for word in ("-f", "lavfi", "-i", f"sine={hz}:d=1")]
    maps = [word for k in range(5) for word in ("-map", str(k))]
    subprocess.run(["ffmpeg", "-v", "error", *tracks, *maps, "-ac", "2", file := tmp_path / "a.stem.mp4"], check=True)
    acousma("separate", file, "-o", tmp_path)
    pitches = [np.abs(np.fft.rfft(stem[:, 0], 44100)).argmax() for stem in stems_in(tmp_path)]
    assert dict(zip([source.get("part") for source in sources_in(tmp_path)], pitches)) == {
        "percussion": 200, "bass": 300, None: 400, "lead": 500}
    acousma("separate", file, "-o", tmp_path, "--blind", "--sources", 1)
    assert np.abs(np.fft.rfft(stems_in(tmp_path)[0][:, 0], 44100)).argmax() == 100


def test_a_recording_or_a_folder_of_stems_renders_with_each_sound_at_its_place(tmp_path):
    (stems := tmp_path / "stems").mkdir()
    sound = duet(tmp_path / "a.wav")
    sf.write(stems / "vocals.wav", np.outer(sound[:, 0], [1, 0]), 44100, "FLOAT")
    acousma("render", tmp_path / "a.wav", "-o", tmp_path / "out.wav")
    assert snr_db(sound, sf.read(tmp_path / "out.wav")[0]) > 90
    acousma("render", stems, "-o", tmp_path / "out.wav", "--layout", "5.1")
    energies = (sf.read(tmp_path / "out.wav")[0] ** 2).sum(0)
    assert energies[0] > 0.99 * energies.sum()


def test_partials_are_found_in_opposite_phase_and_read_from_utf16(tmp_path):
    sf.write(tmp_path / "a.wav", np.outer(0.3 * np.sin(np.arange(44100) * 0.1), [1, -1]), 44100, "FLOAT")
    acousma("partials", tmp_path / "a.wav", "-o", file := tmp_path / "a.txt")
    file.write_text(file.read_text(), "utf-16")
    acousma("synth", file, "-o", tmp_path / "out.wav")
    assert sf.read(tmp_path / "out.wav")[0][5000:40000].std() == pytest.approx(0.3 / np.sqrt(2), rel=0.05)


def speaker(channel, place, direct=0):
    return f'<SPEAKER SPEAKER_PATCH_ID="{channel}" DIRECT_OUT_ONLY="{direct}" CARTESIAN_POSITION="{place}"/>'


@pytest.mark.parametrize("text", [
    '<SpeakerSetup><Ring><Speaker Azimuth="270" Zenith="45" Radius="1.414" OutputPatch="7"/></Ring></SpeakerSetup>',
    '<SPEAKER_SETUP><SPEAKER_GROUP CARTESIAN_POSITION="(0, 0, 1)"><SPEAKER_GROUP CARTESIAN_POSITION="(-2, 1, 0)">'
    + speaker(7, "(1, -1, 0)") + "</SPEAKER_GROUP></SPEAKER_GROUP></SPEAKER_SETUP>",
    '{"GenericLayout": {"Elements": [{"Azimuth": 90, "Elevation": 45, "Radius": 1.414, "Channel": 7}]}}'])
def test_layouts_of_other_programs_put_a_loudspeaker_up_on_the_left(tmp_path, text):
    (tmp_path / "hall").write_text(text)
    found, = json.loads(acousma("layout", tmp_path / "hall").stdout)["speakers"]
    assert [found[key] for key in ("channel", "azimuth", "elevation", "distance")] == pytest.approx(
        [7, 90, 45, 1.414], abs=0.001)


def test_a_direct_out_is_silent_in_a_hall_of_two_hundred(tmp_path):
    ring = [speaker(k + 1, f"({np.sin(k / 31.9)}, {np.cos(k / 31.9)}, {k % 2 / 3})", int(k == 1)) for k in range(200)]
    (tmp_path / "hall.xml").write_text(f"<SPEAKER_SETUP>{''.join(ring)}</SPEAKER_SETUP>")
    said = acousma("render", tone_scene(tmp_path, 1, spread=0.5), "-o", tmp_path / "out.wav", "--layout",
                   tmp_path / "hall.xml").stderr
    energies = (sf.read(tmp_path / "out.wav")[0] ** 2).mean(0)
    assert "direct outs 2 stay silent" in said and energies[1] == 0 and energies.sum() == pytest.approx(0.045, rel=0.02)


def test_a_name_in_windows_1252_is_read(tmp_path):
    (tmp_path / "a.asd").write_text('<asdf><header><name>Salle Œdipe à Liège</name></header><reproduction_setup>'
                                    '<loudspeaker><position x="1" y="0"/></loudspeaker></reproduction_setup></asdf>',
                                    "cp1252")
    assert json.loads(acousma("layout", tmp_path / "a.asd").stdout)["name"] == "Salle Œdipe à Liège"


def test_a_sofa_file_whose_listener_faces_left_sounds_the_same_as_one_facing_ahead(tmp_path):
    kemar = Path("/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa")
    with netCDF4.Dataset(kemar) as old, netCDF4.Dataset(tmp_path / "turned.sofa", "w") as new:
        new.setncatts({key: old.getncattr(key) for key in old.ncattrs()})
        for name, dimension in old.dimensions.items():
            new.createDimension(name, len(dimension))
        for name, variable in old.variables.items():
            new.createVariable(name, "f8", variable.dimensions).setncatts(
                {key: variable.getncattr(key) for key in variable.ncattrs() if key != "_FillValue"})
            new[name][:] = variable[:]
        new["ListenerView"][:] = [[0, 1, 0]]
        new["SourcePosition"][:] = old["SourcePosition"][:] + [90, 0, 0]
    heard = []
    for head in (kemar, tmp_path / "turned.sofa"):
        acousma("render", tone_scene(tmp_path, 1, azimuth=40), "-o", tmp_path / "out.wav", "--hrtf", head)
        heard.append(sf.read(tmp_path / "out.wav")[0])
    assert snr_db(*heard) > 40
