"""Mixes in the forms that others play, as FFmpeg reads and measures them."""
import json
import re
import subprocess

import numpy as np
import pytest
import soundfile as sf
from harness import acousma, band, ffmpeg, probed, sine, snr_db, tags_of, tone_scene, write_song

AZIMUTHS = {"5.1": {0: 30, 1: -30, 2: 0, 4: 110, 5: -110}, "quad": {0: 45, 1: -45, 2: 135, 3: -135}}


def scene_of(folder, sounds, **keys):
    """`sounds` are pairs of samples and a source's keys."""
    for number, (sound, _) in enumerate(sounds):
        sf.write(folder / f"{number}.wav", sound, 44100, "FLOAT")
    sources = [{"file": f"{number}.wav", **source} for number, (_, source) in enumerate(sounds)]
    (folder / "scene.json").write_text(json.dumps({"version": 2, "sources": sources, **keys}))
    return folder / "scene.json"


def decoded(file, *options):
    ffmpeg("-i", file, *options, "-c:a", "pcm_f32le", file.with_name("decoded.wav"))
    return sf.read(file.with_name("decoded.wav"), always_2d=True)


def loudness_of(file):
    """LUFS and dBTP."""
    words = ["ffmpeg", "-nostats", "-i", file, "-af", "ebur128=peak=true:framelog=verbose", "-f", "null", "-"]
    said = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    return [float(re.findall(name + r":\s+(\S+)", said)[-1]) for name in (" I", "Peak")]


def band_scene(folder):
    return scene_of(folder, [(sound, {"azimuth": 100 * k}) for k, sound in enumerate(band().values())])


@pytest.mark.parametrize("name, codec, layout", [("out.ac3", "ac3", "5.1"), ("out.eac3", "eac3", "5.1"),
                                                 ("out.m4a", "aac", "5.1"), ("out.m4a", "aac", "quad"),
                                                 ("out.ac3", "ac3", "quad")])
def test_each_loudspeaker_keeps_its_channel_in_a_coded_file(tmp_path, name, codec, layout):
    places = AZIMUTHS[layout]
    scene = scene_of(tmp_path, [(sine(300 + 200 * c), {"azimuth": azimuth}) for c, azimuth in places.items()])
    acousma("render", scene, "--layout", layout, "--rate", 48000, "-o", tmp_path / name)
    sound, rate = decoded(tmp_path / name)
    assert probed(tmp_path / name)["streams"][0]["codec_name"] == codec and rate == 48000
    assert 1 <= len(sound) / rate < 1.06
    levels = np.abs(np.fft.rfft(sound[12000:36000], axis=0)) / 12000
    for c in places:
        assert levels[150 + 100 * c] == pytest.approx(0.1 * np.eye(sound.shape[1])[c], abs=0.005)


def test_aac_has_the_tags_and_no_lead_in(tmp_path):
    sound = sum(band(2).values())
    acousma("render", scene_of(tmp_path, [(sound, {"azimuth": 30})], title="Harbour", artist="The Tides"),
            "--layout", "stereo", "-o", tmp_path / "out.m4a")
    assert snr_db(sound, decoded(tmp_path / "out.m4a")[0][:len(sound), 0]) > 15
    assert tags_of(tmp_path / "out.m4a").items() >= {"title": "Harbour (Remix)", "artist": "The Tides"}.items()


def test_the_rate_and_the_bits_are_as_asked(tmp_path):
    acousma("render", tone_scene(tmp_path, 1), "--layout", "stereo", "--rate", 96000, "--bits", 16, "-o",
            tmp_path / "out.flac")
    told = sf.info(tmp_path / "out.flac")
    assert (told.samplerate, told.subtype, told.frames) == (96000, "PCM_16", 96000)
    assert np.abs(np.fft.rfft(sf.read(tmp_path / "out.flac")[0][:, 0])).argmax() == 500


def test_split_files_are_the_channels_of_the_whole(tmp_path):
    scene = band_scene(tmp_path)
    acousma("render", scene, "--layout", "5.1", "-o", tmp_path / "whole.wav")
    acousma("render", scene, "--layout", "5.1", "--split", "-o", tmp_path / "feeds")
    files = sorted((tmp_path / "feeds").iterdir())
    assert [file.name for file in files[:4]] == ["01 Left.wav", "02 Right.wav", "03 Centre.wav", "04 LFE.wav"]
    assert np.array_equal(np.stack([sf.read(file)[0] for file in files], 1), sf.read(tmp_path / "whole.wav")[0])


@pytest.mark.parametrize("name, options, advice", [
    ("out.ac3", ["--layout", "7.1"], ".m4a"), ("out.m4a", ["--layout", "ring16"], ".wav"),
    ("out.ac3", ["--rate", 96000], "48000"), ("out.opus", ["--rate", 44100], "48000"),
    ("out.m4a", ["--bits", 16], ".flac"), ("out.mkv", [], ".m4a"), ("out.flac", ["--layout", "adm"], ".wav"),
    ("out.wav", ["--layout", "adm", "--loudness", -23], "5.1"), ("out.wav", ["--codec", "aac"], ".mkv")])
