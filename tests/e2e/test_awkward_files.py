"""Files as recorders, streams and downloads leave them. FFmpeg's own program makes them, from known tones."""
import json
import struct
import subprocess

import numpy as np
import pytest
import soundfile as sf
from harness import acousma, tone_scene

RATE = 48000


def encoded(file, *options, tones="500|800", layout="stereo", rate=RATE):
    """Three seconds, with a tone in each channel. The first channel's falls silent after 2.5 s."""
    waves = [f"0.1*sin(2*PI*{hz}*t)" for hz in tones.split("|")]
    waves[0] += "*lt(t\\,2.5)"
    source = f"aevalsrc={'|'.join(waves)}:c={layout}:s={rate}:d=3"
    subprocess.run(["ffmpeg", "-v", "error", "-y", "-f", "lavfi", "-i", source, *options, file], check=True)
    return file.read_bytes()


def read(file):
    said = acousma("separate", file, "-o", file.parent, "--sources", 1, "--method", "histogram").stderr
    return *sf.read(file.parent / json.loads((file.parent / "scene.json").read_text())["sources"][0]["file"]), said


def sides_of(sound, hz, rate=RATE):
    return np.abs(np.exp(2j * np.pi * hz * np.arange(len(sound)) / rate) @ sound) * 20 / len(sound)


@pytest.mark.parametrize("name, layout", [("a.ogg", "5.1"), ("a.opus", "5.1"), ("a.flac", "5.1"), ("a.flac", "5.0")])
def test_surround_is_folded_to_the_right_sides(tmp_path, name, layout):
    encoded(tmp_path / name, tones="300|400|500|" + "60|" * (layout == "5.1") + "700|900", layout=layout)
    sound = read(tmp_path / name)[0][:2 * RATE]
    assert np.array([sides_of(sound, hz) for hz in (300, 400, 500, 700, 900)]) == pytest.approx(
        np.array([[1, 0], [0, 1], [0.71, 0.71], [0.71, 0], [0, 0.71]]), abs=0.06)


@pytest.mark.parametrize("name", ["a.ogg", "a.mp3"])
def test_a_stream_that_gains_a_channel_and_a_rate_comes_out_whole(tmp_path, name):
    file = tmp_path / name
    options = ["-write_xing", "0"] * (name == "a.mp3")
    file.write_bytes(encoded(file, *options, tones="500", layout="mono", rate=32000) + encoded(file, *options))
    sound, rate, said = read(file)
    assert rate == RATE and len(sound) / rate == pytest.approx(6, abs=0.12) and "missing" not in said
    assert sides_of(sound[4 * RATE:5 * RATE], 800) == pytest.approx([0, 1], abs=0.06)


@pytest.mark.parametrize("size", [0, 4 * RATE, 12 * RATE + 4000])
def test_a_wav_is_read_to_its_end_whatever_its_header_says(tmp_path, size):
    data = encoded(file := tmp_path / "a.wav")
    at = data.index(b"data") + 4
    file.write_bytes(data[:at] + struct.pack("<I", size) + data[at + 4:])
    assert len(read(file)[0]) == 3 * RATE


@pytest.mark.parametrize("name, options", [("a.flac", []), ("a.mp3", []), ("a.ogg", ["-page_duration", "100000"])])
def test_what_follows_a_hole_stays_at_its_true_time(tmp_path, name, options):
    data = encoded(file := tmp_path / name, *options)
    first, end = len(data) * 11 // 20, len(data) * 15 // 20
    file.write_bytes(data[:first] + bytes(end - first) + data[end:])
    sound, _, said = read(file)
    assert np.flatnonzero(np.abs(sound[:, 0]) > 0.05)[-1] / RATE == pytest.approx(2.5, abs=0.06)
    assert "is missing" in said


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.mp3", "a.opus"])
def test_a_file_that_is_cut_short_gives_what_it_has(tmp_path, name):
    data = encoded(file := tmp_path / name)
    file.write_bytes(data[:len(data) * 4 // 5])
    sound, _, said = read(file)
    assert 1.9 < len(sound) / RATE < 2.6 and "cut short" in said


def test_a_scene_says_once_that_one_of_its_sounds_is_cut_short(tmp_path):
    data = encoded(file := tmp_path / "a.wav")
    file.write_bytes(data[:len(data) // 4])
    (tmp_path / "scene.json").write_text(json.dumps({"version": 1, "sources": [{"file": "a.wav"}] * 2}))
    for command, output in [("render", "out.wav"), ("notes", "out.csv")]:
        said = acousma(command, tmp_path / "scene.json", "-o", tmp_path / output).stderr
        assert said.count("cut short") == 1 and "a.wav" in said


def test_a_video_opens_by_its_sound_track_without_the_padding_or_says_that_it_has_none(tmp_path):
    picture = ["-f", "lavfi", "-i", "color=s=32x32:d=3", "-c:v", "mpeg4"]
    encoded(tmp_path / "a.mp4", *picture)
    sound, _, said = read(tmp_path / "a.mp4")
    assert len(sound) == 3 * RATE and said == ""
    encoded(tmp_path / "mute.mp4", *picture, "-an")
    assert "no sound track" in acousma("separate", tmp_path / "mute.mp4", "-o", tmp_path, status=1).stderr


@pytest.mark.parametrize("layout, marked", [("ring8", True), ("7.1", False)])
def test_a_ring_in_flac_is_marked_as_no_surround_set(tmp_path, layout, marked):
    acousma("render", tone_scene(tmp_path, 1), "-o", tmp_path / "out.flac", "--layout", layout)
    assert (b"WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x0" in (tmp_path / "out.flac").read_bytes()) == marked
    assert sf.info(tmp_path / "out.flac").channels == 8
