import json

import numpy as np
import pytest
import soundfile as sf
from harness import QUARTET, acousma, band, running, stalled, tone_scene, wait_for
from test_hall import RATE, Hall, box


def saved(window, file):
    return window.saved(file)["sources"]


def test_dragging_a_source_moves_its_sound_and_a_saved_scene_renders_the_same(jack, open_window, tmp_path):
    window = open_window(QUARTET)
    window.wait_for_separation()
    window.click(start := window.source(2))
    window.key("s", "l")  # solo, loop
    if float(window.state("clock")) == 0:  # it has ended while it was being separated
        window.key("space")
    jack.wait_for_sound_from(1, 8)
    radius = np.hypot(*(start - window.listener))
    window.drag(start, window.spot(135, radius))
    jack.wait_for_sound_from(4, 8)
    window.key("ctrl+z")
    jack.wait_for_sound_from(1, 8)
    window.key("ctrl+shift+z")
    jack.wait_for_sound_from(4, 8)
    window.key("space")

    window.choose_file("ctrl+e", tmp_path / "before.wav")
    wait_for((tmp_path / "before.wav").exists, "the export")
    assert saved(window, tmp_path / "piece.json")[1]["azimuth"] == pytest.approx(135, abs=2)
    window.quit()

    window = open_window(tmp_path / "piece.json")
    window.source(2)
    window.click("Listen")
    assert window.source(2) == pytest.approx(window.spot(135, radius), abs=4)
    window.choose_file("ctrl+e", tmp_path / "after.wav")
    wait_for((tmp_path / "after.wav").exists, "the export")
    acousma("render", tmp_path / "piece.json", "-o", tmp_path / "command.wav", "--layout", "ring8")
    before = sf.read(tmp_path / "before.wav")[0]
    assert before.shape[1] == 8 and before.std() > 0.005
    for name in ("after.wav", "command.wav"):
        assert np.abs(before - sf.read(tmp_path / name)[0]).max() < 8 * 2 ** -23  # four stereo stems of 24 bits


def test_without_a_device_the_analysis_can_be_corrected_and_a_bad_file_loses_nothing(open_window, tmp_path):
    window = open_window(QUARTET)
    window.source(4)
    wait_for(lambda: window.shows("No sound"), "the word that there is no sound")
    window.click(window.spot(16, window.floor_radius + 30))
    window.click(window.shows("There is a source here")[0])
    (tmp_path / "empty.mp3").touch()
    wait_for(lambda: window.title().startswith("*"), "the new source")
    saved(window, tmp_path / "first.json")
    window.choose_file("ctrl+o", tmp_path / "empty.mp3")
    window.find("That did not work")
    window.key("Return")
    origins = [source["origin_azimuth"] for source in saved(window, tmp_path / "second.json")]
    assert origins == pytest.approx([24, 16, 8, -7, -23], abs=1)


def test_playback_stops_when_the_device_vanishes_and_resumes_after_a_rescan(jack, open_window, tmp_path):
    window = open_window(tone_scene(tmp_path, azimuth=90))
    window.source(1)
    window.key("l", "space")
    jack.wait_for_sound_from(3, 8)
    jack.stop()
    window.find("That did not work")
    window.key("Return")
    jack.start()
    assert not jack.ports("Acousma")
    window.click("Rescan")
    wait_for(lambda: jack.ports("Acousma:out"), "the device to open")
    window.key("space")
    jack.wait_for_sound_from(3, 8)


def test_one_key_splits_a_mono_band_and_mutes_its_singer(open_window, tmp_path):
    sf.write(tmp_path / "band.wav", sum(band().values()), 44100, "FLOAT")
    window = open_window(tmp_path / "band.wav")
    window.source(1)
    window.key("k")
    window.source(2)
    muted = {source["name"]: source["mute"] for source in saved(window, tmp_path / "karaoke.json")}
    assert muted["Lead"] and not muted["Bass"] and not muted["Percussion"]


