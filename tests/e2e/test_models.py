"""Finding, fetching and removing named models."""
import hashlib
import subprocess

import numpy as np
import pytest
import soundfile as sf
from harness import BUILD, acousma
from stand_ins import RATE, song, stand_in

WEIGHTS = np.random.default_rng(1).bytes(300_000)
SNAPSHOT = "models--adefossez--HTDemucs/snapshots/cbc8a9b1a87023b7fd74e7b3412e6321c0eab003"


@pytest.fixture
def tiny(hub, private_home):
    hub.files = {"tiny.yaml": b"models: ['955717e8']\n", "955717e8.safetensors": WEIGHTS}
    return private_home / "acousma/models/tiny"


def fetch(status=0):
    done = subprocess.run([BUILD / "fetch_model", str(len(WEIGHTS)), hashlib.sha256(WEIGHTS).hexdigest()],
                          capture_output=True, text=True, timeout=60)
    assert done.returncode == status, done.stderr
    return done.stderr


def is_whole(folder):
    return (folder / "955717e8.safetensors").read_bytes() == WEIGHTS and list(folder.parent.iterdir()) == [folder]


def test_a_fetch_follows_redirects_and_goes_on_after_each_cut(hub, tiny):
    hub.cut_after = 70_000
    fetch()
    assert is_whole(tiny) and hub.starts == [0, *range(0, 300_000, 70_000)]
    assert set(hub.asked) == {"/maker/Tiny/resolve/pinned/" + name for name in hub.files}


@pytest.mark.parametrize("takes_ranges, start", [(True, 70_000), (False, 0)])
def test_a_failed_fetch_leaves_no_model_and_the_next_goes_on_from_it(hub, tiny, takes_ranges, start):
    hub.cut_after, hub.takes_ranges = 70_000, False
    fetch(status=1)
    assert not tiny.exists()
    (tiny.with_suffix(".partial") / "955717e8.safetensors").write_bytes(WEIGHTS[:70_000])
    hub.cut_after, hub.takes_ranges = None, takes_ranges
    fetch()
    assert is_whole(tiny) and hub.starts[-1] == start


@pytest.mark.parametrize("complaint, name, content", [
    ("SHA-256", "955717e8.safetensors", WEIGHTS[::-1]), ("SHA-256", "955717e8.safetensors", WEIGHTS[:-1]),
    ("sends more", "955717e8.safetensors", WEIGHTS * 2), ("other networks", "tiny.yaml", b"models: [evil]")],
    ids=["wrong", "short", "long", "list"])
def test_wrong_bytes_are_not_kept(hub, tiny, complaint, name, content):
    right = dict(hub.files)
    hub.files[name] = content
    assert complaint in fetch(status=1) and not tiny.exists()
    hub.files = right
    fetch()
    assert is_whole(tiny)


def test_a_proxy_is_used(hub, tiny, monkeypatch):
    monkeypatch.setenv("http_proxy", hub.address)
    fetch()
    assert is_whole(tiny) and hub.asked[0].startswith("http://")


def test_the_terms_come_first_and_a_refusal_is_reported(hub, private_home):
    hub.status = 403
    terms, failure = acousma("models", "get", "htdemucs", status=1).stderr.splitlines()
    assert "scientific use only" in terms and "403" in failure
    assert hub.asked == [f"/adefossez/HTDemucs/resolve/{SNAPSHOT.split('/')[-1]}/htdemucs.yaml"]
    assert not list((private_home / "acousma").glob("models/*"))
    acousma("models", "get", "spleeter", status=2)


def test_a_name_is_never_fetched_unasked(hub, tmp_path):
    sf.write(tmp_path / "song.wav", song(1), RATE)
    said = acousma("separate", tmp_path / "song.wav", "-o", tmp_path, "--model", "htdemucs_6s", status=1).stderr
    assert "acousma models get htdemucs_6s" in said
    assert acousma("models").stdout.count("not fetched") == 3 and hub.asked == []


@pytest.mark.parametrize("variable, within", [(None, "huggingface/hub"), ("HF_HOME", "hub"), ("HF_HUB_CACHE", "")])
def test_a_model_in_hugging_faces_cache_is_used_where_it_lies(hub, private_home, tmp_path, monkeypatch, variable,
                                                              within):
    if variable:
        monkeypatch.setenv(variable, str(tmp_path))
    cached = stand_in((tmp_path if variable else private_home) / within / SNAPSHOT, name="htdemucs")
    sf.write(tmp_path / "song.wav", song(1), RATE)
    assert "Percussion" in acousma("separate", tmp_path / "song.wav", "-o", tmp_path, "--model", "htdemucs").stdout
    assert str(cached) in acousma("models", "get", "htdemucs").stdout and hub.asked == []

    own = stand_in(private_home / "acousma/models/htdemucs", name="htdemucs")
    assert str(own) in acousma("models").stdout
    assert "left alone" in acousma("models", "remove", "htdemucs").stderr
    assert not own.exists() and len(list(cached.iterdir())) == 2
