#include "app/tasks/streaming.hpp"

#include "analysis/separation/arriving_sound.hpp"
#include "analysis/songs/stream_separator.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/sound_pipe.hpp"

namespace acousma {
namespace {

StemSink to_standard_output(int rate, std::optional<SongPart> two_stems) {
    const std::size_t pairs = two_stems ? 2 : part_count;
    return [=, writer = PipeWriter(rate, 2 * pairs)](const Stems& stems, std::size_t count) {
        Buffer all(2 * pairs, count);
        for (std::size_t k = 0; k < stems.size(); ++k) {
            const std::size_t pair = two_stems ? (static_cast<SongPart>(k) == two_stems ? 0 : 1) : k;
            for (std::size_t c = 0; c < 2; ++c)
                add_scaled(stems[k][c].first(count), 1, all[2 * pair + c]);
        }
        writer.write(all, count);
    };
}

} // namespace

void stream_parts(const std::filesystem::path& input, const SongModel& model,
                  std::optional<SongPart> two_stems, const Progress& progress) {
    if (input != "-") {
        const SharedClip sound = as_stereo(open_sound(input, progress.part(0, 0)).clip);
        return separate(*sound, *stream_separator(model, sound->rate()),
                        to_standard_output(sound->rate(), two_stems), progress);
    }
    PipeReader reader;
    separate_as_it_arrives([&](Buffer& more) { return reader.read(more); }, reader.rate(),
                           *stream_separator(model, reader.rate()),
                           to_standard_output(reader.rate(), two_stems), progress.part(0, 0));
}

} // namespace acousma
