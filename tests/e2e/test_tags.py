"""Tags are passed on. FFmpeg writes those that go in, and reads those that come out."""
import json
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile as sf
from harness import acousma, band, ffmpeg, probed, sine, snr_db, sources_in, tags_of

TAGS = {"artist": "Ångström Щука", "album": "春", "track": "3", "date": "1999", "genre": "Folk",
        "lyrics": "Höfn í þoku\nog sól"}


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tagged(name, sound=np.column_stack([sine(300), sine(400)]), picture="color=red:s=64x64"):
    sf.write("plain.wav", sound, 44100)
    ffmpeg("-f", "lavfi", "-i", picture, "-frames:v", 1, "cover.png")
    cover = ["-attach", "cover.png", "-metadata:s:t", "mimetype=image/png"] if name.endswith(".mka") else [
        "-i", "cover.png", "-map", 0, "-map", 1, "-c:v", "copy", "-disposition:v", "attached_pic"]
    fields = TAGS | {"title": "Höfn", "replaygain_track_gain": "-7 dB"}
    ffmpeg("-i", "plain.wav", *cover, *(word for key in fields for word in ("-metadata", f"{key}={fields[key]}")), name)
    return name


def check_tags(file, title):
    found = {key.split("-")[0].replace("ilyc", "lyrics"): text for key, text in tags_of(file).items()}
    assert {key: found.get(key) for key in TAGS} == TAGS and found["title"] == title
    assert "replaygain_track_gain" not in found
    cover = subprocess.run(["ffmpeg", "-v", "error", "-i", file, "-map", "0:v", "-c", "copy", "-f", "image2", "-"],
                           capture_output=True).stdout
    assert cover == Path("cover.png").read_bytes()


@pytest.mark.parametrize("given, made", [("flac", "mp3"), ("mp3", "flac"), ("m4a", "opus"), ("mka", "wav")])
def test_stems_and_a_render_of_their_scene_carry_the_records_tags(given, made):
    acousma("separate", tagged(f"song.{given}"), "-o", "out", "--format", made, "--sources", 2, "--method", "histogram")
    for source in sources_in(Path("out")):
        check_tags(f"out/{source['file']}", f"Höfn ({source['name']})")
    for scene in ("out/scene.json", "out"):
        acousma("render", scene, "-o", "mix.aiff")
        check_tags("mix.aiff", "Höfn (Remix)")
    acousma("repair", f"song.{given}", "-o", f"mended.{made}", "--gap", "0.5:0.51")
    check_tags(f"mended.{made}", "Höfn (Repaired)")


def test_a_render_without_its_singer_says_so():
    acousma("separate", tagged("song.flac", np.outer(sum(band(3).values()), [1, 1])), "-o", "out")
    scene = json.loads(Path("out/scene.json").read_text())
    for source in scene["sources"]:
        source["mute"] = source.get("part") == "lead"
    Path("out/mine.json").write_text(json.dumps(scene))
    acousma("render", "out/mine.json", "-o", "mix.mp3")
    check_tags("mix.mp3", "Höfn (Karaoke)")


def test_tags_change_no_sample_and_no_channel():
    for name in (tagged("song.flac"), "plain.wav"):
        acousma("render", name, "-o", f"from {name}.flac", "--layout", "5.1")
    assert snr_db(sf.read("from plain.wav.flac")[0], sf.read("from song.flac.flac")[0]) > 200
    assert probed("from song.flac.flac")["streams"][0]["channel_layout"] == "5.1"
    assert "title" not in tags_of("from plain.wav.flac")


def test_a_broadcast_wavs_time_reference_is_kept():
    sf.write("plain.wav", np.column_stack([sine(300), sine(400)]), 44100)
    late_evening = 23 * 3600 * 192000 + 1  # past 32 bits
    ffmpeg("-i", "plain.wav", "-ar", 192000, "-write_bext", 1, "-metadata", f"time_reference={late_evening}",
           "take.wav")
    acousma("separate", "take.wav", "-o", "out", "--method", "histogram")
    acousma("render", "out/scene.json", "-o", "part.wav", "--from", 0.5)
    acousma("repair", "take.wav", "-o", "mended.wav", "--gap", "0.5:0.51")
    made = ("out/1.wav", "part.wav", "mended.wav")
    assert [int(tags_of(file)["time_reference"]) - late_evening for file in made] == [0, 96000, 0]


def test_a_disk_that_has_room_for_the_sound_but_not_the_cover_leaves_no_file():
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))

    tagged("song.flac", picture="color=s=800x800,noise=alls=100")
    assert Path("cover.png").stat().st_size > 500_000
    for name in ("mended.mp3", "mended.flac", "mended.wav"):
        said = acousma("repair", "song.flac", "-o", name, "--gap", "0.5:0.51", status=1, preexec_fn=limit).stderr
        assert "tags cannot be written" in said and not Path(name).exists()
