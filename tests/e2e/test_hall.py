"""A hall's technician: a patch with gaps, a plan, one microphone. What a layout does is judged by rendering a click
through it, and through the loudspeakers that were measured."""
import json
import subprocess

import jsonschema
import numpy as np
import pytest
import soundfile as sf
from harness import ROOT, acousma
from scipy import signal
from test_calibration import CORPUS, in_a_room, sphere

RATE = 24000
HZ = np.fft.rfftfreq(RATE, 1 / RATE)  # so that a bin is a hertz


def box(*humps, low_hz=40):
    """A loudspeaker's response. Each hump is (hertz, decibels, Q): the input plus some of a resonator's output."""
    sound = signal.sosfilt(signal.butter(2, low_hz, "high", fs=RATE, output="sos"), signal.unit_impulse(RATE // 2))
    for hz, db, q in humps:
        sound += (10 ** (db / 20) - 1) * signal.lfilter(*signal.iirpeak(hz, q, RATE), sound)
    return sound[:, None]


def subwoofer():
    return signal.sosfilt(signal.butter(4, 140, fs=RATE, output="sos"), box(low_hz=25), axis=0)


def later(response, seconds):
    return np.pad(response, ((round(seconds * RATE), 0), (0, 0)))


def ringing(response, decay, seed):
    time = np.arange(RATE)[:, None] / RATE
    room = np.random.default_rng(seed).normal(0, 0.02, time.shape) * 10 ** (-3 * time / decay) * (time > 0.01)
    room[:len(response)] += response
    return room


class Hall:
    """The responses are by output."""

    def __init__(self, folder, responses, *probe_options, rate=RATE, noise=1e-5):
        self.folder, self.responses, self.rate = folder, responses, rate
        acousma("calibrate", "signal", "--rate", rate, "-o", folder / "probe.wav",
                *(probe_options or ("--outputs", ",".join(map(str, responses)))))
        self.probe = sf.read(folder / "probe.wav", always_2d=True)[0]
        take = np.pad(self.hear(self.probe), ((rate // 3, 0), (0, 0)))
        self.take = take + np.random.default_rng(0).normal(0, noise, take.shape)

    def hear(self, outputs):
        parts = [signal.oaconvolve(outputs[:, [c - 1]], response, axes=0) for c, response in self.responses.items()]
        return sum(np.pad(part, ((0, max(map(len, parts)) - len(part)), (0, 0))) for part in parts)

    def plan(self, *speakers):
        (self.folder / "plan.json").write_text(json.dumps({"version": 1, "name": "Plan", "speakers": speakers}))
        return self.folder / "plan.json"

    def analyse(self, *options, status=0):
        sf.write(self.folder / "take.wav", self.take, self.rate, "FLOAT")
        done = acousma("calibrate", "analyse", "--probe", self.folder / "probe.wav", self.folder / "take.wav",
                       "-o", self.folder / "hall.json", *options, status=status)
        if status:
            return done.stderr
        layout = json.loads((self.folder / "hall.json").read_text())
        jsonschema.validate(layout, json.loads((ROOT / "assets/schemas/layout.schema.json").read_text()))
        return {speaker["channel"]: speaker for speaker in layout["speakers"]}, done.stdout

    def click(self, azimuth, *options, layout="hall.json"):
        sf.write(self.folder / "click.wav", 0.05 * signal.unit_impulse(self.rate // 3, self.rate // 10), self.rate,
                 "FLOAT")
        scene = {"version": 1, "sources": [{"file": "click.wav", "azimuth": azimuth}]}
        (self.folder / "scene.json").write_text(json.dumps(scene))
        acousma("render", self.folder / "scene.json", "-o", self.folder / "out.wav", "--layout",
                self.folder / layout, *options)
        return sf.read(self.folder / "out.wav", always_2d=True)[0]


def levels(sound):
    return 20 * np.log10(np.abs(np.fft.rfft(sound, RATE, axis=0)) + 1e-12)


def from_flat(sound, low=80, high=8000):
    band = levels(sound)[np.geomspace(low, high, 300).astype(int)]
    return np.abs(band - np.median(band)).max()


def test_one_inverted_microphone_aligns_a_patch_with_gaps_and_a_late_loudspeaker(tmp_path):
    seconds, gains = {2: 0.010, 5: 0.0135, 6: 0.212, 7: 0.008}, {2: 1, 5: -0.5, 6: 0.7, 7: 1.4}
    decays = {2: 0.4, 5: 0.6, 6: 0.5, 7: 0.8}
    hall = Hall(tmp_path, {c: -gains[c] * later(ringing(box(), decays[c], c), seconds[c]) for c in seconds},
                "--outputs", "2,5-7")
    assert list(np.abs(hall.probe).max(0) > 0) == [False, True, False, False, True, True, True]
    assert "one for each ear" in hall.analyse(status=1)

    planned = [{"channel": c, "azimuth": 33.3 * c - 100, "elevation": 3 * c, "distance": 4, "label": f"Box {c}"}
               for c in (7, 2, 5, 6)]
    found, said = hall.analyse("--into", hall.plan(*planned), "--responses", tmp_path / "responses")
    assert all(found[speaker["channel"]].items() >= speaker.items() for speaker in planned)
    assert np.ptp([found[c]["delay_ms"] + 1000 * seconds[c] for c in seconds]) < 0.05
    assert np.ptp([found[c]["gain_db"] + 20 * np.log10(abs(gains[c])) for c in gains]) < 0.2
    assert [c for c in found if found[c].get("inverted")] == [5]
    assert "microphone has inverted polarity" in said and "Loudspeaker 6 is 202 ms late" in said
    assert [float(line.split()[-3]) for line in said.splitlines()[1:5]] == pytest.approx(list(decays.values()), rel=0.1)

    # Inside the probe's band, an exported response is the true one but for a delay and a gain that all share.
    ratios = np.array([np.fft.rfft(sf.read(tmp_path / f"responses/output-0{c}.wav")[0], 2 * RATE)
                       / np.fft.rfft(hall.responses[c][:, 0], 2 * RATE) for c in seconds])[:, 200:16000]
    assert np.median(np.abs(ratios / ratios[0] - 1), axis=1).max() < 0.1
    assert np.median(np.abs(np.abs(ratios) / np.median(np.abs(ratios)) - 1)) < 0.02


def test_measuring_part_of_a_layout_keeps_it_in_line_with_the_rest_and_a_failure_changes_nothing(tmp_path):
    hall = Hall(tmp_path, {1: later(box(), 0.004), 3: 0.5 * later(box((900, 2, 1)), 0.006)})
    rest = {"channel": 2, "azimuth": 0, "gain_db": -1, "delay_ms": 3}
    plan = hall.plan({"channel": 1, "azimuth": 30, "gain_db": -9, "delay_ms": 22}, rest,
                     {"channel": 3, "azimuth": -30, "gain_db": -4, "delay_ms": 20})
    found, said = hall.analyse("--into", plan)
    assert found[2].items() >= rest.items() and "left as the layout had them: outputs 2" in said
    assert [found[1]["delay_ms"], found[3]["delay_ms"]] == pytest.approx([22, 20], abs=0.05)
    assert [found[1]["gain_db"], found[3]["gain_db"]] == pytest.approx([-9, -4], abs=0.7)

    before = (tmp_path / "hall.json").read_bytes()
    assert "no loudspeaker on it" in hall.analyse("--into", "stereo", status=1)
    hall.take = hall.take[:3 * RATE]
    assert "ends early" in hall.analyse("--into", tmp_path / "hall.json", "--responses", tmp_path / "r", status=1)
    assert (tmp_path / "hall.json").read_bytes() == before and not (tmp_path / "r").exists()


def test_humps_are_flattened_and_neither_a_null_nor_the_roll_off_is_filled(tmp_path):
    hall = Hall(tmp_path, {1: box((250, 6, 2), (2800, 6, 1.2)), 2: box((1000, -30, 1.5), (4000, 15, 3), low_hz=150),
                           3: box((600, -10, 0.6))})
    plan = hall.plan(*({"channel": c, "azimuth": 120 * (c - 1)} for c in hall.responses))
    found, _ = hall.analyse("--into", plan, "--equalise")
    assert from_flat(hall.hear(hall.click(0))) < 1.5
    assert np.ptp(levels(hall.hear(hall.click(0, "--no-equaliser")))[80:8000]) > 5.5

    def boost(channel):
        return levels(hall.click(120 * (channel - 1))[:, channel - 1] / 0.05) - found[channel]["gain_db"]
    nulled, hollow = boost(2), boost(3)
    assert nulled[20:110].max() < 1 and nulled[900:1100].max() < 1 and nulled[4000] < -10
    assert 3 < hollow[20:].max() < 6.05


def test_a_microphones_own_colour_is_not_equalised(tmp_path):
    microphone = (5000, 6, 1)
    hall = Hall(tmp_path, {1: box(microphone), 2: later(box((300, 6, 2), microphone), 0.002)})
    hz = np.geomspace(20, 11000, 60).astype(int)
    response = levels(box(microphone)[:, 0]) - levels(box()[:, 0])
    (tmp_path / "mic.txt").write_text('"Sens Factor =-1.3dB, SERNO: 7000000"\r\n* Hz dB phase\r\n'
                                      + "".join(f"{f}\t{response[f]:.3f}\t0\r\n" for f in hz))
    hall.analyse("--into", "stereo", "--equalise", "--mic-correction", tmp_path / "mic.txt")
    hall.responses = {1: box(), 2: box((300, 6, 2))}
    assert max(from_flat(hall.hear(hall.click(azimuth))) for azimuth in (30, -30)) < 1.5


@pytest.mark.parametrize("seconds, sign", [(0.002, -1), (0.021, 1)])
def test_a_subwoofer_adds_up_with_the_others_at_the_crossover(tmp_path, seconds, sign):
    hall = Hall(tmp_path, {2: 2.5 * sign * later(subwoofer(), seconds), 3: later(box(), 0.009),
                           4: later(box(), 0.011)})
    plan = hall.plan({"channel": 2, "subwoofer": True}, {"channel": 3, "azimuth": 30}, {"channel": 4, "azimuth": -30})
    found, _ = hall.analyse("--into", plan)
    assert from_flat(hall.hear(hall.click(30, layout="plan.json")), 45, 400) > 5
    assert from_flat(hall.hear(hall.click(30)), 45, 400) < 1.5
    assert found[3]["delay_ms"] - found[4]["delay_ms"] == pytest.approx(2, abs=0.05)


def test_ears_find_a_subwoofer_an_inverted_microphone_and_a_late_loudspeaker_without_a_plan(tmp_path):
    def ears(azimuth, seed):
        return signal.resample_poly(in_a_room(sphere(azimuth), seed), 1, 2, axis=0) * [1, -1]
    hall = Hall(tmp_path, {1: ears(40, 1), 2: later(ears(0, 2), 0.2), 3: ears(-40, 3), 6: subwoofer() * [1, -1]})
    found, said = hall.analyse()
    assert [found[c]["azimuth"] for c in (1, 2, 3)] == pytest.approx([40, 0, -40], abs=5)
    assert [c for c in found if found[c].get("subwoofer")] == [6] and found[2]["distance"] < 3
    assert "right microphone has inverted polarity" in said and "Loudspeaker 2 is 200 ms late" in said


def measured_head(name):
    if not CORPUS.exists():
        pytest.skip("../shared/corpus is absent")
    samples, order = sf.read(CORPUS / f"{name}.wav")[0], json.loads((CORPUS / "azimuths.json").read_text())[name]
    return [samples[:, 2 * order.index(azimuth):][:, :2] for azimuth in (30, -30)]


def kemar(folder, azimuth):
    """The last click through the default head, by FFmpeg."""
    subprocess.run(["ffmpeg", "-v", "error", "-y", "-i", folder / "click.wav", "-c:a", "pcm_f32le", "-af",
                    f"sofalizer=sofa=/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa:rotation={azimuth}",
                    folder / "target.wav"], check=True)
    return sf.read(folder / "target.wav")[0]


def lopsided_head():
    """Each of its four paths has an echo of its own, as from an outer ear."""
    return [np.stack([signal.lfilter(np.r_[gain, np.zeros(lag), 0.4 * gain], 1, ear) for ear, (gain, lag)
                      in zip(sphere(azimuth).T, ears)], 1)
            for azimuth, ears in ((30, [(1, 5), (0.45, 9)]), (-30, [(0.6, 3), (0.9, 7)]))]


@pytest.mark.parametrize("name", ["lopsided", "heads/cipic003"])
def test_transaural_panning_gives_a_head_that_was_measured_the_cues_of_the_target(tmp_path, name):
    left, right = lopsided_head() if name == "lopsided" else measured_head(name)
    direct = {1: np.pad(left, ((0, 60), (0, 0))), 2: -0.7 * np.pad(right, ((60, 0), (0, 0)))}
    echoing = {c: np.pad(r, ((0, 4000), (0, 0))) + 0.4 * np.pad(r[:, ::-1], ((400 * c, 4000 - 400 * c), (0, 0)))
               for c, r in direct.items()}
    hall = Hall(tmp_path, echoing, rate=44100)
    hall.analyse()
    hz = np.geomspace(200, 8000, 33).astype(int)

    def cues(ears):
        spectrum = np.fft.rfft(ears, 44100, axis=0)[hz]
        return spectrum[:, 0] / spectrum[:, 1]
    # The preview is what the hall would have brought to these ears, echoes and all.
    feeds = hall.click(10)
    error = cues(hall.click(10, "--preview")) / cues(hall.hear(feeds))
    assert np.median(np.abs(error - 1)) < 0.05

    hall.responses = direct
    for azimuth in (-15, 50):
        target = cues(kemar(tmp_path, azimuth))
        error = cues(hall.hear(hall.click(azimuth, "--panner", "transaural"))) / target
        assert np.abs(20 * np.log10(np.abs(error))).max() < 2
        assert np.abs(np.angle(error) / (2 * np.pi * hz)).max() < 40e-6
    error = cues(hall.hear(hall.click(50, "--panner", "transaural", "--no-own-ears"))) / target
    assert np.abs(20 * np.log10(np.abs(error))).max() > 4


@pytest.mark.parametrize("arguments, words", [
    (["signal", "--outputs", "2,12-5"], "runs backwards"), (["signal"], "--outputs, --speakers or a layout"),
    (["signal", "--outputs", "1-2", "--speakers", 2], "excludes"), (["run", "--speakers", 2, "--mic", 1], "--into")])
def test_wrong_usage_is_explained(tmp_path, arguments, words):
    assert words in acousma("calibrate", *arguments, "-o", tmp_path / "out", status=2).stderr
