"""Files are read as what they declare themselves to be. FFmpeg, netCDF or this file's own bytes make them."""
import json
import struct
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import soundfile as sf
from harness import acousma, band, ffmpeg, probed, sine, snr_db, sources_in, stems_in, tags_of, tone_scene

KEMAR = Path("/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa")
PCM_GUID = bytes.fromhex("00001000800000aa00389b71")
B_FORMAT_GUID = bytes.fromhex("2107d3118644c8c1ca000000")
HALF = 0.5 ** 0.5


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def as_read(file, *options):
    """The one stem of a file is all of it. Also returns what the user was told."""
    said = acousma("separate", file, "-o", "out", "--force", "--sources", 1, "--method", "histogram", *options).stderr
    return stems_in(Path("out"))[0], said


def extensible_wav(name, sound, mask, guid=PCM_GUID, extra=b""):
    count, data = sound.shape[1], sound.astype("<f4").tobytes()
    header = struct.pack("<HHIIHHHHII", 0xFFFE, count, 44100, 44100 * 4 * count, 4 * count, 32, 22, 32, mask, 3) + guid
    body = b"WAVEfmt " + struct.pack("<I", 40) + header + extra + b"data" + struct.pack("<I", len(data)) + data
    Path(name).write_bytes(b"RIFF" + struct.pack("<I", len(body)) + body)
    return name


def feeds(count):
    """Each channel has a tone of its own: 300 Hz, 400 and so on."""
    return np.column_stack([sine(300 + 100 * c) for c in range(count)])


def gains_of_feeds(stereo, count):
    return np.abs(np.fft.rfft(stereo[:44100], axis=0))[300:300 + 100 * count:100] / 2205


@pytest.mark.parametrize("codec", ["pcm_f32le", "pcm_f64le", "pcm_s32le"])
def test_wave64_is_read_in_its_own_encoding(codec):
    sf.write("a.wav", feeds(2), 44100, "FLOAT")
    ffmpeg("-i", "a.wav", "-c:a", codec, "a.w64")
    assert snr_db(feeds(2), as_read("a.w64")[0]) > 100


L, R, C, LS, RS, NONE = [1, 0], [0, 1], [HALF, HALF], [HALF, 0], [0, HALF], [0, 0]


@pytest.mark.parametrize("mask, gains", [
    (0x3F, [L, R, C, NONE, LS, RS]), (0x63F, [L, R, C, NONE, LS, RS, LS, RS]), (0xB, [L, R, NONE]),
    (0x107, [L, R, C, C]), (0x34, [C, LS, RS]), (None, [L, R, C]), (None, [L, R, LS, RS]), (None, [L, R, C, LS, RS]),
    (None, [L, R, C, NONE, LS, RS]), (0, [L, R, C, LS, RS]), (0, [L, R, C, C, LS, RS, LS, RS])])
def test_loudspeaker_feeds_are_folded_down_as_bs_775_says(mask, gains):
    if mask is None:
        sf.write("a.wav", feeds(len(gains)), 44100, "FLOAT")
    else:
        extensible_wav("a.wav", feeds(len(gains)), mask)
    stereo, said = as_read("a.wav")
    assert gains_of_feeds(stereo, len(gains)) == pytest.approx(np.array(gains), abs=1e-3)
    assert ("LFE" in said) == (NONE in gains)


def test_a_caf_file_in_film_order_is_folded_down_and_repaired_by_its_labels():
    layout = struct.pack(">III", 123 << 16 | 6, 0, 0)  # L C R Ls Rs LFE
    data = b"\0" * 4 + feeds(6).astype(">f4").tobytes()
    chunks = {b"desc": struct.pack(">d4sIIIII", 44100, b"lpcm", 1, 24, 1, 6, 32), b"chan": layout, b"data": data}
    Path("a.caf").write_bytes(b"caff\0\1\0\0" + b"".join(k + struct.pack(">q", len(v)) + v for k, v in chunks.items()))
    assert gains_of_feeds(as_read("a.caf")[0], 6) == pytest.approx(np.array([L, C, R, LS, RS, NONE]), abs=1e-3)
    acousma("repair", "a.caf", "-o", "b.wav", "--gap", "0.5:0.51")
    assert probed("b.wav")["streams"][0]["channel_layout"] == "5.1"
    assert list(gains_of_feeds(sf.read("b.wav")[0], 6).argmax(0)) == [0, 2, 1, 5, 3, 4]


