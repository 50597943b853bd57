#include "spatial/render/hall_preview.hpp"

#include "audio/core/samples.hpp"

namespace acousma {

HallPreview::HallPreview(std::span<const Speaker> speakers, int rate, std::size_t block, std::size_t lead)
    : fft_(2 * block), paths_(speakers.size()), sums_{Spectrum(fft_.bins()), Spectrum(fft_.bins())} {
    Seconds earliest{INFINITY};
    for (const Speaker& speaker : speakers)
        if (speaker.ears)
            earliest = std::min(earliest, speaker.ears->start + speaker.delay);
    for (std::size_t s = 0; s < speakers.size(); ++s) {
        const std::optional<EarResponse>& ears = speakers[s].ears;
        if (!ears)
            continue;
        // A loudspeaker's delay is rounded to whole frames, as in real playback. The time of flight is not.
        const double later = static_cast<double>(frames_in(speakers[s].delay, rate) + 1) +
                             (ears->start - earliest).value * rate;
        const Buffer filter = ears->filter(rate, later - std::floor(later));
        Path& path = paths_[s];
        path.delay = lead + static_cast<std::size_t>(later);
        path.past = History(path.delay + fft_.size());
        for (std::size_t first = 0; first < filter.frames(); first += block) {
            Part& part = path.parts.emplace_back();
            part.input.resize(fft_.bins());
            for (std::size_t side = 0; side < 2; ++side) {
                std::ranges::fill(fft_.time(), 0.0F);
                add_scaled(filter[side].subspan(first, std::min(block, filter.frames() - first)),
                           1 / static_cast<float>(fft_.size()), fft_.time());
                fft_.forward();
                part.response[side].assign(fft_.spectrum().begin(), fft_.spectrum().end());
            }
        }
    }
}

void HallPreview::play(std::size_t speaker, std::span<const float> signal, float gain) noexcept {
    Path& path = paths_[speaker];
    const std::size_t count = path.parts.size();
    path.past.push(signal);
    const auto recent = path.past.delayed(path.delay, fft_.size());
    path.newest = (path.newest + count - 1) % count;
    Part& newest = path.parts[path.newest];
    newest.silent = gain == 0 || peak(recent) == 0;
    if (!newest.silent) {
        std::ranges::copy(recent, fft_.time().begin());
        fft_.forward();
        std::ranges::copy(fft_.spectrum(), newest.input.begin());
    }
    for (std::size_t age = 0; age < count; ++age) {
        const Part& then = path.parts[(path.newest + age) % count];
        for (std::size_t side = 0; side < 2 && !then.silent; ++side)
            add_product(then.input, path.parts[age].response[side], gain, sums_[side]);
    }
}

void HallPreview::finish(Buffer& out) noexcept {
    for (std::size_t side = 0; side < 2; ++side) {
        std::ranges::copy(sums_[side], fft_.spectrum().begin());
        std::ranges::fill(sums_[side], Complex());
        fft_.inverse();
        add_scaled(fft_.time().last(out.frames()), 1, out[side]);
    }
}

} // namespace acousma
