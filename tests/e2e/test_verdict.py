"""Calibration doubts its equipment, and says what is wrong with a hall. tests/bench/doubts.py tries many more halls."""
import json
import re
import sys
from dataclasses import replace
from xml.etree import ElementTree

import jsonschema
import numpy as np
import pytest
import soundfile as sf
from harness import ACOUSMA, ROOT, acousma
from test_calibration import CORPUS
from test_hall import RATE, Hall, box, later, levels, subwoofer

sys.path.append(str(ROOT / "tests/bench"))
import faults as f  # noqa: E402
from takes import Head  # noqa: E402


def hall_of(kind):
    draw = np.random.default_rng(5)
    if kind == "simulated":
        return replace(f.simulated_hall(draw, 3, 16000), drift=0)
    if not CORPUS.exists():
        pytest.skip("../shared/corpus is absent")
    return replace(f.measured_hall(draw, 3, Head(CORPUS, "rooms/surrey_c"), Head(CORPUS, "heads/kemar")), drift=0)


def trial_in(kind, folder, first_version=False):
    trial = f.Trial(ACOUSMA, folder, hall_of(kind), first_version)
    clean = trial.outcome()
    assert (clean.warnings, clean.findings) == ([], []) and "All 3 loudspeakers are fine" in clean.said
    assert np.ptp(clean.gains - 20 * np.log10(trial.hall.metres)) < 0.7
    return trial, clean


def corrections(layout, key):
    return [speaker.get(key, False) for speaker in json.loads(layout.read_text())["speakers"]]


def is_doubted(outcome, words):
    return any(words in warning for warning in outcome.warnings) and "100%" not in outcome.said.split("\n")[2] \
        and "cannot be trusted" in outcome.said.partition("Verdict:")[2]


def test_a_faulty_chain_in_a_simulated_room_is_corrected_or_named(tmp_path):
    trial, clean = trial_in("simulated", tmp_path)
    for standby in (f.of_channel(0, f.standby(1.5)), f.of_channel(1, f.standby(0.7, idle=1))):
        outcome = trial.outcome(standby)
        assert not outcome.warnings and outcome.gains == pytest.approx(clean.gains, abs=0.1)
    assert "first sound after a silence is lost from loudspeaker 2" in outcome.said
    assert "2 played nothing below" in trial.outcome(f.of_channel(1, f.standby(2.6, idle=1))).refusal
    assert is_doubted(trial.outcome(f.of_channel(1, f.saturation(1.5))), "from loudspeaker 2")
    for spoil, words in [(f.compressor(0.003, 1.2), "recorder compresses"), (f.gain_step(1.5), "cannot be trusted"),
                         (f.automatic_gain(250), "automatic gain"), (f.lost_samples(0.002), "samples were lost")]:
        assert is_doubted(trial.outcome(recording=spoil), words)


def test_in_a_measured_room_a_weak_ear_is_allowed_for_and_a_compressor_is_named(tmp_path):
    trial, clean = trial_in("measured", tmp_path)
    for ear, db, words in [(0, 2, ""), (1, 4.5, "right microphone is 4.")]:
        outcome = trial.outcome(recording=f.of_channel(ear, f.gain(-db)))
        assert np.ptp(outcome.gains - clean.gains) < 0.4 and words in "".join(outcome.warnings)
    assert is_doubted(trial.outcome(recording=f.compressor(0.01, 4)), "recorder compresses")


def test_the_first_releases_probe_gets_the_checks_that_it_allows(tmp_path):
    trial, clean = trial_in("simulated", tmp_path, first_version=True)
    for seconds in (0.8, 1.5):
        outcome = trial.outcome(f.of_channel(0, f.standby(seconds)))
        assert "woke late" in outcome.warnings[0] and outcome.gains == pytest.approx(clean.gains, abs=0.1)
    assert "2 played nothing below" in trial.outcome(f.of_channel(1, f.standby(0.8))).refusal
    assert is_doubted(trial.outcome(recording=f.compressor(0.01, 3)), "seems to compress")
    assert is_doubted(trial.outcome(recording=f.gain_step(3)), "louder at the end")


