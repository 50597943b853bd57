"""htdemucs.py ACOUSMA SONG.wav: our HT Demucs beside its makers' package, on a stand-in of the published shape.

Run it with a Python that has demucs 4.1.0 and soundfile. The song must be stereo at 44.1 kHz.
"""
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile as sf
import torch
from demucs.apply import apply_model
from demucs.hf import load_safetensors_model
from demucs.htdemucs import HTDemucs
from safetensors.torch import save_file

SETTINGS = dict(sources=["drums", "bass", "other", "vocals"], dconv_mode=3, bottom_channels=512, segment=7.8)


def write_stand_in(folder: Path) -> Path:
    weights = HTDemucs(**SETTINGS).state_dict()
    # A new network scales its residual branches to almost nothing, which would hide errors in them.
    tensors = {name: (torch.full_like(value, 0.6) if name.endswith(".scale") else value).half().contiguous()
               for name, value in weights.items()}
    (folder / "model.yaml").write_text("models: [seeded]")
    file = folder / "seeded.safetensors"
    save_file(tensors, file, dict(klass="demucs.htdemucs.HTDemucs", args="[]", kwargs=json.dumps(SETTINGS)))
    return file


def main(program: str, song: str, folder: Path) -> None:
    torch.manual_seed(1)
    network = load_safetensors_model(write_stand_in(folder)).eval()
    wave = torch.tensor(sf.read(song, dtype="float32")[0].T)
    mean, deviation = wave.mean(), wave.mean(0).std() + 1e-8
    start = time.perf_counter()
    vocals = (apply_model(network, ((wave - mean) / deviation)[None], shifts=0)[0, 3] * deviation + mean).numpy().T
    theirs = time.perf_counter() - start
    print(f"PyTorch: {len(vocals) / 44100 / theirs:.1f} times real time, "
          f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.1f} GB")
    for precision in ("full", "auto"):
        start = time.perf_counter()
        peak = subprocess.run(["time", "-f", "%M", program, "separate", song, "-o", str(folder / "out"), "--model",
                               str(folder), "--precision", precision], check=True, capture_output=True).stderr
        ours = time.perf_counter() - start
        error = sf.read(folder / "out/1.wav")[0] - vocals
        print(f"{precision}: {theirs / ours:.1f} times as fast, {int(peak) / 1e6:.2f} GB, "
              f"and the lead agrees to {10 * np.log10((vocals ** 2).sum() / (error ** 2).sum()):.0f} dB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], sys.argv[2], Path(scratch))
