"""Several songs in turn, mixes by part and the cache of stems, on the command line."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile as sf
from harness import ACOUSMA, DEMO, acousma, band, ffmpeg, sine, snr_db, sources_in, stems_in, wait_for, write_song


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rendered(*words, layout="stereo"):
    acousma("render", *words, "--layout", layout, "-o", "out.wav")
    return sf.read("out.wav")[0]


def entries(home):
    return sorted(scene.parent for scene in home.glob("acousma/stems/*/scene.json"))


def tones(folder, lengths, names, **tags):
    for k, (name, seconds) in enumerate(zip(names, lengths)):
        write_song(Path(folder, name), np.outer(sine(300 + 100 * k, seconds), [1, 1]),
                   **{key: texts[k] for key, texts in tags.items()})
    return folder


def test_a_song_cut_in_two_is_joined_to_the_sample_and_a_bad_file_is_skipped():
    whole = np.outer(sum(band(5).values()), [1, 0.8])
    write_song(Path("disc/Ein Stück.wav"), whole[:100003])
    write_song(Path("disc/b c.wav"), whole[100003:])
    Path("disc/bad.mp3").write_text("no sound")
    Path("list.m3u").write_bytes(b"#EXTM3U\r\n#EXTINF:2,One\r\ndisc\\Ein St\xfcck.wav\r\ndisc/bad.mp3\r\n\r\n"
                                 b"http://radio.invalid/live\r\n" + Path("disc/b c.wav").resolve().as_uri().encode())
    said = acousma("render", "list.m3u", "--layout", "stereo", "-o", "out.wav").stderr.splitlines()
    assert snr_db(whole, sf.read("out.wav")[0]) > 120
    assert len(said) == 2 and all(line.startswith("warning:") for line in said) and "bad.mp3" in said[1]


def test_a_join_is_as_smooth_when_the_songs_are_resampled():
    whole = np.outer(sine(700, 3), [1, 1])
    parts = [write_song(Path(f"{k}.wav"), part) for k, part in enumerate(np.split(whole, [30011, 77777]))]
    fast = write_song(Path("fast.wav"), np.zeros((4800, 2)), 48000)
    acousma("render", *parts, fast, "--layout", "stereo", "-o", "out.wav")
    assert snr_db(sine(700, 3, 48000)[2000:-2000], sf.read("out.wav")[0][2000:142000, 0]) > 80


@pytest.mark.parametrize("lengths, names, tags, in_turn", [
    ((1, 1, 1), ("c.flac", "b.flac", "a.flac"), {"tracknumber": ("1", "2", "10"), "album": "AAA"}, True),
    ((1, 2, 1.5), ("01 Drum Song.wav", "02 b.wav", "10 c.wav"), {"title": ("Drum Song", "B", "C")}, True),
    ((1, 2, 1.5), ("01 a.wav", "02 b.wav", "03 c.wav"), {}, True),
    ((1, 2, 1.5), ("vocals.wav", "drums.wav", "other.wav"), {}, False),
    ((1, 1, 1), ("a.flac", "b.flac", "c.flac"), {"title": ("S (X)", "S (Y)", "S (Z)"), "tracknumber": "333"}, False)])
def test_an_album_is_told_from_stems(lengths, names, tags, in_turn):
    sound = rendered(tones("folder", lengths, names, **tags))[:, 0]
    assert len(sound) == 44100 * (sum(lengths) if in_turn else max(lengths))
    if in_turn:
        assert snr_db(np.concatenate([sine(300 + 100 * k, s) for k, s in enumerate(lengths)]), sound) > 80


def test_a_mix_sets_each_part_as_a_scene_would(private_home):
    song = write_song(Path("song.wav"))
    acousma("separate", song, "-o", "parts")
    scene = json.loads(Path("parts/scene.json").read_text()) | {"gain_db": -2}
    parts = {"lead": {"gain_db": -6}, "percussion": {"azimuth": 180}, "guitar": {"mute": True}}
    for source in scene["sources"]:
        source |= parts.get(source.get("part"), {})
    Path("parts/mine.json").write_text(json.dumps(scene))
    (mix := private_home / "acousma/mixes/Evening.json").parent.mkdir()
    mix.write_text(json.dumps({"version": 1, "gain_db": -2, "parts": parts}))
    expected = rendered("parts/mine.json", layout="ring8")
    assert expected[:, 4].std() > 0.01
    for words in ((song, "--mix", mix), (song, "--mix", "Evening"), ("parts/scene.json", "--mix", mix)):
        assert snr_db(expected, rendered(*words, layout="ring8")) > 100


@pytest.mark.parametrize("text, complaint", [
    ('{"version": 1, "parts": {"vocals": {}}}', "is no part"),
    ('{"version": 1, "parts": {"lead": {"spread": 7}}}', '"spread"'),
    ('{"version": 2}', "newer"), ('{"version": 1, "sources": []}', "not a mix")])
def test_a_wrong_mix_is_refused_before_any_work(text, complaint):
    Path("mix.json").write_text(text)
    assert complaint in acousma("render", DEMO, "--mix", "mix.json", "-o", "out.wav", status=1).stderr


def test_replay_gain_is_an_option():
    ffmpeg("-i", write_song(Path("a.wav")), "-metadata", "replaygain_track_gain=-6.02 dB", "-metadata",
           "replaygain_album_gain=-12.04 dB", "a.flac")
    plain = rendered("a.flac").std()
    assert [rendered("a.flac", "--replay-gain", kind).std() / plain for kind in ("track", "album")] == pytest.approx(
        [0.5, 0.25], abs=0.001)


def test_karaoke_works_on_the_demo():
    acousma("separate", DEMO, "-o", "parts")
    assert [source["name"] for source in sources_in(Path("parts"))][:3] == ["Lead", "Bass", "Percussion"]
    lead = stems_in(Path("parts"))[0][:, 0]
    # In its score the voice rests for the first beat, and then holds B4 from 9.6 s.
    assert lead[:20000].std() < 0.1 * lead.std()
    held = np.abs(np.fft.rfft(lead[int(11.5 * 44100):int(11.9 * 44100)], 44100))
    assert any(abs(held.argmax() / harmonic / (440 * 2 ** ((key - 69) / 12)) - 1) < 0.04
               for key in (67, 69) for harmonic in (1, 2))


def test_stems_are_taken_from_the_cache_by_their_sound_but_separate_works_afresh(private_home):
    Path("mix.json").write_text('{"version": 1, "parts": {"lead": {"solo": true}}}')
    lead = rendered(write_song(Path("song.wav")), "--mix", "mix.json")
    (entry,) = entries(private_home)
    assert np.array_equal(lead, rendered("song.wav", "--mix", "mix.json"))
    sf.write(entry / "1.wav", lead / 2, 44100, "FLOAT")  # so that its use can be seen
    ffmpeg("-i", "song.wav", "-c:a", "pcm_f32le", "-metadata", "title=Retagged", "copy.wav")
    for name in ("song.wav", "copy.wav"):
        assert snr_db(lead / 2, rendered(name, "--mix", "mix.json")) > 100
    acousma("separate", "song.wav", "-o", "parts")
    assert snr_db(lead, stems_in(Path("parts"))[0]) > 100
    os.truncate(entry / "1.wav", 100_000)
    assert np.array_equal(lead, rendered("song.wav", "--mix", "mix.json"))


def test_the_cache_keeps_to_its_size_and_drops_what_was_used_longest_ago(private_home):
    def entry_after(name):
        before = entries(private_home)
        rendered(write_song(Path(name)))
        return set(entries(private_home)) - set(before)

    first = entry_after("a.wav")
    size = sum(file.stat().st_size for file in next(iter(first)).iterdir())
    (private_home / "acousma/settings.json").write_text(json.dumps({"version": 1, "stem_cache_gb": 2.5 * size / 1e9}))
    entry_after("b.wav")
    assert not entry_after("a.wav")
    assert entry_after("c.wav") | first == set(entries(private_home))


def test_the_cache_survives_two_programs_at_once_and_a_kill(private_home):
    song = write_song(Path("song.wav"), whole := np.outer(sum(band(12).values()), [1, 1]))

    def start(name):
        return subprocess.Popen([ACOUSMA, "render", song, "--layout", "stereo", "-o", name], stdout=subprocess.DEVNULL)

    victim = start("killed.wav")
    wait_for(lambda: len(list(private_home.glob("acousma/stems/*"))) > 1, "the writing of the stems", pause=0.001)
    victim.kill()
    victim.wait()
    assert [run.wait(120) for run in [start("a.wav"), start("b.wav")]] == [0, 0]
    assert len(entries(private_home)) == 1
    for sound in (sf.read("a.wav")[0], sf.read("b.wav")[0], rendered(song)):
        assert snr_db(whole, sound) > 120