@pytest.mark.parametrize("kind, db, ms, further, percent", [("simulated", 4, 10, 0.5, 5), ("measured", 9, 40, 1, 15)])
def test_the_verdict_names_each_fault_and_its_size(tmp_path, kind, db, ms, further, percent):
    trial, _ = trial_in(kind, tmp_path)
    metres = trial.hall.metres[1]
    moved = f.delay(further / 343, 20 * np.log10(metres / (metres + further)))
    for change, before, size, within in [(f.second_harmonic(percent / 100), "distorting, by ", percent, 0.3 * percent),
                                         (f.delay(ms / 1000), "2 is ", ms, 0.6), (f.gain(-db), "2 is ", db, 0.7),
                                         (moved, "too far, at ", metres + further, 0.1)]:
        outcome = trial.outcome(f.of_channel(1, change))
        finding, = outcome.findings
        assert finding.startswith("Loudspeaker 2 ") and "2 of 3 loudspeakers are fine: 1,3" in outcome.said
        assert float(finding.split(before)[1].replace("%", " ").split()[0]) == pytest.approx(size, abs=within)
    assert float(outcome.said.splitlines()[2].split()[2]) == pytest.approx(metres + further, abs=0.05)
    assert corrections(tmp_path / "hall.json", "distance")[1] == pytest.approx(metres)


def test_the_report_says_what_a_weak_loudspeaker_costs_and_stands_alone(tmp_path):
    hall = Hall(tmp_path, {1: box(), 2: -box(), 3: 0.5 * box(), 4: box()})
    plan = hall.plan(*({"channel": c, "azimuth": 70 * c - 175} for c in hall.responses))
    plan.write_text(plan.read_text().replace("Plan", "<Bar & Grill>"))
    _, said = hall.analyse("--into", plan, "--report", tmp_path / "hall.html")
    verdict = said.partition("Verdict: ")[2].splitlines()
    assert "2 is reversed" in verdict[1] and "3 is 6.0 dB weak" in verdict[2]
    assert "costs 6.0 dB of headroom" in verdict[-1] and "first, and it costs 0.0 dB" in verdict[-1]

    page = ElementTree.fromstring((tmp_path / "hall.html").read_text().replace("&deg;", ""))
    assert page.find("body/h1").text == "Calibration: <Bar & Grill>"
    assert set(verdict) <= {paragraph.text for paragraph in page.iter("p")}
    assert [len(plot.findall("polyline")) for plot in page.iter("svg")] == [4] * 4
    assert not [element for element in page.iter() if {"src", "href"} & set(element.attrib)]

    session = json.loads((tmp_path / "hall-session.json").read_text())
    jsonschema.validate(session, json.loads((ROOT / "assets/schemas/calibration.schema.json").read_text()))
    again = acousma("calibrate", "analyse", "--session", tmp_path / "hall-session.json", "-o", tmp_path / "hall.json")
    assert again.stdout == said
    hall.analyse("--into", plan)
    assert len(list((tmp_path / "hall-session-takes").iterdir())) == 1


def test_several_seats_are_equalised_for_their_mean_and_aligned_for_the_first(tmp_path):
    shared, own = (500, 6, 2), [(2000, 6, 2), (2000, -6, 2), (150, 0, 1)]
    seats = []
    for seat in (2, 1, 0):
        hall = Hall(tmp_path, {1: 2 ** seat * box(shared, own[seat]), 2: later(box(), 0.002 + 0.003 * seat)})
        sf.write(tmp_path / f"{seat}.wav", hall.take, RATE, "FLOAT")
        seats += ["--seat", tmp_path / f"{seat}.wav"] * (seat > 0)
    (tmp_path / "house.txt").write_text("100 4\n6400 -2\n")
    found, said = hall.analyse("--into", "stereo", *seats, "--target", tmp_path / "house.txt")
    assert "mean of 3 seats" in said and found[1]["delay_ms"] - found[2]["delay_ms"] == pytest.approx(2, abs=0.05)
    hz = np.geomspace(100, 6400, 100).astype(int)
    curves = [levels(box(shared, hump)[:, 0]) for hump in own]
    middle = np.geomspace(200, 4000, 100).astype(int)
    mean = 10 * np.log10(np.mean([10 ** ((curve - curve[middle].mean()) / 10) for curve in curves], 0))
    hall.rate = 48000  # for which equalisers are fitted
    played = 20 * np.log10(np.abs(np.fft.rfft(hall.click(30)[:, 0], hall.rate)[hz]))
    assert np.ptp(played + mean[hz] + np.log2(hz)) < 1.2
    assert "at most 9 seats" in hall.analyse("--into", "stereo", *seats * 5, status=1)
    assert "no target curve" in hall.analyse("--into", "stereo", "--target", "warm", status=1)


