"""The jobs of a singer, a composer and a performer, done with the pointer and the keys, and checked by their sound."""
import json
import subprocess

import numpy as np
import pytest
import soundfile as sf
from harness import acousma, band, probed, snr_db, wait_for, write_song
from test_delivery import loudness_of

RATE = 44100


def tone(hz, seconds):
    return 0.05 * np.sin(2 * np.pi * hz * np.arange(seconds * RATE) / RATE)


def level_at(sound, hz):
    """For each channel, in dB against `tone`."""
    turning = np.exp(2j * np.pi * hz * np.arange(len(sound)) / RATE) * np.hanning(len(sound))
    return 20 * np.log10(np.abs(turning @ sound) * 4 / len(sound) / 0.05 + 1e-9)


def test_a_singer_takes_a_slowed_stretch_down_two_semitones_to_the_car(open_window, private_home, tmp_path):
    (private_home / "acousma/settings.json").write_text('{"version": 1, "device": "none"}')
    parts = band()
    with sf.SoundFile(tmp_path / "song.flac", "w", RATE, 2) as song:
        song.title, song.artist = "Píseň", "The Sines"
        song.write(np.outer(sum(parts.values()), [1, 1]))
    window = open_window(tmp_path / "song.flac")
    window.source(2)
    window.key("k", "F3")
    window.type_into("transpose", "-2")
    window.type_into("speed", "80")
    window.act("keydown", "shift")  # free of the bars
    window.drag(window.at_time(1.5), window.at_time(4))
    window.drag(window.at_time(4, down=-8), window.at_time(4.5, down=-8))  # the loop's end
    window.act("keyup", "shift")
    sound = window.exported(tmp_path / "car.mp3")
    assert len(sound) / RATE == pytest.approx(3 * 1.25, abs=0.1)
    tags = subprocess.run(["ffprobe", tmp_path / "car.mp3"], capture_output=True, text=True).stderr
    assert "Audio: mp3" in tags and "Píseň" in tags and "The Sines" in tags
    # From 1.5 s the bass plays F2, and the lead A4. Both would now be two semitones lower.
    note = sound[int(0.1 * RATE):int(0.7 * RATE)]
    assert level_at(note, 77.78)[0] > max(level_at(note, 87.31)[0], level_at(note, 392)[0]) + 15
    scene = window.saved(tmp_path / "song.json")
    assert (scene["pitch"], scene["stretch"]) == (-2, 1.25)
    assert all(source["file"].endswith(".flac") for source in scene["sources"])


