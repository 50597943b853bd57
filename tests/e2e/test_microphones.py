"""Recordings as they are really made: by two microphones, on a skewed tape, with reverberation."""
import json

import numpy as np
import pytest
import soundfile as sf
from harness import acousma, snr_db, sources_in, stems_in
from scipy import signal

RATE = 22050
LENGTH = 6 * RATE


def line(seed):
    """Harmonic notes with rests, in a register and a rhythm of their own."""
    draw, sound, start = np.random.default_rng(seed), np.zeros(LENGTH + RATE), 0
    while start < LENGTH - RATE // 2:
        t = np.arange(int(draw.uniform(0.15, 0.45) * RATE)) / RATE
        hz = 110 * 2 ** (0.29 * seed + draw.choice([0, 2, 4, 5, 7, 9, 12]) / 12)
        note = sum(np.sin(2 * np.pi * k * hz * t + draw.uniform(0, 7)) / k for k in range(1, 14))
        sound[start:start + len(t)] = note * signal.windows.tukey(len(t), 0.2)
        start += len(t) + int(draw.uniform(0, 0.2) * RATE)
    return 0.05 * sound[:LENGTH]


def image(sound, milliseconds=0.0, decibels=0.0):
    """The left channel leads by the one and is louder by the other."""
    late = np.exp(-2j * np.pi * np.fft.rfftfreq(LENGTH, 1000 / RATE) * milliseconds)
    return np.stack([sound * 10 ** (decibels / 40), np.fft.irfft(np.fft.rfft(sound) * late) / 10 ** (decibels / 40)], 1)


def separate(folder, images, *options):
    sf.write(folder / "mix.wav", sum(images), RATE, "FLOAT")
    done = acousma("separate", folder / "mix.wav", "-o", folder, *options)
    assert snr_db(sum(images), sum(stems_in(folder))) > 90
    return done


def mean_sdr(images, folder):
    return np.mean([snr_db(truth, stem) for truth, stem in zip(images, stems_in(folder), strict=True)])


@pytest.mark.parametrize("method, target", [("best", 14), ("live", 10), ("histogram", 6)])
@pytest.mark.parametrize("cues", [[(2.7, 1), (0.4, 0), (-1.3, -2)], [(0.4, 9), (0.1, 2), (-0.3, -7)]])
def test_sources_before_two_microphones_are_found_in_their_order(tmp_path, cues, method, target):
    images = [image(line(seed), *cue) for seed, cue in enumerate(cues, 1)]
    assert "spaced" in separate(tmp_path, images, "--method", method).stdout
    found = sources_in(tmp_path)
    assert [source["origin_delay_ms"] for source in found] == pytest.approx([cue[0] for cue in cues], abs=0.01)
    assert [source["origin_level_db"] for source in found] == pytest.approx([cue[1] for cue in cues], abs=0.5)
    assert 90 > found[0]["origin_azimuth"] > found[1]["origin_azimuth"] > 0 > found[2]["origin_azimuth"]
    assert mean_sdr(images, tmp_path) > target


@pytest.mark.parametrize("skew, polarity, notice", [(0.045, 1, "right channel is 0.04"), (0, -1, "inverted"),
                                                    (-0.155, -1, "polarity and the left channel is 0.15")])
def test_a_skew_or_an_inverted_channel_is_named_and_makes_no_phantoms(tmp_path, skew, polarity, notice):
    images = [image(line(seed), skew, decibels) * [1, polarity] for seed, decibels in enumerate([12, 0, -9], 1)]
    done = separate(tmp_path, images)
    assert notice in done.stderr and "panned" in done.stdout
    assert mean_sdr(images, tmp_path) > 14


def test_a_sound_recording_is_accused_of_nothing(tmp_path):
    assert separate(tmp_path, [image(line(1), 0, 12), image(line(2), 0, -9)]).stderr == ""


@pytest.mark.parametrize("keys", [{"recording": "spaced", "origin_delay_ms": -2, "origin_level_db": -6},
                                  {"origin_delay_ms": 2 / 22.05, "origin_inverted": True}])
def test_a_moved_source_is_brought_into_step_and_so_comes_from_one_place(tmp_path, keys):
    sound = image(line(1), keys["origin_delay_ms"], keys.get("origin_level_db", 0))
    sf.write(tmp_path / "a.wav", sound * [1, -1 if "origin_inverted" in keys else 1], RATE, "FLOAT")
    (tmp_path / "scene.json").write_text(json.dumps(
        {"version": 1, "air": False, "sources": [{"file": "a.wav", "origin_azimuth": 0, "azimuth": 90, **keys}]}))
    acousma("render", tmp_path / "scene.json", "-o", tmp_path / "out.wav", "--layout", "ring8")
    energies = (sf.read(tmp_path / "out.wav")[0] ** 2).sum(0)
    assert energies[2] == pytest.approx((sound ** 2).sum(), rel=0.02) and energies[2] > 0.99 * energies.sum()


def hall(seed=1):
    t = np.arange(RATE)[:, None] / RATE
    tail = np.random.default_rng(seed).normal(size=(RATE, 2)) * (t > 0.02) * 10 ** (-3 * t / 1.2)
    return tail * 0.45 / np.sqrt((tail ** 2).sum(0))


@pytest.mark.parametrize("method, target", [("best", 14.5), ("live", 8)])  # with no tails, 12.8 and 6.7
def test_a_sources_reverberation_goes_with_it(tmp_path, method, target):
    tail = hall()
    images = [image(line(seed), 0, decibels) + signal.fftconvolve(line(seed)[:, None], tail, axes=0)[:LENGTH]
              for seed, decibels in enumerate([12, 0, -9], 1)]
    separate(tmp_path, images, "--method", method, "--sources", 3)
    assert mean_sdr(images, tmp_path) > target


def test_the_room_comes_off_a_source_and_surrounds_the_listener(tmp_path):
    direct, wet = image(line(1), 0, 6), signal.fftconvolve(line(1)[:, None], hall(), axes=0)[:LENGTH]
    separate(tmp_path, [direct + wet], "--ambience", "--sources", 1)
    assert [source["role"] for source in sources_in(tmp_path)] == ["source", "ambience"]
    # Half of a diffuse tail lies across the source's axis, so taking only that would give 3 dB.
    assert snr_db(direct, stems_in(tmp_path)[0]) > snr_db(direct, direct + wet) + 3
    acousma("render", tmp_path / "scene.json", "-o", tmp_path / "out.wav", "--layout", "5.1")
    rear = (sf.read(tmp_path / "out.wav")[0][:, 4:] ** 2).sum()
    assert 0.1 * (wet ** 2).sum() < rear < 0.6 * (wet ** 2).sum()


@pytest.mark.parametrize("cues", [[(0, 12), (0, -9)], [(1.5, 2), (-0.8, -3)]])
def test_a_dry_recording_has_next_to_no_ambience(tmp_path, cues):
    images = [image(line(seed), *cue) for seed, cue in enumerate(cues, 1)]
    separate(tmp_path, images, "--ambience")
    assert (stems_in(tmp_path)[-1] ** 2).sum() < 0.003 * (sum(images) ** 2).sum()


def test_a_source_between_two_louder_ones_is_counted_in_spite_of_the_room(tmp_path):
    images = [gain * (image(line(seed), 0, decibels) + 0.5 * signal.fftconvolve(
        line(seed)[:, None], hall(seed), axes=0)[:LENGTH])
        for seed, gain, decibels in [(1, 1, 6), (2, 0.6, 1), (3, 1, -3)]]
    separate(tmp_path, images, "--method", "histogram")
    assert len(sources_in(tmp_path)) == 3
