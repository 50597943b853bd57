import json

import numpy as np
import pytest
import soundfile as sf
from harness import BUILD, ROOT, acousma, running, wait_for
from scipy.signal import fftconvolve, resample_poly

CORPUS = ROOT / "../shared/corpus"
RATE = 48000


def sphere(azimuth):
    """Two ears on a ball, by Woodworth's formula: a head that is none of the product's."""
    lateral = np.arcsin(np.sin(np.radians(azimuth)))
    near, far = -np.sin(abs(lateral)), abs(lateral)
    delays = np.array([near, far] if lateral > 0 else [far, near]) * 0.095 / 343 + 0.001
    hz = np.fft.rfftfreq(256, 1 / RATE)[:, None]
    return np.fft.irfft(np.exp(-2j * np.pi * hz * delays) * np.cos(np.pi * hz / RATE), axis=0)


def in_a_room(response, seed):
    """With a reflection louder than the direct sound, and a tail that falls 60 dB in 0.4 s."""
    time = np.arange(int(0.5 * RATE))[:, None] / RATE
    room = np.random.default_rng(seed).normal(0, 0.02, (len(time), 2)) * 10 ** (-3 * time / 0.4) * (time > 0.008)
    room[:256] += response
    room[300:556] += 1.2 * sphere(37 * seed)
    return room


def record(probe, responses, metres, rate=RATE, gains=None, noise=1e-4, drift=0.0):
    signal = resample_poly(sf.read(probe, always_2d=True)[0], rate, sf.info(probe).samplerate, axis=0)
    take = np.zeros((len(signal) + 4 * rate, 2))
    for i, (response, distance) in enumerate(zip(responses, metres)):
        heard = fftconvolve(signal[:, i:i + 1], response, axes=0) * (gains[i] if gains else 1) / distance
        start = round((1.234 + distance / 343) * rate)
        take[start:start + len(heard)] += heard
    take += np.random.default_rng(0).normal(0, noise, take.shape)
    return resample_poly(take, round(10000 * (1 + drift)), 10000, axis=0) if drift else take


def analysed(folder, take, *options, rate=RATE, status=0):
    sf.write(folder / "take.wav", take, rate, "FLOAT")
    done = acousma("calibrate", "analyse", "--probe", folder / "probe.wav", folder / "take.wav", "-o",
                   folder / "room.json", *options, status=status)
    assert (folder / "room.json").exists() == (status == 0)
    return done.stderr if status else (columns(folder / "room.json"), done.stdout)


def columns(layout):
    speakers = json.loads(layout.read_text())["speakers"]
    return {key: np.array([s.get(key, False) for s in speakers]) for key in [*speakers[0], "inverted"]}


def angle_errors(found, azimuths):
    return np.abs((found["azimuth"] - azimuths + 180) % 360 - 180)


def make_probe(folder, speakers, *options):
    acousma("calibrate", "signal", "--speakers", speakers, "--rate", RATE, "-o", folder / "probe.wav", *options)
    return folder / "probe.wav"


def test_two_takes_on_a_drifting_recorder_give_the_whole_layout(tmp_path):
    azimuths, metres, gains = np.array([30, -45, 115, -160]), np.array([2.0, 3.1, 1.6, 2.5]), [1, 0.7, -1.2, 1]
    probe = make_probe(tmp_path, 4)

    def take(turn):
        rooms = [in_a_room(sphere(azimuth - turn), i + 1) for i, azimuth in enumerate(azimuths)]
        return resample_poly(record(probe, rooms, metres, gains=gains, drift=1e-4), 2, 3, axis=0)
    sf.write(tmp_path / "turned.wav", take(80), 32000, "FLOAT")
    found, said = analysed(tmp_path, take(0), "--turned", tmp_path / "turned.wav", "--distance", "1:2", "--left", 1,
                           rate=32000)
    assert angle_errors(found, azimuths).mean() < 2.5
    assert found["distance"] == pytest.approx(metres, abs=0.03)
    assert np.ptp(found["delay_ms"] + metres / 0.343) < 0.1
    assert np.ptp(found["gain_db"] + 20 * np.log10(np.abs(gains) / metres)) < 0.5
    assert list(found["inverted"]) == [False, False, True, False]
    assert float(said.split("reverberation time is ")[1][:4]) == pytest.approx(0.4, abs=0.05)
    assert int(said.split("head turned ")[1][:2]) == pytest.approx(80, abs=4)


def test_one_take_says_that_it_is_ambiguous_and_can_be_told_what_is_behind(tmp_path):
    take = record(make_probe(tmp_path, 2), [sphere(20), sphere(-150)], [2, 2])
    found, said = analysed(tmp_path, take, "--behind", 2)
    assert "ambiguous" in said and "assumed" in said
    assert angle_errors(found, [20, -150]).max() < 4


@pytest.mark.parametrize("name, azimuths", [("rooms/surrey_a", [60, 25, -10]), ("rooms/surrey_c", [5, -35, -65]),
                                            ("heads/kemar", [55, 0, -40]), ("heads/cipic040", [45, 10, -25])])
