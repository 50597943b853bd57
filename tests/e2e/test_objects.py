"""Object masters, as the EBU's reference renderer plays them."""
import subprocess

import numpy as np
import pytest
import soundfile as sf
from harness import BUILD, acousma, sine
from test_delivery import scene_of

EAR = BUILD / "ear/bin/ear-render"
pytestmark = pytest.mark.skipif(not EAR.exists(), reason="the EBU's renderer is not installed; ./run test fetches it")

# 9+10+3 of BS.2051, as azimuths and elevations, without its LFE channels 4 and 10.
PLACES = [(60, 0), (-60, 0), (0, 0), (135, 0), (-135, 0), (30, 0), (-30, 0), (180, 0), (90, 0), (-90, 0), (45, 30),
          (-45, 30), (0, 30), (0, 90), (135, 30), (-135, 30), (90, 30), (-90, 30), (180, 30), (0, -30), (45, -30),
          (-45, -30)]


def unit(azimuth, elevation=0):
    azimuth, elevation = np.radians([azimuth, elevation])
    return np.array([np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)])


def energy_vector(powers):
    return powers @ [unit(*place) for place in PLACES] / powers.sum()


def angle(vector, other):
    return np.degrees(np.arccos(min(1, vector @ other / np.linalg.norm(vector) / np.linalg.norm(other))))


def theirs_and_ours(folder, sounds, **keys):
    layout = {"speakers": [{"azimuth": azimuth, "elevation": elevation} for azimuth, elevation in PLACES]}
    scene = scene_of(folder, sounds, layout=layout, **keys)
    acousma("render", scene, "--layout", "adm", "-o", folder / "objects.wav")
    acousma("render", scene, "-o", folder / "ours.wav")
    done = subprocess.run([EAR, "--strict", "-s", "9+10+3", folder / "objects.wav", folder / "theirs.wav"],
                          capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return np.delete(sf.read(folder / "theirs.wav")[0], [3, 9], 1), sf.read(folder / "ours.wav")[0]


def powers_at(sound, hz, seconds):
    """In each channel, over 50 ms."""
    stretch = sound[round(seconds * 44100) - 1102:][:2205]
    return np.abs(np.hanning(2205) * np.exp(-2j * np.pi * hz * np.arange(2205) / 44100) @ stretch) ** 2


def test_places_paths_levels_and_widths_are_where_we_put_them(tmp_path):
    path = [{"time": 0.3, "azimuth": 0}, {"time": 1.7, "azimuth": 300}]
    fade = [{"time": 0.5, "gain_db": 0}, {"time": 1.5, "gain_db": -20}]
    widths = [{"time": 0, "width": 0}, {"time": 2, "width": 180}]
    sounds = [(sine(400, 2), {"azimuth": 70, "elevation": 20, "distance": 2, "name": "Bell & <drum>"}),
              (sine(900, 2), {"path": path}), (sine(1400, 2), {"azimuth": -110, "gains": fade}),
              (np.stack([sine(1900, 2), sine(2400, 2)], 1), {"azimuth": -20, "widths": widths}),
              (sine(2900, 2), {"mute": True})]
    theirs, ours = theirs_and_ours(tmp_path, sounds, yaw=10)
    assert len(theirs) == len(ours)
    for hz in (400, 900, 1400, 1900, 2400):
        for seconds in (0.2, 0.7, 1.2, 1.9):
            heard, meant = powers_at(theirs, hz, seconds), powers_at(ours, hz, seconds)
            assert angle(energy_vector(heard), energy_vector(meant)) < 5, (hz, seconds)
            assert 10 * np.log10(heard.sum() / meant.sum()) == pytest.approx(0, abs=0.5), (hz, seconds)
    assert powers_at(theirs, 2900, 1).sum() < 1e-6


def test_a_spread_source_is_as_sharp_as_ours(tmp_path):
    """As the mean of two opposite directions, because the layout has more loudspeakers in front."""
    cases = [(spread, azimuth) for spread in (0.1, 0.25, 0.5, 0.75, 1) for azimuth in (20, -160)]
    sounds = [(sine(400 + 300 * k, 0.3) / 2, {"azimuth": azimuth, "spread": spread})
              for k, (spread, azimuth) in enumerate(cases)]
    theirs, ours = (np.reshape([energy_vector(powers_at(sound, 400 + 300 * k, 0.15)) @ unit(azimuth)
                                for k, (_, azimuth) in enumerate(cases)], (-1, 2)).mean(1)
                    for sound in theirs_and_ours(tmp_path, sounds))
    assert theirs == pytest.approx(ours, abs=0.1)


def test_the_room_is_in_the_master(tmp_path):
    burst = np.random.default_rng(1).normal(0, 0.1, 8820)
    theirs, ours = ((sound[11025:] ** 2).sum()
                    for sound in theirs_and_ours(tmp_path, [(burst, {})], room={"decay": 0.8, "level_db": 0}))
    assert 10 * np.log10(theirs / ours) == pytest.approx(0, abs=1)