def test_keys_struck_while_the_window_stalls_all_count_in_their_order(open_window, tmp_path):
    window = open_window(tone_scene(tmp_path, 1))
    window.source(1)
    window.key("ctrl+shift+s")
    window.type(tmp_path / "first.json")
    with stalled(window.process):
        window.xdotool("key", "Return")
    wait_for(lambda: window.title() == "first.json - Acousma", "a save that was confirmed between two frames")
    with stalled(window.process):
        window.xdotool("key", "ctrl+shift+s")
        window.xdotool("type", tmp_path / "secret")
        window.xdotool("key", "--delay", 60, *["BackSpace"] * 3, "o", "n", "d", "Return")
    wait_for(lambda: window.title() == "second.json - Acousma", "a save that was typed ahead of its dialog")


def test_work_is_offered_back_after_a_crash(open_window, private_home, tmp_path):
    window = open_window(tone_scene(tmp_path, 1))
    window.click(window.source(1))
    window.key("Left")
    wait_for(lambda: list(private_home.glob("acousma/unsaved/*/scene.json")), "the safety copy")
    window.process.kill()
    window.process.wait()
    window = open_window()
    wait_for(lambda: window.title().startswith("demo"), "the demo")
    window.key("Return")
    wait_for(lambda: window.title().startswith("* Recovered"), "the recovered scene")
    assert saved(window, tmp_path / "back.json")[0]["azimuth"] == 5
    window.quit()
    assert not list(private_home.glob("acousma/unsaved/*"))


def test_a_missing_sound_can_be_located(open_window, tmp_path):
    scene = tone_scene(tmp_path, 1)
    (tmp_path / "tone.wav").rename(tmp_path / "moved.wav")
    window = open_window(scene)
    window.find("A sound is missing")
    window.choose_file("Return", tmp_path / "moved.wav")
    wait_for(lambda: window.title().startswith("* scene"), "the scene")
    assert saved(window, tmp_path / "found.json")[0]["file"] == "moved.wav"


def test_delete_in_the_partials_view_leaves_the_source(open_window, tmp_path):
    window = open_window(tone_scene(tmp_path, 1))
    window.click(window.source(1))
    window.key("p")
    window.find("spectrogram")
    window.key("Delete", "Escape")
    window.source(1)


def test_calibration_meters_its_inputs_and_draws_responses_before_and_after(jack, open_window, tmp_path):
    sf.write(tmp_path / "take.wav", Hall(tmp_path, {1: box((1000, 9, 1))}).take, RATE, "FLOAT")
    (tmp_path / "session.json").write_text(json.dumps({
        "version": 2, "into": True, "equalise": True, "layout": {"speakers": [{"azimuth": 0}]},
        "takes": [{"file": "take.wav", "probe_version": 2, "probe_rate": RATE, "speakers": [{"channel": 1}]}]}))
    with running("jack_simple_client"):  # first, since JACK can hang if it arrives as the window's client leaves
        tone = wait_for(lambda: jack.ports("jack_simple_client:output1"), "a tone")[0]
        window = open_window(tone_scene(tmp_path, 1))
        window.source(1)
        window.click("Hall", "Calibrate", "Meters")
        inputs = wait_for(lambda: len(found := jack.ports("Acousma:in")) == 2 and found, "the inputs")
        jack.connect(tone, max(inputs))

        def lit(ear):
            meter = window.find(ear + " meter")
            return (window.pixels()[int(meter.middle[1]), meter.left:meter.right, 0] > 200).mean()
        wait_for(lambda: abs(lit("Right") - (1 + 20 * np.log10(0.2) / 90)) < 0.02, "the tone on a scale of 90 dB")
        assert lit("Left") == 0

    window.click("Open…")
    window.type(tmp_path / "session.json")
    window.key("Return")
    wait_for(lambda: not jack.ports("Acousma:in"), "the results, in place of the meters")
    window.click("Levels")

    def height(index):
        """Of a graph's line between 150 Hz and 6 kHz, in decibels."""
        graph = window.find("graph", index)
        left, right = (graph.left + int((graph.right - graph.left) * np.log(hz / 40) / np.log(500))
                       for hz in (150, 6000))
        red, _, blue = window.pixels()[graph.top:graph.bottom, left:right].astype(int).transpose(2, 0, 1)
        rows = np.flatnonzero((red > blue + 80).any(1))
        return len(rows) and np.ptp(rows) * 40 / (graph.bottom - graph.top)
    wait_for(lambda: 8 < height(0) < 10 and 0 < height(1) < 1.5, "a hump of 9 dB, and then none")
