#include "analysis/separation/best_separator.hpp"

#include "analysis/separation/angular_mixture.hpp"
#include "analysis/separation/model_fit.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

struct Pass {
    enum class Model { nmf, angular_mixture };

    double window; // in standard windows
    float weight;  // in the result; they sum to 1
    Model model = Model::nmf;
};

/// A long window holds a room's response and resolves notes, and a short one then regains the attacks. These
/// were chosen on 70 mixes of tests/bench/hard_mixes.py, and checked on the corpus of docs/figures.md.
std::vector<Pass> passes_for(const Directions& directions) {
    constexpr auto angular = Pass::Model::angular_mixture;
    if (directions.recording == Recording::panned && directions.reverberant)
        return {{1, 0.1F}, {2, 0.25F}, {4, 0.2F}, {1, 0.45F}};
    if (directions.recording == Recording::panned)
        return {{0.5, 0.15F}, {1, 0.25F}, {2, 0.3F}, {4, 0.3F}};
    if (directions.reverberant)
        return {{1, 0}, {2, 0.1F}, {4, 0.15F, angular}, {4, 0.3F}, {2, 0.45F}};
    return {{1, 0}, {1, 0, angular}, {2, 0.15F}, {4, 0.15F}, {1, 0.4F}, {2, 0.15F}, {0.5, 0.15F}};
}

/// The votes are the cleanest bins, so they understate a room. And without one, their scatter is mostly that
/// of an unknown head, which the fit learns.
Directions as_prior(Directions directions) {
    if (directions.recording != Recording::panned)
        directions.scatter =
            directions.reverberant ? std::max(directions.scatter, 0.3) : 0.4 * directions.scatter;
    return directions;
}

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
    const Directions prior = as_prior(directions_);
    const std::vector<Pass> passes = passes_for(prior);
    const auto count = static_cast<double>(passes.size());
    for (unsigned p = 0; p < passes.size(); ++p) {
        const auto window =
            static_cast<std::size_t>(passes[p].window * static_cast<double>(standard_window(rate_)));
        if (passes[p].model == Pass::Model::angular_mixture) {
            latest = stems_by_angular_mixture(excerpt.sound, rate_, prior, window, latest);
        } else {
            ModelFit model(excerpt.sound, rate_, prior, window);
            if (p == 0)
                model.start_afresh();
            else
                model.start_from(std::exchange(latest, {}));
            model.fit(p + 1, progress.part(p / count, (p + 1) / count));
            latest = model.stems();
        }
        parallel_for(mean.size(), [&](std::size_t k) {
            add_scaled(latest[k].samples(), passes[p].weight, mean[k].samples());
        });
    }
    return mean;
}

} // namespace acousma
