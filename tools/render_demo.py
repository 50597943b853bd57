#!/usr/bin/python3
"""Plays the demo song through FluidSynth, sings its tune, and mixes it.

    render_demo.py [--stems DIR] demo.ogg

Needs ffmpeg, fluidsynth, fluid-soundfont-gm (FluidR3, by Frank Wen, MIT licence), python3-scipy and
python3-soundfile. The song is ten bars in A Dorian for a voice, a guitar, an electric piano, a bass and drums.
"""
import argparse
import base64
import struct
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile as sf
from demo_voice import Signal, Syllable, sing
from scipy import signal

SOUND_FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
RATE = 44100
BEATS_PER_MINUTE = 100
TICKS_PER_BEAT = 480
SECONDS = 25.5
DRUM_CHANNEL = 9
TRANSPOSITION = -5  # from the score, which is in D, to suit an alto

Note = tuple[float, float, int, int]  # start and length in beats, MIDI key, velocity

# A bass root and a guitar voicing for each bar.
D_MINOR, G_MAJOR = (38, [57, 60, 64, 65]), (43, [55, 59, 62, 64])
F_MAJOR, E_MINOR, A_SEVEN = (41, [57, 60, 64, 67]), (40, [55, 59, 62, 67]), (33, [55, 61, 64, 69])
BARS = [D_MINOR, G_MAJOR, D_MINOR, G_MAJOR, F_MAJOR, E_MINOR, D_MINOR, G_MAJOR, A_SEVEN, D_MINOR]
LAST_BAR = 4 * (len(BARS) - 1)

# The tune, a bar a line, as key and beats; key 0 is a rest.
TUNE = [(0, 1), (69, .5), (74, .5), (77, 1), (76, .5), (74, .5),
        (83, 1.5), (81, .5), (79, 1), (0, 1),
        (0, .5), (81, .5), (84, .5), (81, .5), (77, 1), (79, .5), (81, .5),
        (76, 1), (74, .5), (71, .5), (74, 1.5), (0, .5),
        (81, 1.5), (84, .5), (88, 1), (86, .5), (84, .5),
        (83, 1.5), (79, .5), (76, 1.5), (0, .5),
        (77, .5), (79, .5), (81, 1), (86, 1), (84, .5), (81, .5),
        (83, 1), (79, .5), (76, .5), (79, 1.5), (0, .5),
        (81, .5), (79, .5), (76, .5), (73, .5), (76, 1), (79, .5), (76, .5),
        (74, 3)]


# A bar a line, with a syllable for each note, in the phonemes of demo_voice.py.
WORDS = [("Move me where you will,", "m-uw-v m-iy w-eh-r y-uw w-ih-l"),
         ("near or far:", "n-iy-r ao-r f-aa-r"),
         ("I will sing on alone,", "aa-iy w-ih-l s-ih-ng ao-n ah l-ao-uw-n"),
         ("here where you are.", "h-iy-r w-eh-r y-uw aa-r"),
         ("Now you may move me", "n-aa-uw y-uw m-eh-iy m-uw-v m-iy"),
         ("far away;", "f-aa-r ah w-eh-iy"),
         ("silence my voice, and then", "s-aa-iy l-eh-n-s m-aa-iy v-ao-iy-s ae-n dh-eh-n"),
         ("sing on your own.", "s-ih-ng ao-n y-ao-r ao-uw-n"),
         ("All of the song is your own", "ao-l ah-v dh-ah s-ao-ng ih-z y-ao-r ao-uw-n"),
         ("now.", "n-aa-uw")]
BEAT = 60 / BEATS_PER_MINUTE


def syllables() -> list[Syllable]:
    """An octave below the tune as it is written."""
    starts = np.cumsum([0] + [beats for _, beats in TUNE])
    notes = [(start, beats, key) for start, (key, beats) in zip(starts, TUNE) if key]
    sounds = [sound for _, line in WORDS for sound in line.split()]
    return [Syllable(start * BEAT, beats * BEAT, key - 12 + TRANSPOSITION, sound.split("-"))
            for (start, beats, key), sound in zip(notes, sounds, strict=True)]


def piano() -> list[Note]:
    return [(4 * bar + start, beats, key + 12, 64) for bar, (_, chord) in enumerate(BARS)
            for start, beats in ([(0, 1.4), (2.5, 1.2)] if 4 * bar < LAST_BAR else [(0, 3.5)]) for key in chord[:3]]


def guitar() -> list[Note]:
    picking = [(4 * bar + step / 2, 0.9, chord[string], 90 - 14 * (step % 2))
               for bar, (_, chord) in enumerate(BARS[:-1]) for step, string in enumerate([0, 2, 1, 3, 0, 2, 3, 1])]
    return picking + [(LAST_BAR + 0.06 * i, 4, key, 88) for i, key in enumerate(BARS[-1][1])]


def bass() -> list[Note]:
    figure = [(0, 1.4, 0), (1.5, 0.4, 7), (2, 0.9, 12), (3, 0.4, 7), (3.5, 0.4, 0)]
    walk = [(4 * bar + start, beats, root + step, 100)
            for bar, (root, _) in enumerate(BARS[:-1]) for start, beats, step in figure]
    return walk + [(LAST_BAR, 3.5, BARS[-1][0], 100)]


def drums() -> list[Note]:
    kick, snare, hat, conga, low_conga, ride = 36, 38, 42, 63, 64, 51
    groove = [(0, kick, 80), (2.5, kick, 70), (1, snare, 78), (3, snare, 82), (1.75, conga, 84), (3.5, low_conga, 88)]
    groove += [(step / 2, hat, 88 - 24 * (step % 2)) for step in range(8)]
    beat = [(bar + start, 0.2, key, velocity) for bar in range(0, LAST_BAR, 4) for start, key, velocity in groove]
    return beat + [(LAST_BAR, 2, kick, 85), (LAST_BAR, 4, ride, 95)]