def field_with_a_source_at_the_right(kind):
    if kind == "amb":
        return extensible_wav("field.wav", np.outer(sine(500), [HALF, 0, -1, 0]), 0, B_FORMAT_GUID)
    if kind == "recorder":
        note = b"<BWFXML><NOTE>Rec Mode=AmbiX</NOTE></BWFXML>"
        return extensible_wav("field.wav", np.outer(sine(500), [1, -1, 0, 0]), 0,
                              extra=b"iXML" + struct.pack("<I", len(note)) + note)
    sf.write("tone.wav", sine(500), 44100)
    Path("field.json").write_text(json.dumps({"version": 1, "sources": [{"file": "tone.wav", "azimuth": -90}]}))
    acousma("render", "field.json", "-o", "field.wav", "--layout", "ambix" + kind[-1])
    if kind.startswith("opus"):
        ffmpeg("-i", "field.wav", "-map_metadata", -1, "-c:a", "libopus", "-mapping_family", 2, "field.opus")
    return "field.opus" if kind.startswith("opus") else "field.wav"


@pytest.mark.parametrize("kind", ["amb", "recorder", "own 3", "opus 1", "opus 2"])
def test_a_sound_field_keeps_a_source_on_its_side(kind):
    stereo, said = as_read(field_with_a_source_at_the_right(kind))
    assert stereo.std(0) / sine(500).std() == pytest.approx([0, 1], abs=0.07)
    assert "Ambisonics" in said


@pytest.mark.parametrize("mask, name, layout", [(0x60F, "b.wav", "5.1(side)"), (0x107, "b.flac", "4.0"),
                                                (0x30, "b.wav", "2 channels (BL+BR)"), (0x3F, "b.aiff", "5.1")])
def test_a_repair_keeps_the_channel_mask(mask, name, layout):
    acousma("repair", extensible_wav("a.wav", feeds(mask.bit_count()), mask), "-o", name, "--gap", "0.5:0.51")
    assert probed(name)["streams"][0]["channel_layout"].startswith(layout)


def test_a_repair_keeps_b_format():
    acousma("repair", field_with_a_source_at_the_right("amb"), "-o", "b.amb", "--gap", "0.5:0.51")
    assert B_FORMAT_GUID in Path("b.amb").read_bytes()[:100]


def stem_file(name, names):
    """Native Instruments' format. The mix is a tone of 100 Hz, and the stems 200 Hz, 300 and so on."""
    def box(kind, body):
        return struct.pack(">I", 8 + len(body)) + kind + body

    def with_manifest(data):
        size, kind = struct.unpack(">I4s", data[:8])
        body = with_manifest(data[8:size]) if kind == b"moov" else data[8:size]
        if kind == b"udta":
            body += box(b"stem", json.dumps({"stems": [{"name": name} for name in names]}).encode())
        return box(kind, body) + (with_manifest(data[size:]) if data[size:] else b"")

    tracks = range(len(names) + 1)
    ffmpeg(*(word for k in tracks for word in ("-f", "lavfi", "-i", f"sine={100 + 100 * k}:d=1")),
           *(word for k in tracks for word in ("-map", k)), "-ac", 2, "-metadata", "title=Harbour", "bare.mp4")
    Path(name).write_bytes(with_manifest(Path("bare.mp4").read_bytes()))
    return name


@pytest.mark.parametrize("name", ["a.stem.mp4", "a (1).m4a"])
def test_a_stem_file_names_its_own_stems(name):
    acousma("separate", stem_file(name, ["Vox", "Lead", "Kick", "Pads"]), "-o", "out")
    pitches = [np.abs(np.fft.rfft(stem[:, 0], 44100)).argmax() for stem in stems_in(Path("out"))]
    assert [(source["name"], source.get("part"), hz) for source, hz in zip(sources_in(Path("out")), pitches)] == [
        ("Vox", "lead", 200), ("Lead", None, 300), ("Kick", "percussion", 400), ("Pads", None, 500)]
    assert tags_of("out/3.wav")["title"] == "Harbour (Kick)"