def test_measured_rooms_and_heads(tmp_path, name, azimuths):
    if not CORPUS.exists():
        pytest.skip("../shared/corpus is absent")
    samples, rate = sf.read(CORPUS / f"{name}.wav")
    order = json.loads((CORPUS / "azimuths.json").read_text())[name]
    responses = [samples[:, 2 * order.index(a):][:, :2] for a in azimuths]
    found, _ = analysed(tmp_path, record(make_probe(tmp_path, 3), responses, [2, 3, 2.5], rate), rate=rate)
    assert angle_errors(found, azimuths).mean() < 4


@pytest.mark.parametrize("fault, words", [
    ("silent", "loudspeaker 2 is silent"), ("first silent", "loudspeaker 1 is silent"), ("doubled", "doubled"),
    ("dead", "right microphone is dead"), ("clipped", "clipping"), ("noisy", "too much noise"),
    ("short", "ends early"), ("swapped", "ears are swapped")])
def test_a_fault_is_named_and_makes_no_layout(tmp_path, fault, words):
    rooms = [in_a_room(sphere(azimuth), i + 1) for i, azimuth in enumerate([40, 0, -40])]
    if fault == "doubled":
        rooms[2] = rooms[1]
    gains = {"silent": [1, 0, 1], "first silent": [0, 1, 1]}.get(fault)
    take = record(make_probe(tmp_path, 3), rooms, [2, 2, 2], gains=gains, noise=0.5 if fault == "noisy" else 1e-4)
    if fault == "dead":
        take[:, 1] = np.random.default_rng(1).normal(0, 1e-4, len(take))
    spoilt = {"clipped": np.clip(40 * take, -1, 1), "short": take[:6 * RATE], "swapped": take[:, ::-1]}
    assert words in analysed(tmp_path, spoilt.get(fault, take), "--left", 1, status=1)


def test_the_papers_method_finds_distance_by_brightness_in_a_free_field(tmp_path):
    # ISO 9613-1 at 20 degrees and 50% humidity, in dB a kilometre.
    table_hz = [1000, 2000, 4000, 5000, 6300, 8000, 10000, 12500, 16000, 20000, 24000]
    table_db = [4.66, 9.86, 29.7, 44.2, 67.6, 105, 159, 238, 364, 524, 690]
    hz = np.fft.rfftfreq(512, 1 / RATE)
    per_metre = np.exp(np.interp(np.log(hz + 1), np.log(table_hz), np.log(table_db))) / 1000
    metres = np.array([2, 10, 25])
    air = [np.roll(np.fft.irfft(10 ** (-per_metre * d / 20)), 100)[:, None] * [1, 1] for d in metres]
    found, said = analysed(tmp_path, record(make_probe(tmp_path, 3, "--method", "noise"), air, metres, noise=1e-6))
    assert found["distance"] == pytest.approx(metres, abs=0.3) and "brightness" in said
    assert np.abs(found["azimuth"]).max() < 2


def test_a_version_1_session_is_analysed_again(tmp_path):
    acousma("calibrate", "analyse", "--session", ROOT / "tests/fixtures/version-1/calibration.json", "-o",
            tmp_path / "room.json")
    found = columns(tmp_path / "room.json")
    assert angle_errors(found, [30, -150]).max() < 4 and found["distance"] == pytest.approx([2, 3], abs=0.03)


@pytest.mark.alone
def test_calibrate_run_measures_a_room_through_the_device(jack, tmp_path):
    with running(BUILD / "jack_room", 30, 2.0, -55, 3.2, 0, 1.5):
        wait_for(lambda: jack.ports("room:cable_out"), "the room")
        said = acousma("calibrate", "run", "--speakers", 3, "--device", "room", "--loopback", "4:3", "-o",
                       tmp_path / "room.json").stdout
    found = columns(tmp_path / "room.json")
    assert angle_errors(found, [30, -55, 0]).mean() < 4
    assert "absolute" in said and found["distance"] == pytest.approx([2.0, 3.2, 1.5], abs=0.03)
    acousma("calibrate", "analyse", "--session", tmp_path / "room-session.json", "-o", tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (tmp_path / "room.json").read_text()


def test_a_failed_run_keeps_its_take_and_changes_neither_the_layout_nor_the_last_session(jack, tmp_path):
    plan = '{"version": 1, "speakers": [{"channel": 5, "azimuth": 0}]}'
    for name in ("hall.json", "hall-session.json"):
        (tmp_path / name).write_text(plan)
    said = acousma("calibrate", "run", "--into", tmp_path / "hall.json", "--mic", 2, "--device", "system", "-o",
                   tmp_path / "hall.json", status=1).stderr
    assert "the microphone is dead" in said
    assert (tmp_path / "hall.json").read_text() == (tmp_path / "hall-session.json").read_text() == plan
    take, = json.loads((tmp_path / "hall-failed.json").read_text())["takes"]
    assert take["speakers"] == [{"channel": 5}] and sf.info(tmp_path / take["file"]).channels == 1
