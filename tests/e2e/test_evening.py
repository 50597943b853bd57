"""What a listener hears through a desktop's sound server: songs without a gap, and karaoke on another program."""
import json

import numpy as np
import pytest
import soundfile as sf
from harness import ACOUSMA, band, running, sine, wait_for, write_song
from scipy.signal import correlate, resample_poly
from sound_server import RATE, STEREO

pytestmark = pytest.mark.alone


def use_stereo(home):
    settings = {"version": 1, "layout": "stereo", "song_model": "", "latency_ms": 200}
    (home / "acousma/settings.json").write_text(json.dumps(settings))


@pytest.mark.parametrize("front, rate", [("window", RATE), ("play", 44100)])
def test_a_song_cut_in_two_plays_without_a_gap(pulse, open_window, private_home, tmp_path, front, rate):
    use_stereo(private_home)
    song = resample_poly(resample_poly(sum(band(9).values()), 1, 3), 3, 1)  # no treble for resamplers to differ in
    whole = resample_poly(song, rate, 44100, window=("kaiser", 12))
    cut = int(6.3 * rate) + 17
    halves = [write_song(tmp_path / f"{k}.wav", np.outer(half, [1, 1]), rate)
              for k, half in enumerate(np.split(whole, [cut]))]
    recording = pulse.recorder("desk")
    if front == "window":
        open_window(*halves)
        heard = recording(15)[:, 0]
    else:
        with running(ACOUSMA, "play", *halves, "--layout", "stereo", "--latency", 200):
            heard = recording(14)[:, 0]
    expected = resample_poly(song, RATE, 44100, window=("kaiser", 12))[int(5.3 * RATE):int(7.3 * RATE)]
    start = correlate(heard, expected, "valid").argmax()
    assert np.abs(heard[start:start + len(expected)] - expected).max() < 1e-4


def power_near(sound, hz):
    powers = np.abs(np.fft.rfft(sound[:RATE] * np.hanning(RATE))) ** 2
    return powers[int(hz * 0.98):int(hz * 1.02) + 1].sum()


@pytest.mark.parametrize("ending", ["leaving", "a crash"])
def test_another_program_gets_karaoke_and_its_sound_back(desktop, open_window, private_home, tmp_path, ending):
    def routes():
        return "acousma_route" in desktop.pactl("list", "short", "sinks")

    def voice_to_bass_db():
        powers = np.abs(np.fft.rfft(desktop.recorder("desk")(3)[:, 0])) ** 2  # three to a hertz
        return 10 * np.log10((powers[3 * 310:3 * 520].sum() + 1e-9) / (powers[3 * 60:3 * 110].sum() + 1e-9))

    use_stereo(private_home)
    sf.write(tmp_path / "video.wav", np.tile(np.outer(sum(band(12).values()), [1, 1]), (8, 1)), 44100)
    with running("paplay", "--client-name=Browser", "--stream-name=A video", tmp_path / "video.wav"):
        desktop.wait_for_sound_from("desk", *STEREO)
        sung = voice_to_bass_db()
        window = open_window()
        window.source(1)
        window.click("Another program…", "Browser: A video")
        wait_for(lambda: window.title().startswith("Browser") and window.shows("Percussion"), "its parts")
        window.key("k")
        wait_for(lambda: voice_to_bass_db() < sung - 8, "the singer to go")
        assert routes()
        if ending == "leaving":
            window.click("Stop listening")
        else:
            window.process.kill()
        wait_for(lambda: not routes(), "the route to go")
        wait_for(lambda: abs(voice_to_bass_db() - sung) < 3, "the singer to come back")
        assert ending == "a crash" or not window.shows("That did not work")


def test_the_key_of_a_live_input_changes(pulse, tmp_path):
    pulse.add_sink("browser", "Browser", STEREO)
    sf.write(tmp_path / "tone.wav", np.outer(sine(440, 60, RATE), [1, 1]), RATE)
    (tmp_path / "mix.json").write_text('{"version": 1, "pitch": 3}')
    with running("paplay", "-d", "browser", tmp_path / "tone.wav"), running(
            ACOUSMA, "play", "--input", "browser.monitor", "--method", "stream", "--layout", "stereo",
            "--mix", tmp_path / "mix.json"):
        pulse.wait_for_sound_from("desk", *STEREO)
        heard = pulse.recorder("desk")(2)[RATE:, 0]
    assert power_near(heard, 523.25) == pytest.approx(power_near(sine(523.25, 1, RATE), 523.25), rel=0.25)
    assert power_near(heard, 440) < 0.01 * power_near(heard, 523.25)