def test_a_composer_sets_twelve_sounds_in_time_and_space(open_window, tmp_path):
    (tmp_path / "sounds").mkdir()
    for k in range(12):
        sf.write(tmp_path / f"sounds/{k:02}.wav", tone(300 + 100 * k, 2), RATE, "FLOAT")
    window = open_window()
    window.source(1)
    window.key("ctrl+n")
    window.choose_file("ctrl+shift+i", tmp_path / "sounds")
    wait_for(lambda: window.title().startswith("*"), "the sounds")
    window.drag(window.at_time(0.2, 2), window.at_time(1.2, 2))
    window.double_click(window.at_time(1, 1, 30), lambda: window.find("lane 1").state == "1 0")
    window.click(window.at_time(1.5, down=-8))
    window.with_key("ctrl", window.spot(90, window.floor_radius - 3))  # a keyframe of the first source, at its left
    sound = window.exported(tmp_path / "piece.wav")
    sources = window.saved(tmp_path / "piece.json")["sources"]
    assert len({round(source["azimuth"]) for source in sources}) == 12
    assert sources[1]["start"] == pytest.approx(1, abs=0.02) and len(sound) / RATE == pytest.approx(3, abs=0.02)
    assert level_at(sound[:RATE // 2], 400).max() < -60 < -6 < level_at(sound[2 * RATE:-RATE // 2], 400).max()
    assert sources[0]["gains"][0]["gain_db"] < -20
    late = level_at(sound[int(1.6 * RATE):int(1.9 * RATE)], 300)
    assert late.argmax() == 2 and late.max() < -20


def test_a_performer_lifts_sources_in_a_dome_and_recalls_a_snapshot(open_window, tmp_path):
    rings = [(12, 0), (8, 30), (4, 60)]
    speakers = [{"azimuth": 360 * i / count, "elevation": up} for count, up in rings for i in range(count)]
    for k in range(16):
        sf.write(tmp_path / f"{k}.wav", tone(300 + 100 * k, 1), RATE, "FLOAT")
    (tmp_path / "show.json").write_text(json.dumps({
        "version": 1, "glide": 0.3, "layout": {"name": "Dome", "speakers": speakers},
        "sources": [{"file": f"{k}.wav", "azimuth": 22.5 * k} for k in range(16)]}))
    window = open_window(tmp_path / "show.json")
    window.source(1)
    window.key("ctrl+1")
    window.click("Hall", "Sources", "Dome")
    window.drag(window.spot(0, window.floor_radius * 90 / 110), window.spot(90, window.floor_radius * 30 / 110))
    window.key("ctrl+2")
    assert level_at(window.exported(tmp_path / "high.wav"), 300).argmax() == 21
    window.key("ctrl+a", "Left", "Left", "Left", "Left", "Left", "Left")
    assert level_at(window.exported(tmp_path / "turned.wav"), 700).argmax() == 4
    window.key("1")
    wait_for(lambda: window.find("azimuth").state == "-22.5", "the end of the glide")
    heard = window.exported(tmp_path / "back.wav")
    assert [level_at(heard, hz).argmax() for hz in (300, 700)] == [0, 3]
    assert window.saved(tmp_path / "again.json")["sources"][0]["snapshots"][1]["elevation"] == pytest.approx(60, abs=2)
    acousma("render", tmp_path / "again.json", "-o", tmp_path / "command.wav")
    assert snr_db(heard, sf.read(tmp_path / "command.wav")[0]) > 120


def test_a_file_of_partials_is_transposed_and_becomes_a_source(open_window, private_home, tmp_path):
    sf.write(tmp_path / "a.wav", tone(440, 1), RATE, "FLOAT")
    acousma("partials", tmp_path / "a.wav", "-o", tmp_path / "a.sdif")
    window = open_window(tmp_path / "a.sdif")
    window.find("spectrogram")
    window.key("ctrl+a", "Up", "Up", "Up", "ctrl+z", "Return")
    window.source(1)
    sound = window.exported(tmp_path / "out.wav")[RATE // 10:-RATE // 10]
    assert level_at(sound, 493.88)[0] == pytest.approx(0, abs=1) and level_at(sound, 440)[0] < -30


def test_a_remixer_upmixes_a_song_for_a_receiver_and_the_dialog_remembers(open_window, tmp_path):
    window = open_window(write_song(tmp_path / "song.wav"))
    window.wait_for_separation()
    window.click("Upmix")
    window.key("ctrl+e")
    window.type(tmp_path / "cinema.ac3")
    window.click("Export")
    wait_for(lambda: window.shows("AC-3 holds"), "the refusal of eight loudspeakers")
    window.click("layout", "5.1", "rate", "48 kHz", "Set", "Export")
    wait_for(lambda: window.shows("-14.0 LUFS") + window.shows("-14.1 LUFS") + window.shows("-13.9 LUFS")
             and (tmp_path / "cinema.ac3").exists(), "the export")
    assert loudness_of(tmp_path / "cinema.ac3")[0] == pytest.approx(-14, abs=0.3)
    window.quit()
    window = open_window(tmp_path / "song.wav")
    window.wait_for_separation()
    assert window.state("Upmix") == "on"
    window.key("ctrl+e", "Return")
    wait_for((tmp_path / "song remix.ac3").exists, "the second export")
    told = probed(tmp_path / "song remix.ac3")["streams"][0]
    assert (told["channels"], told["sample_rate"]) == (6, "48000")