@pytest.mark.parametrize("sums", [{"mixture.wav": (1, 1, 1)}, {"x.mp3": (0.7, 0.7, 0.7), "y.opus": (0, 1, 1)},
                                  {"Bass copy.flac": (0, 1.01, 0)}])
def test_a_folder_of_stems_leaves_out_what_is_a_sum_of_others(sums):
    Path("song").mkdir()
    parts = {name: np.outer(sound, pan) for (name, sound), pan in zip(band(3).items(), ([1, 1], [1, 0.5], [0.3, 1]))}
    for name, sound in parts.items():
        sf.write(f"song/{name}.wav", sound, 44100, "FLOAT")
    for name, weights in sums.items():
        sf.write("sum.wav", np.tensordot(weights, list(parts.values()), 1), 44100, "FLOAT")
        ffmpeg("-i", "sum.wav", "-b:a", "192k", f"song/{name}")
    said = acousma("render", "song", "-o", "out.wav", "--layout", "stereo").stderr
    assert snr_db(sum(parts.values()), sf.read("out.wav")[0]) > 80
    assert {line.split(": ")[-1].split(" is left out")[0] for line in said.splitlines()} == set(sums)


def test_another_sound_track_is_mentioned_and_can_be_chosen():
    for name, hz in (("a.wav", 300), ("b.wav", 400)):
        sf.write(name, np.outer(sine(hz), [1, 1]), 44100)
    ffmpeg("-f", "lavfi", "-i", "color=s=64x64:d=1", "-i", "a.wav", "-i", "b.wav", "-map", 0, "-map", 1, "-map", 2,
           "-c:v", "mpeg4", "-c:a", "flac", "-metadata:s:a:1", "language=fra", "film.mkv")
    stereo, said = as_read("film.mkv")
    assert gains_of_feeds(stereo, 2)[:, 0] == pytest.approx([1, 0], abs=0.01) and "track 2 (fra" in said
    assert gains_of_feeds(as_read("film.mkv", "--track", 2)[0], 2)[:, 0] == pytest.approx([0, 1], abs=0.01)
    acousma("render", "film.mkv", "--track", 2, "--layout", "stereo", "-o", "mix.wav")
    assert gains_of_feeds(sf.read("mix.wav")[0], 2)[:, 0] == pytest.approx([0, 1], abs=0.01)
    assert "it has tracks 1 to 2" in acousma("separate", "film.mkv", "-o", "x", "--track", 3, status=1).stderr


@pytest.mark.parametrize("name, codec", [("a.mkv", "flac"), ("a.mp4", "aac"), ("a.mov", "pcm_s16le"), ("a.ts", "mp2")])
def test_sound_that_starts_after_the_picture_stays_in_step(name, codec):
    sf.write("a.wav", np.outer(sine(500), [1, 1]), 44100)
    ffmpeg("-f", "lavfi", "-i", "color=s=64x64:d=2", "-itsoffset", 0.6, "-i", "a.wav", "-c:v", "mpeg4", "-c:a", codec,
           name)
    sounding = np.flatnonzero(np.abs(as_read(name)[0][:, 0]) > 0.05) / 44100
    assert sounding[[0, -1]] == pytest.approx([0.6, 1.6], abs=0.005)


def test_a_batch_mirrors_the_folders_of_albums_and_does_not_separate_its_own_stems():
    for name in ("single.wav", "first/01.wav", "second/disc 1/01.wav", ".trash/old.wav"):
        (file := Path("music", name)).parent.mkdir(parents=True, exist_ok=True)
        sf.write(file, feeds(2), 44100)
    Path("music/first/again").symlink_to("..")
    for _ in range(2):
        acousma("separate", "music", "-o", "music/out", "--method", "histogram")
        assert {str(scene.parent) for scene in Path("music/out").rglob("scene.json")} == {
            "music/out/single", "music/out/first/01", "music/out/second/disc 1/01"}


