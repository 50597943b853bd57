"""The shipped network, scored on real songs against their true stems."""
import numpy as np
import pytest
import soundfile as sf
from harness import ROOT, acousma, snr_db, sources_in, stems_in

SONGS = ROOT.parent / "shared/corpus/songs"

# The SDR in dB that each part had when its song was added here. It was never fitted to these songs.
KNOWN = {"musdb-falcon": {"lead": 6.65, "bass": 3.68, "percussion": 8.51},
         "desk-reggae": {"lead": 13.65, "bass": 10.07, "percussion": 8.91},
         "mono-dsd20": {"lead": 7.93}}


@pytest.mark.skipif(not SONGS.exists(), reason="the corpus of real recordings is not beside the checkout")
@pytest.mark.parametrize("song", KNOWN)
def test_the_parts_of_a_real_song_are_as_good_as_they_were(tmp_path, song):
    truths = {file.stem: sf.read(file)[0] for file in (SONGS / song).iterdir()}
    mix = sum(truths.values())
    sf.write(tmp_path / "mix.wav", mix, sf.info(SONGS / song / "lead.flac").samplerate, "FLOAT")
    acousma("separate", tmp_path / "mix.wav", "-o", tmp_path)
    found = list(zip(sources_in(tmp_path), stems_in(tmp_path)))
    for part, known in KNOWN[song].items():
        estimate = sum((stem for source, stem in found if source.get("part") == part), np.zeros_like(mix))
        assert snr_db(truths[part], estimate) > known - 0.1, part
