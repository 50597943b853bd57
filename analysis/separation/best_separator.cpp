#include "analysis/separation/best_separator.hpp"

#include "analysis/separation/model_fit.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

struct Pass {
    double window; // in standard windows
    float weight;  // they sum to 1
};
constexpr std::array<Pass, 4> passes{{{0.5, 0.15F}, {1, 0.25F}, {2, 0.3F}, {4, 0.3F}}};

} // namespace

Separator::Blocking BestSeparator::blocking(Frames recording_length) const {
    // A block is long enough for notes to recur, and short enough for a few spectra to describe a source.
    // Memory grows with frames times sources, so high rates and many sources get shorter blocks.
    const std::size_t window = standard_window(rate_);
    const std::size_t affordable = (std::size_t{1} << 22) / std::max<std::size_t>(entities(), 4);
    const std::size_t longest =
        std::max(std::min<std::size_t>(frames_in(Seconds{16}, rate_), affordable), 16 * window);
    return {.length = even_block_length(recording_length, longest, 4 * window),
            .fade = 4 * window,
            .before = 2 * window,
            .after = 2 * window,
            .parallel_inside = true};
}

Stems BestSeparator::split(const Excerpt& excerpt, const Progress& progress) const {
    Stems mean = silent_stems(entities(), excerpt.sound.frames());
    Stems latest;
    for (unsigned p = 0; p < passes.size(); ++p) {
        const auto window =
            static_cast<std::size_t>(passes[p].window * static_cast<double>(standard_window(rate_)));
        ModelFit model(excerpt.sound, rate_, directions_, window);
        if (p == 0)
            model.start_afresh();
        else
            model.start_from(std::exchange(latest, {}));
        model.fit(p + 1, progress.part(p / double{passes.size()}, (p + 1) / double{passes.size()}));
        latest = model.stems();
        for (std::size_t k = 0; k < mean.size(); ++k)
            add_scaled(latest[k].samples(), passes[p].weight, mean[k].samples());
    }
    return mean;
}

} // namespace acousma
