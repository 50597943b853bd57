"""Sources in rooms, before wide pairs and through heads, with nothing told."""
import re
import sys

import numpy as np
import pytest
import soundfile as sf
from harness import QUARTET, ROOT, acousma, snr_db, sources_in, stems_in, wait_for
from scipy import signal

sys.path.append(str(ROOT / "tests/bench"))
from image_sources import Microphones, Room  # noqa: E402

RATE = 16000
CORPUS = ROOT.parent / "shared/corpus"


def talker(seed, seconds=6):
    """Syllables of a gliding buzz, each through a resonance of its own, with pauses between."""
    draw, sound = np.random.default_rng(seed), []
    while sum(map(len, sound)) < seconds * RATE:
        t = np.arange(int(draw.uniform(0.1, 0.3) * RATE)) / RATE
        buzz = signal.sawtooth(2 * np.pi * draw.uniform(100, 240) * t * (1 + draw.uniform(-0.5, 0.5) * t))
        vowel = signal.lfilter(*signal.iirpeak(draw.uniform(400, 2500), 2, RATE), buzz + draw.normal(0, 0.1, len(t)))
        sound += [vowel * np.minimum(1, t / 0.01) * (1 - t / t[-1]) ** 0.5, np.zeros(int(draw.uniform(0, 0.4) * RATE))]
    return np.concatenate(sound)[:seconds * RATE]


def recorded(file, spacing, decay, azimuths, gains_db, mismatch_db=0):
    """Returns the true images, from left to right."""
    draw = np.random.default_rng(1)
    room, pair, images = Room.drawn(decay, draw), Microphones(RATE, spacing, 0, 0), []
    for k, (turn, gain) in enumerate(zip(np.radians(azimuths), gains_db)):
        response = room.response(pair, RATE, max(1.2, spacing) * np.array([np.cos(turn), np.sin(turn), 0]), draw)
        image = signal.fftconvolve(talker(k)[None], response, axes=1)[:, :6 * RATE].T
        images.append(0.03 * image / image.std() * 10 ** (np.array([gain + mismatch_db, gain]) / 20))
    sf.write(file, sum(images), RATE, "FLOAT")
    return images


@pytest.mark.parametrize("spacing, decay, azimuths, gains_db, mismatch_db, least_db", [
    (1, 0.2, [45, 10, -35], [0, 0, 0], 0, 6), (3, 0.3, [40, -25], [0, 0], 0, 8), (0.4, 0.9, [30, -40], [0, -9], 4, 6)])
def test_talkers_before_a_pair_are_counted_and_parted(tmp_path, spacing, decay, azimuths, gains_db, mismatch_db,
                                                      least_db):
    images = recorded(tmp_path / "mix.wav", spacing, decay, azimuths, gains_db, mismatch_db)
    done = acousma("separate", tmp_path / "mix.wav", "-o", tmp_path / "out")
    assert f"{len(azimuths)} sources in a spaced recording" in done.stdout
    for source, turn in zip(sources_in(tmp_path / "out"), np.radians(azimuths)):
        place = max(1.2, spacing) * np.array([np.cos(turn), np.sin(turn), 0])
        assert source["origin_delay_ms"] == pytest.approx(1000 * Microphones(RATE, spacing, 0, 0).cues(place)[0],
                                                          abs=0.03)
    assert np.mean([snr_db(*pair) for pair in zip(images, stems_in(tmp_path / "out"))]) > least_db


def test_real_talkers_a_metre_from_microphone_to_microphone(tmp_path):
    if not CORPUS.exists():
        pytest.skip("the corpus is absent")
    images = [sf.read(CORPUS / f"stems/live/talker{k}.flac")[0] / 3 for k in (1, 2, 3)]
    sf.write(tmp_path / "mix.wav", sum(images), RATE, "FLOAT")
    acousma("separate", tmp_path / "mix.wav", "-o", tmp_path / "out")
    stems = stems_in(tmp_path / "out")
    assert len(stems) == 3 and np.mean([max(snr_db(image, stem) for stem in stems) for image in images]) > 8.5


def doubtful_recording(folder):
    """A third talker fades until the localiser cannot tell whether it is there. Returns both counts."""
    low, high = -50, 0
    for _ in range(8):
        recorded(folder / "mix.wav", 0.4, 0.4, [45, 5, -40], [0, (low + high) / 2, 0])
        done = acousma("separate", folder / "mix.wav", "-o", folder / "out", "--method", "histogram")
        if done.stderr:
            offered = re.fullmatch(r"warning: .*there may be (\d) sources.* give --sources \1\n", done.stderr)
            return len(sources_in(folder / "out")), int(offered[1])
        low, high = (low, (low + high) / 2) if "3 sources" in done.stdout else ((low + high) / 2, high)
    pytest.fail("it went from two sources to three without a doubt")


def test_a_doubt_is_told_with_the_other_reading_and_a_clear_mix_has_none(tmp_path):
    count, other = doubtful_recording(tmp_path)
    assert abs(count - other) == 1
    assert acousma("separate", QUARTET, "-o", tmp_path / "clear", "--method", "histogram").stderr == ""


def test_the_window_offers_the_other_reading_in_one_click(open_window, tmp_path):
    other = doubtful_recording(tmp_path)[1]
    window = open_window(tmp_path / "mix.wav")
    window.find(f"Unsure: there may be {other} sources")
    window.click("Try that")
    wait_for(lambda: not window.shows("Unsure") and window.shows(f"source {other}")
             and not window.shows(f"source {other + 1}"), "the other reading")
