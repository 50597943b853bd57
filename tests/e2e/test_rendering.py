"""Ambisonics, the panners, the head's tilt and the room, as `render` plays them, against SciPy and physics."""
import json
import struct
import subprocess

import jsonschema
import numpy as np
import pytest
import soundfile as sf
from acoustics import (ambix, degrees_between, energy_vectors, evenly_round, in_band, largest_correlation,
                       middle_decays, reverberation_time, spread_of, units)
from harness import ROOT, acousma, snr_db
from scipy import signal, special
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

RATE = 48000
STEP = 1024  # frames at each place of a tour
CLICK = 0.125


def render(folder, sound, source, *options, rate=RATE, **keys):
    sf.write(folder / "in.wav", sound, rate, "FLOAT")
    scene = {"version": 1, "air": False, "sources": [{"file": "in.wav", **source}], **keys}
    (folder / "scene.json").write_text(json.dumps(scene))
    acousma("render", folder / "scene.json", "-o", folder / "out.wav", *options)
    return sf.read(folder / "out.wav", always_2d=True)[0]


def gains_at(folder, points, *options, spread=0, **keys):
    """A row of gains for each point, at which a steady source stays for a moment."""
    path = [{"time": (i + share) * STEP / RATE, "azimuth": np.degrees(np.arctan2(y, x)),
             "elevation": np.degrees(np.arctan2(z, np.hypot(x, y))), "distance": np.linalg.norm([x, y, z])}
            for i, (x, y, z) in enumerate(points) for share in (0, 0.9)]
    sound = render(folder, np.full(len(points) * STEP, CLICK), {"path": path, "spread": spread}, *options, **keys)
    return sound[STEP // 2::STEP] / CLICK


def response(folder, *options, rate=RATE, source={}, **keys):
    return render(folder, [CLICK], source, *options, rate=rate, **keys) / CLICK


def layout_of(points):
    return {"speakers": [{"azimuth": np.degrees(np.arctan2(y, x)), "distance": np.linalg.norm([x, y, z]),
                          "elevation": np.degrees(np.arctan2(z, np.hypot(x, y)))} for x, y, z in points]}


def middle_energy(sound):
    return (in_band(np.pad(sound, [(0, 2000), (0, 0)]), 354, 1414, RATE) ** 2).sum()


@pytest.mark.parametrize("order", range(1, 8))
def test_ambisonics_has_the_closed_forms_and_decodes_to_the_source(tmp_path, order):
    directions = np.vstack([evenly_round(30), np.eye(3), -np.eye(3)])
    gains = gains_at(tmp_path, directions, "--layout", f"ambix{order}")
    assert gains == pytest.approx(ambix(order, directions), abs=1e-5)
    # Mode matching on an even sphere gives an energy vector of N / (N + 1) towards the source.
    speakers = evenly_round(600)
    heard = energy_vectors(gains @ np.linalg.pinv(ambix(order, speakers)), speakers)
    assert heard == pytest.approx(directions * order / (order + 1), abs=0.01)


# Reads a frame of AmbiX and loudspeakers' azimuths and elevations, and prints what each plays.
DECODER = r"""
#include <spatialaudio/AmbisonicDecoder.h>
#include <cstdio>
int main() {
    CBFormat frame;
    CAmbisonicDecoder decoder;
    frame.Configure(3, true, 1);
    decoder.Configure(3, true, kAmblib_CustomSpeakerSetUp, 1);
    float sample, *output = &sample;
    for (unsigned channel = 0; channel < 16 && scanf("%f", &sample) == 1; ++channel)
        frame.InsertStream(&sample, channel, 1);
    for (PolarPoint place{0, 0, 1}; scanf("%f %f", &place.fAzimuth, &place.fElevation) == 2; printf("%f ", sample)) {
        decoder.SetPosition(0, place);
        decoder.Refresh();
        decoder.Process(&frame, 1, &output);
    }
}
"""


def test_libspatialaudio_decodes_our_ambisonics_to_a_beam_at_the_source(tmp_path):
    subprocess.run(["c++", "-x", "c++", "-", "-o", tmp_path / "decoder", "-lspatialaudio"], input=DECODER, text=True,
                   check=True)
    sources, speakers = evenly_round(9), evenly_round(200)
    places = np.stack([np.arctan2(speakers[:, 1], speakers[:, 0]), np.arcsin(speakers[:, 2])], 1)
    for source, frame in zip(sources, gains_at(tmp_path, sources, "--layout", "ambix3")):
        asked = " ".join(map(str, [*frame, *places.flat]))
        said = subprocess.check_output(tmp_path / "decoder", input=asked, text=True)
        gains = np.array(said.split(), float)
        beam = sum((2 * n + 1) * special.eval_legendre(n, speakers @ source) for n in range(4))
        assert gains / np.linalg.norm(gains) == pytest.approx(beam / np.linalg.norm(beam), abs=1e-4)


def test_a_spread_source_in_ambisonics_is_the_mean_over_its_cap(tmp_path):
    source, sphere = units([70], [25]), evenly_round(20000)
    cap = sphere[degrees_between(sphere, source) < 0.3 * 180]
    assert gains_at(tmp_path, source, "--layout", "ambix4", spread=0.3)[0] == pytest.approx(ambix(4, cap).mean(0),
                                                                                            abs=0.003)


def test_first_order_ambisonics_is_not_marked_as_four_loudspeakers(tmp_path):
    response(tmp_path, "--layout", "ambix1")
    header = (tmp_path / "out.wav").read_bytes()
    assert struct.unpack_from("<I", header, header.index(b"fmt ") + 28) == (0,) and b"ACN, SN3D" in header


@pytest.mark.parametrize("options, status, said", [
    (["--layout", "ambix8"], 1, "ambix1 to ambix7"), (["--layout", "ambix0"], 1, "ambix1 to ambix7"),
    (["--layout", "ambix2", "--preview"], 1, "--preview needs loudspeakers"),
    (["--room", "0.01"], 2, "from 0.1 to 20 s"), (["--room", "nan"], 2, "from 0.1 to 20 s"),
    (["--room-level", "nan"], 2, "not a number")])
def test_what_cannot_be_rendered_is_refused(tmp_path, options, status, said):
    sf.write(tmp_path / "in.wav", [CLICK], RATE)
    (tmp_path / "scene.json").write_text('{"version": 1, "sources": [{"file": "in.wav"}]}')
    assert said in acousma("render", tmp_path / "scene.json", "-o", tmp_path / "x.wav", *options, status=status).stderr
    assert not (tmp_path / "x.wav").exists()


def test_allrad_is_the_papers_decoder_with_max_re_weights(tmp_path):
    # Twenty loudspeakers are about 40 degrees apart, which the manual says gives order 4.
    speakers, virtual, sources, order = evenly_round(20), evenly_round(5000), evenly_round(25), 4
    triangles = ConvexHull(speakers).simplices
    weights = np.einsum("vi,tij->vtj", virtual, np.linalg.inv(speakers[triangles]))
    within = weights.min(2).argmax(1)
    vbap = np.zeros((len(virtual), len(speakers)))
    np.put_along_axis(vbap, triangles[within], weights[np.arange(len(virtual)), within], 1)
    largest_root = special.roots_legendre(order + 1)[0].max()
    beam = sum((2 * n + 1) * special.eval_legendre(n, largest_root) * special.eval_legendre(n, sources @ virtual.T)
               for n in range(order + 1))
    wanted = beam @ (vbap / np.linalg.norm(vbap, axis=1, keepdims=True))
    gains = gains_at(tmp_path, sources, "--panner", "allrad", layout=layout_of(speakers))
    assert gains == pytest.approx(wanted / np.linalg.norm(wanted, axis=1, keepdims=True), abs=0.005)


@pytest.mark.parametrize("panner", ["allrad", "dbap"])
@pytest.mark.parametrize("layout", ["7.1.4", "stereo", layout_of([[0, 0, 2]]), layout_of([[0, 0, 0]] * 2)])
def test_power_is_the_same_all_round_on_any_layout(tmp_path, panner, layout):
    gains = gains_at(tmp_path, evenly_round(100), "--panner", panner, layout=layout)
    assert 10 * np.log10((gains ** 2).sum(1)) == pytest.approx(0, abs=0.01)


def test_allrad_keeps_a_circling_source_as_wide_as_it_is_where_vbap_does_not(tmp_path):
    ring, sources = units(np.arange(8) * 45, 0), units(np.arange(0, 90, 2.5), 0)
    vbap, allrad = (energy_vectors(gains_at(tmp_path, sources, "--panner", panner, layout="ring8"), ring)
                    for panner in ("vbap", "allrad"))
    assert np.ptp(spread_of(allrad)) < np.ptp(spread_of(vbap)) / 3
    assert degrees_between(allrad, sources).max() < degrees_between(vbap, sources).max()


def test_dbap_goes_by_distances_wherever_the_centre_is(tmp_path):
    # A corridor, with loudspeakers 3 m apart, and a walk along it that passes through the origin.
    speakers = np.array([[x, y, 0.0] for x in (-3, 0, 3, 6, 9) for y in (-1, 2)])
    walk = np.array([[x, 0.0, 0] for x in np.arange(-2, 8.5, 0.5)])
    inverse = 1 / np.hypot(np.linalg.norm(walk[:, None] - speakers, axis=2), 0.2 * 3)
    for origin in ([0, 0, 0], [5, -4, 1]):
        gains = gains_at(tmp_path, walk - origin, "--panner", "dbap", layout=layout_of(speakers - origin))
        assert gains == pytest.approx(inverse / np.linalg.norm(inverse, axis=1, keepdims=True), abs=1e-4)


def test_beyond_the_array_dbap_keeps_the_direction_and_follows_the_inverse_law(tmp_path):
    rim, far = gains_at(tmp_path, [[0, 2, 0], [0, 20, 0]], "--panner", "dbap", layout="ring8")
    assert rim.argmax() == 2 and far == pytest.approx(rim / 10, abs=1e-5)
    assert gains_at(tmp_path, [[0, 2, 0]], "--panner", "dbap", layout="ring8", spread=1) == pytest.approx(8 ** -0.5)


@pytest.mark.parametrize("yaw, pitch, roll", [(0, 40, 0), (0, 0, 90), (-70, 25, -130)])
def test_the_scene_stays_where_it_is_however_the_head_is_held(tmp_path, yaw, pitch, roll):
    head = Rotation.from_euler("ZYX", [yaw, -pitch, roll], degrees=True)  # y points left, so a turn about it nods
    sources = evenly_round(12)
    gains = gains_at(tmp_path, sources, "--layout", "ambix1", yaw=yaw, head_pitch=pitch, head_roll=roll)
    assert gains[:, [3, 1, 2]] == pytest.approx(head.inv().apply(sources), abs=1e-5)


def test_with_the_right_ear_down_what_is_overhead_is_heard_on_the_left(tmp_path):
    assert snr_db(response(tmp_path, source={"azimuth": 90}),
                  response(tmp_path, source={"elevation": 90}, head_roll=90)) > 80


@pytest.mark.parametrize("decay, layout, rate", [(0.3, "ring8", 48000), (1.2, "headphones", 44100),
                                                 (0.7, "ambix1", 96000), (2, "5.1", 8000), (8, "stereo", 16000)])
def test_the_room_decays_as_it_is_set_to(tmp_path, decay, layout, rate):
    sound = response(tmp_path, "--layout", layout, rate=rate, source={"azimuth": 25, "distance": 5},
                     room={"decay": decay})
    assert middle_decays(sound[:, sound.any(0)], rate)[0] == pytest.approx(decay, rel=0.1)
    assert len(sound) / rate == pytest.approx(decay, abs=0.05)


def test_the_treble_dies_sooner(tmp_path):
    sound = response(tmp_path, "--layout", "quad", "--room", 2)[1000:]
    assert 0.5 < reverberation_time((in_band(sound, 7000, 9000, RATE) ** 2).sum(1), RATE) < 1


@pytest.mark.parametrize("decay, level", [(0.4, -10), (3, -4)])
def test_distance_lowers_the_direct_sound_and_leaves_the_room(tmp_path, decay, level):
    for distance in (1, 2, 8):
        sound = response(tmp_path, "--layout", "ring8", "--room", decay, "--room-level", level,
                         source={"azimuth": 100, "distance": distance})
        ratio = 10 * np.log10(middle_energy(sound[:200]) / middle_energy(sound[200:]))
        assert ratio == pytest.approx(-level - 20 * np.log10(distance), abs=1)


def test_the_room_hears_all_of_a_stereo_source_whatever_its_phase(tmp_path):
    levels = [10 * np.log10(middle_energy(render(tmp_path, [pair], {}, layout="ring8", room={})[200:]))
              for pair in ([0.1, 0.1], [0.1, -0.1], [0.1 * 2 ** 0.5, 0], [0, 0.1 * 2 ** 0.5])]
    assert np.ptp(levels) < 1.5


def test_reflections_lean_to_the_sources_side_and_stay_there_as_the_head_turns(tmp_path):
    def early(**keys):
        return response(tmp_path, "--layout", "ambix1", source={"azimuth": 90}, room={}, **keys)[200:1300]
    upright, turned = early(), early(yaw=90, head_roll=90)
    assert upright[:, 0] @ upright[:, 1] > 0.2 * upright[:, 0] @ upright[:, 0]
    assert turned == pytest.approx(upright[:, [0, 2, 3, 1]], abs=1e-5)  # left is up, up is the old ahead


@pytest.mark.parametrize("speakers, panner", [(16, "vbap"), (40, "allrad")])
def test_the_tail_is_uncorrelated_and_even_between_loudspeakers(tmp_path, speakers, panner):
    tail = response(tmp_path, "--panner", panner, layout=layout_of(evenly_round(speakers)), room={"decay": 1.5})[4000:]
    assert largest_correlation(tail) < 0.1 and np.ptp(10 * np.log10((tail ** 2).sum(0))) < 1.5
    # Nor is one a late copy of another.
    first, *others = tail.T
    assert max(np.abs(signal.correlate(first, other)).max() for other in others) < 0.2 * first @ first


def test_the_tail_is_a_diffuse_field_in_ambisonics_and_at_the_ears(tmp_path):
    tail = response(tmp_path, "--layout", "ambix3", "--room", 1.5)[4000:]
    diffuse = (ambix(3, evenly_round(2000)) ** 2).mean(0)
    assert 10 * np.log10((tail ** 2).sum(0) / (tail[:, 0] ** 2).sum() / diffuse) == pytest.approx(0, abs=1)
    # Between the ears a diffuse field is coherent only where the head is small beside the wavelength.
    ears = response(tmp_path, "--room", 3)[4000:]
    assert largest_correlation(in_band(ears, 50, 120, RATE)) > 0.8
    assert largest_correlation(in_band(ears, 1000, 8000, RATE)) < 0.2


def test_a_room_is_off_unless_asked_for(tmp_path):
    dry = response(tmp_path, layout="quad")
    assert len(dry) == 1
    for options, room in [([], {"decay": 2, "on": False}), (["--room", 0], {"decay": 2})]:
        assert np.array_equal(response(tmp_path, *options, layout="quad", room=room), dry)
        jsonschema.validate(json.loads((tmp_path / "scene.json").read_text()),
                            json.loads((ROOT / "assets/schemas/scene.schema.json").read_text()))


def test_a_range_has_the_reverberation_of_what_came_before(tmp_path):
    noise = np.random.default_rng(1).normal(0, 0.05, 4 * RATE)
    whole, part = (render(tmp_path, noise, {}, *options, layout="quad", room={"decay": 1.5})
                   for options in ([], ["--from", 3, "--to", 4]))
    assert snr_db(whole[3 * RATE:4 * RATE], part) > 90
