"""The image of a stereo source on arrays and headphones, its width, and the upmix."""
import json

import numpy as np
import pytest
import soundfile as sf
from harness import ROOT, acousma, band, sine, snr_db, write_song
from scipy import signal
from test_delivery import scene_of

SIDES = np.stack([sine(500), sine(1300)], 1)  # a tone in the left channel, and another in the right
ENTITY = {"origin_azimuth": 0, "recording": "panned"}


def rendered(scene, *options):
    acousma("render", scene, "-o", scene.with_name("out.wav"), *options)
    return sf.read(scene.with_name("out.wav"))[0]


def gains_at(sound, hz, start=11025):
    """Of a tone of `sine`, in each channel."""
    return np.exp(-2j * np.pi * hz * np.arange(4410) / 44100) @ sound[start:start + 4410] / 220.5


def energy_vector(gains, layout):
    speakers = sorted(json.loads(acousma("layout", layout).stdout)["speakers"], key=lambda speaker: speaker["channel"])
    pointing = [0 if s.get("subwoofer") else np.exp(1j * np.radians(s["azimuth"])) for s in speakers]
    return np.abs(gains) ** 2 @ pointing / (np.abs(gains) ** 2).sum()


def turn_from(azimuth, vector):
    return np.degrees(np.angle(vector * np.exp(-1j * np.radians(azimuth))))


@pytest.mark.parametrize("kind", [{}, ENTITY], ids=["a file", "an entity"])
@pytest.mark.parametrize("layout, panner, azimuth", [("5.1", "vbap", 0), ("ring16", "vbap", 90),
                                                     ("ring8", "allrad", -140), ("ring16", "dbap", 180)])
def test_what_was_left_is_left_of_the_source_and_in_phase(tmp_path, kind, layout, panner, azimuth):
    scene = scene_of(tmp_path, [(SIDES, kind | {"azimuth": azimuth})])
    sound = rendered(scene, "--layout", layout, "--panner", panner)
    for hz, turn in ((500, 30), (1300, -30)):
        gains = gains_at(sound, hz)
        assert turn_from(azimuth, energy_vector(gains, layout)) == pytest.approx(turn, abs=6)
        assert (np.abs(gains) ** 2).sum() == pytest.approx(1, abs=0.1)
        assert (gains / gains[np.abs(gains).argmax()]).real.min() > (-0.15 if panner == "allrad" else -0.01)


@pytest.mark.parametrize("kind", [{}, ENTITY], ids=["a file", "an entity"])
def test_the_sides_are_kept_in_ambisonics_and_on_headphones(tmp_path, kind):
    scene = scene_of(tmp_path, [(SIDES, kind | {"azimuth": 180})])
    field, ears = rendered(scene, "--layout", "ambix1"), rendered(scene, "--layout", "headphones")
    for hz, turn, nearer_ear in ((500, 30, 1), (1300, -30, 0)):
        w, y, _, x = gains_at(field, hz)
        assert turn_from(180, (x / w).real + 1j * (y / w).real) == pytest.approx(turn, abs=1)
        assert np.abs(gains_at(ears, hz)).argmax() == nearer_ear


def test_a_width_that_is_automated_opens_from_a_point(tmp_path):
    widths = [{"time": 0.2, "width": 0}, {"time": 0.4, "width": 90}, {"time": 0.6, "width": 90},
              {"time": 0.8, "width": 180}]
    sound = rendered(scene_of(tmp_path, [(SIDES, {"widths": widths})]), "--layout", "ring8")
    for start, left, right in ((2205, 0, 0), (19845, 1, 7), (37485, 2, 6)):
        for hz, channel in ((500, left), (1300, right)):
            powers = np.abs(gains_at(sound, hz, start)) ** 2
            assert powers[channel] > 0.99 * powers.sum()


@pytest.mark.parametrize("sound", [sine(500), np.stack([sine(500)] * 2, 1)], ids=["mono", "stereo"])
def test_the_full_width_is_all_round(tmp_path, sound):
    heard = rendered(scene_of(tmp_path, [(sound, {"width": 360})]), "--layout", "ring8")
    assert abs(energy_vector(gains_at(heard, 500), "ring8")) < 0.1


def test_an_untouched_recording_is_still_itself_on_two_channels(tmp_path):
    noise = np.random.default_rng(1).normal(0, 0.1, (44100, 2))
    assert snr_db(noise, rendered(scene_of(tmp_path, [(noise, ENTITY)]), "--layout", "stereo")) > 120


def decibels(more, less):
    return 10 * np.log10((more ** 2).sum() / (less ** 2).sum())


def shares_of(part, sound):
    """The energy that a filter of the mono `part` explains in each channel, over its own."""
    own = signal.welch(part, nperseg=2048)[1]
    return (np.abs(signal.csd(part, sound.T, nperseg=2048)[1]) ** 2 / own)[:, own > own.max() / 100].sum(1) / own.sum()


def upmixed(folder, layout):
    """A song of known parts, whose rest is two noises in the octave above 6 kHz."""
    parts = band(3)
    spectrum = np.fft.rfft(np.random.default_rng(1).normal(0, 0.07, (len(parts["Lead"]), 2)), axis=0)
    spectrum[:18000] = spectrum[36000:] = 0
    sounds = [(np.outer(sound, [0.707, 0.707]), ENTITY | {"part": name.lower()}) for name, sound in parts.items()]
    sounds.append((np.fft.irfft(spectrum, axis=0), ENTITY))
    return parts, sum(sound for sound, _ in sounds), rendered(scene_of(folder, sounds), "--upmix", "--layout", layout)


def test_an_upmix_has_the_singer_in_the_centre_the_rest_round_and_the_lows_in_the_lfe(tmp_path):
    parts, record, sound = upmixed(tmp_path, "5.1")
    singer = shares_of(parts["Lead"], sound)
    assert singer[2] == pytest.approx(1, abs=0.1) and np.delete(singer, 2).sum() < 0.01
    assert 3 < decibels(sound[:, :3], sound[:, 4:]) < 18
    fold_down = sound @ [[1, 0], [0, 1], [0.707, 0.707], [0, 0], [0.707, 0], [0, 0.707]]  # BS.775
    assert abs(decibels(fold_down, record)) < 2
    lfe = np.abs(np.fft.rfft(sound[:, 3]))
    assert decibels(lfe[:3 * 120], lfe[3 * 120:]) > 20 and decibels(sound[:, 3], parts["Bass"]) > -24


def test_an_upmix_of_a_real_song_meets_the_same_marks(tmp_path):
    song = ROOT.parent / "shared/corpus/songs/web-playlist"
    if not song.exists():
        pytest.skip("the corpus is absent")
    stems = {file.stem: sf.read(file)[0] / 2 for file in song.iterdir()}
    record, lead = sum(stems.values()), stems["lead"].sum(1)
    sound = rendered(write_song(tmp_path / "song.wav", record), "--upmix", "--layout", "7.1.4")
    assert 3 < decibels(sound[:, :3], sound[:, 4:]) < 18
    assert decibels(sound[:, 8:], sound) > -30
    singer = shares_of(lead, sound)
    assert 10 * np.log10(singer[2] / singer[4:].sum()) > 15