def test_verifying_measures_what_is_left(tmp_path):
    hall = Hall(tmp_path, {1: box((800, 8, 2)), 2: -0.5 * later(box(), 0.003), 3: later(box(), 0.001),
                           4: 2 * subwoofer()})
    plan = hall.plan(*({"channel": c, "azimuth": 60 * c - 120, "subwoofer": c == 4} for c in hall.responses))
    hall.analyse("--into", plan, "--equalise")
    acousma("calibrate", "signal", "--through", tmp_path / "hall.json", "--rate", RATE, "-o", tmp_path / "through.wav")
    feeds = sf.read(tmp_path / "through.wav")[0]
    assert np.abs(feeds[:, 3]).max() > 0.01 and np.abs(feeds).max() < 1.05 * 10 ** (-24 / 20)

    def verified(layout="hall.json", status=0):
        take = hall.hear(feeds)
        sf.write(tmp_path / "again.wav", take + np.random.default_rng(0).normal(0, 1e-5, take.shape), RATE, "FLOAT")
        return acousma("calibrate", "verify", tmp_path / layout, "--probe", tmp_path / "through.wav",
                       tmp_path / "again.wav", status=status)
    done = verified()
    rows = np.array([line.split()[1:3] + line.split()[4:] for line in done.stdout.splitlines()[1:4]], float)
    assert (np.abs(rows) < [0.3, 0.05, 0.6]).all() and "\nVerified" in done.stdout and not done.stderr
    hall.responses[3] = -0.7 * later(box(), 0.002)  # what no calculation could know
    left = re.search(r"Loudspeaker 3 is still (.*) dB weak and 1.0 ms late and reversed", verified().stdout)
    assert float(left[1]) == pytest.approx(3.1, abs=0.2)
    assert "--through" in verified("plan.json", status=1).stderr


def test_a_simulation_finds_what_was_planted_and_keeps_off_real_files(tmp_path):
    real = '{"version": 1, "speakers": [{"azimuth": 30}, {"azimuth": -30}, {"azimuth": 180}]}'
    for name in ("real.json", "other-session.json"):
        (tmp_path / name).write_text(real)
    simulate = ["calibrate", "run", "--simulate", "--into", "real.json", "--mic", 1, "-o"]
    for name in ("real.json", "other.json"):
        assert "--force" in acousma(*simulate, name, cwd=tmp_path, status=1).stderr
    done = acousma(*simulate, "trial.json", "--seats", 2, cwd=tmp_path)
    assert "SIMULATED" in done.stdout and "warning" not in done.stderr and "\nVerified" in done.stdout
    assert json.loads((tmp_path / "trial.json").read_text())["name"] == "Simulated hall"
    assert corrections(tmp_path / "trial.json", "gain_db") == pytest.approx([-6, 0, -6], abs=0.7)
    assert corrections(tmp_path / "trial.json", "inverted") == [False, False, True]
    assert "--force" in acousma("calibrate", "analyse", "--session", "trial-session.json", "-o", "real.json",
                                cwd=tmp_path, status=1).stderr
    assert (tmp_path / "real.json").read_text() == (tmp_path / "other-session.json").read_text() == real
    assert "\nVerified" in acousma("calibrate", "verify", "trial.json", "--simulate", cwd=tmp_path).stdout


def test_a_version_2_session_is_analysed_again(tmp_path):
    said = acousma("calibrate", "analyse", "--session", ROOT / "tests/fixtures/calibration-2/session.json",
                   "-o", tmp_path / "hall.json").stdout
    assert corrections(tmp_path / "hall.json", "gain_db") == pytest.approx([-6, 0], abs=0.5)
    assert corrections(tmp_path / "hall.json", "delay_ms") == pytest.approx([2, 0], abs=0.05)
    assert "mean of 2 seats" in said and '"cinema"' in said
