import json
import subprocess

import numpy as np
import pytest
import soundfile as sf
from harness import QUARTET, acousma, snr_db, stems_in, tone_scene


def test_a_quartet_splits_into_its_four_parts_and_renders_back_to_itself(tmp_path):
    acousma("separate", QUARTET, "-o", tmp_path)
    sources = json.loads((tmp_path / "scene.json").read_text())["sources"]
    assert [source["origin_azimuth"] for source in sources] == pytest.approx([24, 8, -7, -23], abs=0.5)
    mix = sf.read(QUARTET)[0]
    assert snr_db(mix, sum(stems_in(tmp_path))) > 90
    acousma("render", tmp_path / "scene.json", "-o", tmp_path / "out.wav", "--layout", "stereo")
    assert sf.info(tmp_path / "out.wav").subtype == "FLOAT"
    assert snr_db(mix, sf.read(tmp_path / "out.wav")[0]) > 90


@pytest.mark.parametrize("name", ["chanson é 歌.mp3", "a.m4a", "a.opus", "a.flac"])
def test_compressed_files_are_read_as_ffmpeg_reads_them(tmp_path, name):
    subprocess.run(["ffmpeg", "-v", "error", "-i", QUARTET, "-t", "4", tmp_path / name], check=True)
    subprocess.run(["ffmpeg", "-v", "error", "-i", tmp_path / name, "-c:a", "pcm_f32le", tmp_path / "b.wav"],
                   check=True)
    acousma("separate", tmp_path / name, "-o", tmp_path / "out", "--method", "live", "--sources", 3)
    assert len(stems_in(tmp_path / "out")) == 3
    heard = sf.read(tmp_path / "b.wav")[0][:4 * 44100 if name == "a.m4a" else None]  # it leaves AAC's padding on
    assert snr_db(heard, sum(stems_in(tmp_path / "out"))) > 60


def test_an_m4a_that_has_lost_its_index_gives_one_line_and_leaves_the_output_alone(tmp_path):
    cut = tmp_path / "a.m4a"
    subprocess.run(["ffmpeg", "-v", "error", "-i", QUARTET, "-t", "8", cut], check=True)
    cut.write_bytes(cut.read_bytes()[:cut.stat().st_size // 2])
    message = acousma("separate", cut, "-o", tmp_path / "out", status=1).stderr
    assert message.count("\n") == 1 and str(cut) in message and "damaged" in message
    assert list(tmp_path.iterdir()) == [cut]


def test_mono_is_one_source_and_says_why(tmp_path):
    tone_scene(tmp_path, 1)
    assert "mono" in acousma("separate", tmp_path / "tone.wav", "-o", tmp_path / "out").stderr
    assert len(stems_in(tmp_path / "out")) == 1


@pytest.mark.parametrize("arguments", ["separate", "separate a -o b --sources 0", "separate a -o b --method x",
                                       "render a", "render a -o b --panner x", "play", "--nonsense", "a devices"])
def test_wrong_usage_is_status_2(arguments):
    done = acousma(*arguments.split(), status=2)
    assert done.stderr and not done.stdout


def test_without_a_display_or_a_device_it_says_so(tmp_path):
    assert "no display" in acousma(status=1).stderr
    assert "no audio output device" in acousma("play", tone_scene(tmp_path, 1), "--device", "system", status=1).stderr


@pytest.mark.parametrize("layout, azimuth, probed, channel", [
    ("5.1", 110, "5.1", "BL"), ("7.1", -90, "7.1", "SR"), ("7.1", 135, "7.1", "BL"),
    ("7.1.4", 90, "12 channels (FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR+TBL+TBR)", "SL")])
def test_surround_files_name_their_channels_as_ffmpeg_reads_them(tmp_path, layout, azimuth, probed, channel):
    acousma("render", tone_scene(tmp_path, 1, azimuth=azimuth), "-o", tmp_path / "out.wav", "--layout", layout)
    assert probed_layout(tmp_path / "out.wav") in (probed, layout)
    subprocess.run(["ffmpeg", "-v", "error", "-i", tmp_path / "out.wav", "-af", f"pan=mono|c0={channel}",
                    tmp_path / "one.wav"], check=True)
    assert snr_db(sf.read(tmp_path / "tone.wav")[0], sf.read(tmp_path / "one.wav")[0]) > 60


def probed_layout(file):
    return subprocess.check_output(["ffprobe", "-v", "error", "-show_entries", "stream=channel_layout", "-of",
                                    "default=nw=1:nk=1", file], text=True).strip()


def test_a_ring_of_eight_is_not_taken_for_7_1(tmp_path):
    acousma("render", tone_scene(tmp_path, 1), "-o", tmp_path / "out.wav", "--layout", "ring8")
    assert probed_layout(tmp_path / "out.wav") == "unknown"


def test_no_command_overwrites_its_input(tmp_path):
    scene = tone_scene(tmp_path, 1)
    sf.write(tmp_path / "1.wav", np.ones((100, 2)) / 2, 44100)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert "also an input" in acousma("render", scene, "-o", tmp_path / "tone.wav", status=1).stderr
    assert "also an input" in acousma("separate", tmp_path / "1.wav", "-o", tmp_path, status=1).stderr
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
