"""Tiny models of HT Demucs with seeded weights. They separate nothing, but every layer counts.

Run by a Python that has the makers' package, demucs 4.1.0, this writes what that makes of them to stand_ins.npz.
"""
import json
import struct
import tempfile
from pathlib import Path

import numpy as np

ANSWERS = Path(__file__).with_suffix(".npz")
RATE = 8000
STEP = 23  # the answers keep one frame in so many
FOUR = ["drums", "bass", "other", "vocals"]
COMMON = dict(samplerate=RATE, nfft=256, depth=2, channels=20, dconv_comp=4, t_heads=2, t_layers=3, multi_freqs=[],
              segment=dict(_type="fraction", numerator=23923, denominator=RATE))  # no length fills its last tile
SETTINGS = {"four": COMMON | dict(sources=FOUR, dconv_mode=3, bottom_channels=48, t_dropout=0.02),
            "six": COMMON | dict(sources=[*FOUR, "guitar", "piano"], t_hidden_scale=2.0)}
LISTS = {"four": "models: [955717e8]\n",
         "six": "models: ['a', 'b']\nweights: [\n  [1., 0., 1., 1., 0., 1.],\n  [0., 1., 1., 3., 1., 0.],\n]\n"}


def song(seconds, rate=RATE):
    t = np.arange(int(seconds * rate))[:, None] / rate
    return (0.01 + 0.1 * np.sin(2 * np.pi * t * [220, 331] * (1 + t / 9))
            + 0.2 * np.exp(-9 * (t % 0.6)) * np.sin(2 * np.pi * t * [[1500, 2100]]))


def seeded(name, size, draw):
    if len(size) > 1:
        return draw.normal(0, (1.5 if "in_proj" in name else 1) / np.sqrt(np.prod(size[1:])), size)
    return draw.normal(0, 0.1, size) + (0 if name.endswith("bias") else 0.8)


def write_tensors(file, tensors, metadata):
    header, end = {"__metadata__": metadata}, 0
    for name, values in tensors.items():
        header[name] = dict(dtype="F16", shape=values.shape, data_offsets=[end, end := end + 2 * values.size])
    text = json.dumps(header).encode()
    file.write_bytes(struct.pack("<Q", len(text)) + text + b"".join(v.astype("<f2").data for v in tensors.values()))


def stand_in(folder, kind="four", name="tiny", sizes=None, metadata={}, **settings):
    sizes = sizes or json.loads(str(np.load(ANSWERS)[kind]))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.yaml").write_text(LISTS[kind])
    draw = np.random.RandomState(1)
    for signature in ["955717e8"] if kind == "four" else "ab":
        write_tensors(folder / f"{signature}.safetensors", {key: seeded(key, sizes[key], draw) for key in sizes},
                      dict(klass="demucs.htdemucs.HTDemucs", args="[]", kwargs=json.dumps(SETTINGS[kind] | settings))
                      | metadata)
    return folder


def write_answers():
    import torch
    import yaml
    from demucs.apply import BagOfModels, apply_model
    from demucs.hf import load_safetensors_model
    from demucs.htdemucs import HTDemucs

    answers = {}
    for kind, seconds in (("four", 5.1), ("six", 1.3)):
        sizes = {key: list(value.shape) for key, value in HTDemucs(**SETTINGS[kind]).state_dict().items()}
        answers[kind] = json.dumps(sizes)
        with tempfile.TemporaryDirectory() as folder:
            files = sorted(stand_in(Path(folder), kind, sizes=sizes).glob("*.safetensors"))
            model = BagOfModels([load_safetensors_model(file) for file in files],
                                yaml.safe_load(LISTS[kind]).get("weights")).eval()
        wave = torch.tensor(song(seconds).T, dtype=torch.float32)
        mean, deviation = wave.mean(), wave.mean(0).std() + 1e-8
        stems = apply_model(model, ((wave - mean) / deviation)[None], shifts=0)[0] * deviation + mean
        answers |= {f"{kind} {source}": stem.numpy().T[::STEP] for source, stem in zip(model.sources, stems)
                    if source != "other"}
    np.savez_compressed(ANSWERS, **answers)


if __name__ == "__main__":
    write_answers()