def test_what_a_format_cannot_hold_is_refused_before_the_input_is_read(tmp_path, name, options, advice):
    (tmp_path / "song.wav").write_bytes(b"not a sound")
    said = acousma("render", tmp_path / "song.wav", "-o", tmp_path / name, *options, status=1).stderr
    assert advice in said and "song.wav" not in said
    assert [file.name for file in tmp_path.iterdir()] == ["song.wav"]


@pytest.mark.parametrize("name, layout, lufs", [("out.wav", "headphones", -23), ("out.flac", "stereo", -9),
                                                ("out.mp3", "stereo", -11), ("out.opus", "stereo", -12),
                                                ("out.m4a", "5.1", -14), ("out.ac3", "5.1", -16)])
def test_a_loudness_is_met_under_the_ceiling(tmp_path, name, layout, lufs):
    acousma("render", band_scene(tmp_path), "--layout", layout, "--loudness", lufs, "-o", tmp_path / name)
    reached, peak = loudness_of(tmp_path / name)
    assert reached == pytest.approx(lufs, abs=0.3) and peak <= -1


def test_the_loudness_that_is_told_is_that_of_the_file(tmp_path):
    said = acousma("render", band_scene(tmp_path), "--layout", "5.1", "-o", tmp_path / "out.wav").stdout
    told = re.search(r"loudness: (\S+) LUFS, true peak (\S+) dBTP", said).groups()
    assert list(map(float, told)) == pytest.approx(loudness_of(tmp_path / "out.wav"), abs=0.15)


def test_a_peak_between_the_samples_is_found(tmp_path):
    """EBU Tech 3341, case 16: a quarter of the rate, sampled at 45 degrees."""
    tone = 0.5 * np.sin(np.pi / 2 * np.arange(44100) + np.pi / 4) * np.hanning(44100) ** 0.1
    said = acousma("render", scene_of(tmp_path, [(tone, {"azimuth": 30})]), "--layout", "stereo", "-o",
                   tmp_path / "out.wav").stdout
    assert float(re.search(r"true peak (\S+)", said)[1]) == pytest.approx(-6, abs=0.2)


def test_silence_takes_no_loudness(tmp_path):
    scene = tone_scene(tmp_path, 1, mute=True)
    assert "silent" in acousma("render", scene, "--loudness", -14, "-o", tmp_path / "out.wav", status=1).stderr
    assert not (tmp_path / "out.wav").exists()


def packets(file, stream):
    """The time and the checksum of each."""
    words = ["ffprobe", "-v", "error", "-select_streams", stream, "-show_packets", "-show_data_hash", "CRC32", "-of",
             "json", file]
    found = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["packets"]
    return [float(packet["pts_time"]) for packet in found], [packet["data_hash"] for packet in found]


def burst_after_picture(file, track):
    """Seconds from the first picture to the start of a burst, as a player would time them."""
    sound, rate = decoded(file, "-copyts", "-map", f"0:a:{track}", "-af", "aresample=first_pts=0:min_hard_comp=0")
    level = np.abs(sound).sum(1)
    return (level > level.max() / 3).argmax() / rate - min(packets(file, "v")[0])


@pytest.mark.parametrize("given, late, made, options", [
    ("in.mp4", 0, "out.mp4", []), ("in.mkv", 0.4, "out.mkv", []), ("in.mkv", -0.3, "out.mp4", ["--codec", "eac3"]),
    ("in.mp4", 0.4, "out.mkv", ["--codec", "ac3"]), ("in.mp4", 0, "out.mkv", ["--codec", "aac"])])
def test_a_video_keeps_its_picture_and_its_old_sound_and_the_new_is_in_step(tmp_path, given, late, made, options):
    burst = np.pad(np.random.default_rng(1).normal(0, 0.1, 4410), (44100, 39690))
    write_song(tmp_path / "sound.wav", np.outer(burst, [1, 0.5]))
    ffmpeg("-itsoffset", max(-late, 0), "-f", "lavfi", "-i", "testsrc=d=2:s=96x64", "-itsoffset", max(late, 0), "-i",
           tmp_path / "sound.wav", "-vsync", "passthrough", "-c:v", "libx264", "-bf", 2, "-c:a", "aac",
           tmp_path / given)
    acousma("render", tmp_path / given, "--layout", "5.1", "-o", tmp_path / made, *options)
    _, new, old = probed(tmp_path / made)["streams"]
    assert [(track["channels"], track["disposition"]["default"]) for track in (new, old)] == [(6, 1), (2, 0)]
    assert packets(tmp_path / made, "v")[1] == packets(tmp_path / given, "v")[1]
    assert packets(tmp_path / made, "a:1")[1] == packets(tmp_path / given, "a")[1]
    wanted = burst_after_picture(tmp_path / given, 0)
    assert wanted == pytest.approx(1 + late, abs=0.03)
    assert [burst_after_picture(tmp_path / made, track) for track in (0, 1)] == pytest.approx([wanted] * 2, abs=0.003)
