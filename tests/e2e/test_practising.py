"""The Practise view, worked as a singer would. Takes are timed through loopbacks on sound servers of our own."""
import json
import signal

import numpy as np
import pytest
import soundfile as sf
from harness import wait_for, write_song
from scipy.signal import correlate
from test_music import RATE, attacks, clicks, combo, played

BEATS = 0.5 + 0.5 * np.arange(24)


def use_device(home, device, **more):
    (home / "acousma/settings.json").write_text(json.dumps({"version": 1, "device": device, "layout": "stereo"} | more))


def practising(open_window, file):
    window = open_window(file)
    window.key("F3")
    window.find("bar 2")
    return window


def test_bars_sections_speed_key_and_lyrics_are_set_and_remembered(open_window, private_home, tmp_path):
    use_device(private_home, "none")
    song = write_song(tmp_path / "song.wav", np.outer(combo(BEATS), [1, 1]))
    song.with_suffix(".lrc").write_text("[ti:Harbour]\r\n[00:00.50][00:08.40]La la\r\n[00:04.40]<00:04.40>Lo lo\r\n")
    window = practising(open_window, song)
    window.key("space")  # a song plays as it opens
    assert float(window.state("bar 2")) == pytest.approx(2.5, abs=0.02)
    window.drag(window.at_time(4.2), window.at_time(8.9))
    assert [float(window.state(end)) for end in ("from", "to")] == pytest.approx([4.5, 8.5], abs=0.02)
    assert window.state("lyric") == "Lo lo"
    window.key("b", "comma", "comma")
    window.find("A minor to G minor")
    window.type_into("speed", "80%")
    assert float(window.state("tempo")) == pytest.approx(96, abs=0.5)
    window.key("minus")
    assert float(window.state("speed")) == pytest.approx(75)
    window.click("Click", "Beat and loop", "3", "Later")
    window.quit()

    window = practising(open_window, song)
    assert [float(window.state(f"bar {n}")) for n in (1, 2)] == pytest.approx([1, 2.5], abs=0.02)
    scene = window.saved(tmp_path / "saved.json")
    assert scene["markers"][0]["time"] == pytest.approx(4.5, abs=0.02) and scene["key"] == "A minor"
    assert [source["name"] for source in scene["sources"] if source["role"] == "click"] == ["Click"]


def click_scene(folder, **keys):
    sf.write(folder / "clicks.wav", clicks(BEATS, 13), RATE, "FLOAT")
    (folder / "piece.json").write_text(json.dumps({
        "version": 2, "beats": list(BEATS), "downbeats": list(BEATS[::4]),
        "sources": [{"file": "clicks.wav", "azimuth": 30}]} | keys))
    return folder / "piece.json"


def record_for(window, seconds, once_open=lambda: None):
    window.click("Record")
    once_open()
    wait_for(lambda: float(window.state("clock")) > seconds, "the song to play on")
    window.click("Record")
    window.find("Take 1")


def lateness(window, folder):
    """Of the take behind the song, both as they are exported, in seconds."""
    both = window.exported(folder / "both.wav")
    window.click(window.find("S", 1).middle)
    take = window.exported(folder / "take.wav")
    song = both - take
    heard, sung = song.sum(1)[2 * RATE:4 * RATE] ** 2, take.sum(1)[2 * RATE:4 * RATE] ** 2
    assert sung.sum() > heard.sum() / 100
    return (correlate(sung, heard).argmax() - len(heard) + 1) / RATE


@pytest.mark.parametrize("keys", [{}, {"stretch": 1.25, "pitch": 2}])
def test_a_take_through_jack_is_in_step_and_no_input_opens_before(open_window, jack, private_home, tmp_path, keys):
    use_device(private_home, "system", take_input="system")
    window = practising(open_window, click_scene(tmp_path, **keys))
    wait_for(lambda: jack.ports("Acousma:out"), "the outputs")
    assert not jack.ports("Acousma:in")

    def loop_back():
        jack.connect(*(wait_for(lambda: jack.ports("Acousma:in") and jack.ports(f"Acousma:{way}"), "the ports")[0]
                       for way in ("out", "in")))
    record_for(window, 4.2, loop_back)
    wait_for(lambda: not jack.ports("Acousma:in"), "the input to close")
    # The server declares a period for its card each way. A patch that bypasses the card takes only one in all.
    assert lateness(window, tmp_path) + 256 / 48000 == pytest.approx(0, abs=0.003)


def test_quitting_in_the_middle_of_a_take_asks_to_save_it(open_window, jack, private_home, tmp_path):
    use_device(private_home, "system", take_input="system")
    window = practising(open_window, click_scene(tmp_path))
    window.click("Record")
    wait_for(lambda: float(window.state("clock")) > 1.5, "a take")
    window.key("ctrl+q")
    window.click("Save")
    assert window.process.wait(60) == 0
    assert json.loads((tmp_path / "piece.json").read_text())["sources"][-1]["name"] == "Take 1"


@pytest.mark.alone
def test_a_take_through_the_desktops_server_is_in_step(open_window, desktop, private_home, tmp_path):
    use_device(private_home, "desk", take_input="desk.monitor")
    window = practising(open_window, click_scene(tmp_path))
    record_for(window, 4.2)
    late = lateness(window, tmp_path)
    if desktop.kind == "PipeWire" and 0.005 < late < 0.06:
        pytest.xfail("the loop through PipeWire's monitor takes longer than the latency that it reports")
    assert late == pytest.approx(0, abs=0.005)


@pytest.mark.alone
def test_the_pitch_is_drawn_live_and_a_crash_keeps_the_take(open_window, pulse, private_home, tmp_path):
    use_device(private_home, "desk", take_input="desk.monitor")
    scene = click_scene(tmp_path)
    sf.write(tmp_path / "clicks.wav", clicks(BEATS, 13) / 4 + 0.1 * played(62, 13), RATE, "FLOAT")
    window = practising(open_window, scene)
    window.click(window.at_time(1.2), "Record")
    wait_for(lambda: window.state("sung") == "D4" and float(window.state("clock")) > 3.3, "the singing")
    window.process.send_signal(signal.SIGKILL)
    window.process.wait()
    window = open_window(scene)
    wait_for(lambda: window.shows("The take is kept"), "the notice")
    take, rate = sf.read(private_home / "acousma/takes/piece take 1.wav")
    assert len(take) > 3 * rate and not take[:rate * 9 // 10].any()
    treble = np.interp(np.arange(3 * RATE) / RATE, np.arange(len(take) - 3) / rate, np.diff(take, 3))
    assert attacks(treble, [2.5])[0] == pytest.approx([2.5], abs=0.005)