@pytest.mark.parametrize("version, rate", [(2, 44100), (1, 8000)])
def test_a_new_scene_takes_its_highest_rate_and_an_old_one_its_first(version, rate):
    sf.write("phone.wav", sine(300, rate=8000), 8000)
    sf.write("bell.wav", sine(9000), 44100)
    Path("a.json").write_text(json.dumps(
        {"version": version, "sources": [{"file": "phone.wav"}, {"file": "bell.wav"}]}))
    acousma("render", "a.json", "-o", "out.wav", "--layout", "stereo")
    assert sf.info("out.wav").samplerate == rate


def elsewhere(sofa):
    azimuth, elevation = np.radians(sofa["SourcePosition"][:, :2].T)
    places = 1.4 * np.column_stack([np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation),
                                    np.sin(elevation)])
    sofa["ListenerPosition"][:] = [[2, -1, 1.2]]
    sofa["SourcePosition"][:] = places + [2, -1, 1.2]
    sofa["SourcePosition"].setncatts({"Type": "cartesian", "Units": "metre"})


def right_ear_first(sofa):
    sofa["Data.IR"][:] = sofa["Data.IR"][:][:, ::-1]
    sofa["ReceiverPosition"][:] = np.array([[0, -0.09, 0], [0, 0.09, 0]])[:, :, None]


def ears_mislabelled(sofa):
    sofa["ReceiverPosition"][:] = np.array([[0, -0.09, 0], [0, 0.09, 0]])[:, :, None]


@pytest.mark.parametrize("change, taps", [(elsewhere, 512), (right_ear_first, 512), (ears_mislabelled, 512),
                                          (lambda sofa: None, 1024)], ids=["place", "ears", "labels", "large chunk"])
def test_a_sofa_file_that_is_stored_another_way_sounds_the_same(tmp_path, change, taps):
    with netCDF4.Dataset(KEMAR) as old, netCDF4.Dataset("other.sofa", "w") as new:
        new.setncatts({key: old.getncattr(key) for key in old.ncattrs()})
        for name, dimension in old.dimensions.items():
            new.createDimension(name, taps if name == "N" else len(dimension))
        for name, variable in old.variables.items():
            values = np.pad(variable[:], [(0, 0), (0, 0), (0, taps - 512)]) if name == "Data.IR" else variable[:]
            packing = {"zlib": True, "chunksizes": values.shape} if name == "Data.IR" else {}
            new.createVariable(name, "f8", variable.dimensions, **packing).setncatts(
                {key: variable.getncattr(key) for key in variable.ncattrs() if key != "_FillValue"})
            new[name][:] = values
        change(new)
    heard = []
    for head in (KEMAR, "other.sofa"):
        acousma("render", tone_scene(tmp_path, 1, azimuth=40), "-o", "out.wav", "--hrtf", head)
        heard.append(sf.read("out.wav")[0])
    assert snr_db(*heard) > 30


def test_a_spatgris_group_is_turned_as_spatgris_turns_it():
    """The expected angles are from the quaternion of SpatGRIS 4's source, applied by SciPy."""
    speakers = "".join(f'<SPEAKER SPEAKER_PATCH_ID="{number}" CARTESIAN_POSITION="{place}"/>'
                       for number, place in ((1, "(0, 1, 0)"), (2, "(1, 0, 0)")))
    Path("hall.xml").write_text('<SPEAKER_SETUP><SPEAKER_GROUP CARTESIAN_POSITION="(0, 0, 0)" YAW="25" PITCH="40" '
                                f'ROLL="70">{speakers}</SPEAKER_GROUP></SPEAKER_SETUP>')
    angles = [(s["azimuth"], s["elevation"]) for s in json.loads(acousma("layout", "hall.xml").stdout)["speakers"]]
    assert np.array(angles) == pytest.approx(np.array([[-126.26, -58.39], [135.83, -4.84]]), abs=0.01)
