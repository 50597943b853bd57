// song_parts MODEL IN OUT.wav: one pass of a model over a short stereo sound, as four pairs of channels.
#include "analysis/songs/song_model.hpp"
#include "analysis/songs/song_spectrogram.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/sound_writer.hpp"

#include <iostream>

int main(int argc, char** argv) try {
    using namespace acousma;
    if (argc != 4)
        return 2;
    const SharedClip clip = open_sound(argv[2]).clip;
    const SongSpectrogram heard(clip->read(0, clip->frames()), SongSpectrogram::window_for(clip->rate()));
    const Stems parts = heard.filtered(load_song_model(argv[1])->filter_for(heard.inputs()));
    Buffer all(2 * part_count, clip->frames());
    for (std::size_t c = 0; c < all.channels(); ++c)
        std::ranges::copy(parts[c / 2][c % 2], all[c].begin());
    SoundWriter writer(argv[3], {clip->rate(), all.channels(), clip->frames()});
    writer.write(all);
    writer.close();
    writer.commit();
} catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
}