@dataclass
class Part:
    name: str
    notes: list[Note]
    channel: int
    program: int
    azimuth: float  # degrees, positive left
    level_db: float


PARTS = [Part("voice", [], 0, 0, 0, 2), Part("guitar", guitar(), 0, 24, 22, -3), Part("piano", piano(), 0, 4, -22, -6),
         Part("bass", bass(), 0, 32, 0, 0), Part("drums", drums(), DRUM_CHANNEL, 0, 0, -3)]


def midi_file(part: Part) -> bytes:
    events = [(0, b"\xff\x51\x03" + (60_000_000 // BEATS_PER_MINUTE).to_bytes(3, "big")),
              (0, bytes([0xC0 | part.channel, part.program]))]
    for start, beats, written, velocity in part.notes:
        key = written if part.channel == DRUM_CHANNEL else written + TRANSPOSITION
        events.append((round(start * TICKS_PER_BEAT), bytes([0x90 | part.channel, key, velocity])))
        events.append((round((start + beats) * TICKS_PER_BEAT), bytes([0x80 | part.channel, key, 0])))
    events.append((round(SECONDS * BEATS_PER_MINUTE / 60 * TICKS_PER_BEAT), b"\xff\x2f\x00"))
    track, now = b"", 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        track += bytes([0x80 | (tick - now) >> 7, (tick - now) & 0x7F]) + message
        now = tick
    return struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, TICKS_PER_BEAT, b"MTrk", len(track)) + track


def play(part: Part) -> Signal:
    with tempfile.TemporaryDirectory() as folder:
        score, sound = Path(folder, "part.mid"), Path(folder, "part.wav")
        score.write_bytes(midi_file(part))
        subprocess.run(["fluidsynth", "-niq", "-R0", "-C0", f"-r{RATE}", "-Ofloat", f"-F{sound}", SOUND_FONT, score],
                       check=True)
        return np.asarray(sf.read(sound)[0].mean(1)[:int(SECONDS * RATE)])


def image_of(part: Part) -> Signal:
    """The part as it stands in the mix: levelled, panned by the tangent law, and with a little reverberation."""
    mono = play(part) if part.notes else sing(syllables(), SECONDS, RATE)
    mono[-RATE:] *= np.linspace(1, 0, RATE)
    side = np.tan(np.radians(part.azimuth)) / np.tan(np.radians(30))
    image = np.outer(mono, [1 + side, 1 - side])
    if part.name != "bass":
        tail = np.random.default_rng(0).normal(size=(RATE, 2)) * np.exp(-7 * np.arange(RATE) / RATE)[:, None]
        tail = signal.lfilter([1], [1, -0.7], tail, axis=0)
        image += signal.fftconvolve(mono[:, None], 0.12 * tail / np.linalg.norm(tail[:, 0]), axes=0)[:mono.size]
    return np.asarray(image * 10 ** (part.level_db / 20) / image.std())


def cover() -> str:
    """Five discs round a listener, as the Vorbis comment for a picture holds it."""
    y, x = np.mgrid[0:256, 0:256] / 127.5 - 1
    picture = np.zeros((256, 256, 3)) + [22, 25, 31]
    discs = [(0, 0, 0.1, (104, 112, 128))] + [
        (0.62 * np.sin(k * 0.4 * np.pi), -0.62 * np.cos(k * 0.4 * np.pi), 0.22, colour) for k, colour in
        enumerate([(230, 159, 0), (86, 180, 233), (0, 158, 115), (240, 228, 66), (204, 121, 167)])]
    for across, down, radius, colour in discs:
        picture += np.clip(128 * (radius - np.hypot(x - across, y - down)), 0, 1)[:, :, None] * (colour - picture)
    png = subprocess.run(["ffmpeg", "-v", "error", "-f", "rawvideo", "-pix_fmt", "rgb24", "-s", "256x256", "-i", "-",
                          "-f", "image2pipe", "-c:v", "png", "-"], input=picture.astype(np.uint8).tobytes(),
                         capture_output=True, check=True).stdout
    return base64.b64encode(struct.pack(">II9s6I", 3, 9, b"image/png", 0, 256, 256, 24, 0, len(png)) + png).decode()


def tags() -> dict[str, str]:
    lyrics = "\n".join(f"[00:{4 * bar * BEAT:05.2f}]{line}" for bar, (line, _) in enumerate(WORDS))
    return {"TITLE": "Where You Will", "ARTIST": "Acousma", "ALBUM": "The demo", "LYRICS": lyrics,
            "METADATA_BLOCK_PICTURE": cover()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("--stems", type=Path, help="also write each part to this folder")
    args = parser.parse_args()
    images = np.stack([image_of(part) for part in PARTS])
    images *= 0.7 / np.abs(images.sum(0)).max()
    # Written as WAV and encoded apart, since this libsndfile has no way to ask for a high Vorbis quality.
    with tempfile.NamedTemporaryFile(suffix=".wav") as mix:
        sf.write(mix.name, images.sum(0), RATE, "FLOAT")
        subprocess.run(["ffmpeg", "-v", "error", "-y", "-i", mix.name, "-q:a", "8", "-bitexact",
                        *(word for key, text in tags().items() for word in ("-metadata", f"{key}={text}")), args.out],
                       check=True)
    for part, image in zip(PARTS, images):
        if args.stems:
            sf.write(args.stems / f"{part.name}.wav", image, RATE, "FLOAT")


if __name__ == "__main__":
    main()
