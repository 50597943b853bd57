#include "audio/spectrum/lapped.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/units.hpp"
#include "audio/spectrum/fft.hpp"

namespace acousma {
namespace {

/// The window of the MDCT: rotates each pair of samples that mirror one another about a frame's edge. A
/// `sense` of -1 undoes that. The run begins half a frame into `sound`.
void fold_edges(Buffer& sound, std::size_t frame, const LappedRun& run, float sense) {
    for (std::size_t i = 0; i < frame / 2; ++i) {
        const double angle = pi / 4 + pi * (static_cast<double>(i) + 0.5) / static_cast<double>(2 * frame);
        const auto own = static_cast<float>(std::sin(angle));
        const auto other = static_cast<float>(sense * std::cos(angle));
        for (std::size_t c = 0; c < sound.channels(); ++c)
            for (std::size_t edge = run.joined_before ? 0 : 1; edge < run.frames + (run.joined_after ? 1 : 0);
                 ++edge) {
                float& after = sound[c][frame / 2 + edge * frame + i];
                float& before = sound[c][frame / 2 + edge * frame - 1 - i];
                const float folded = own * after + other * before;
                before = own * before - other * after;
                after = folded;
            }
    }
}

void transform_frames(Buffer& sound, std::size_t frame, std::size_t frames) {
    for (std::size_t c = 0; c < sound.channels(); ++c)
        for (std::size_t t = 0; t < frames; ++t)
            cosine_transform(sound[c].subspan(frame / 2 + t * frame, frame));
}

} // namespace

Buffer lapped_spectra(const Buffer& sound, std::size_t frame, const LappedRun& run) {
    Buffer work(sound.channels(), (run.frames + 1) * frame);
    copy_frames(sound, run.first - frame / 2, work, 0, work.frames());
    fold_edges(work, frame, run, 1);
    transform_frames(work, frame, run.frames);
    Buffer spectra(sound.channels(), run.frames * frame);
    copy_frames(work, frame / 2, spectra, 0, spectra.frames());
    return spectra;
}

void add_lapped(const Buffer& spectra, std::size_t frame, const LappedRun& run, Buffer& sound) {
    Buffer work(sound.channels(), (run.frames + 1) * frame);
    copy_frames(spectra, 0, work, frame / 2, spectra.frames());
    transform_frames(work, frame, run.frames);
    fold_edges(work, frame, run, -1);
    for (std::size_t c = 0; c < sound.channels(); ++c)
        add_scaled(work[c], 1, sound[c].subspan(run.first - frame / 2));
}

} // namespace acousma
