#include "analysis/parts/part_model.hpp"

#include "analysis/separation/kernels.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/parallel.hpp"

#include <numeric>
#include <utility>

namespace acousma {
namespace {

/// The widths of the network's layers.
constexpr std::array<std::size_t, 3> layer_widths{64, 32, 2 * part_count};

void add_cues(Cues& cues, const std::vector<std::function<Cues()>>& makers) {
    std::vector<Cues> made(makers.size());
    parallel_for(makers.size(), [&](std::size_t i) { made[i] = makers[i](); });
    for (Cues& group : made)
        std::ranges::move(group, std::back_inserter(cues));
}

/// Takes values as [input][cell] through each layer: a matrix as [output][input], then the biases.
Plane through_network(Plane values, std::span<const float> weights) {
    for (const std::size_t width : layer_widths) {
        Plane next(width, values.columns());
        for (std::size_t row = 0; row < width; ++row)
            std::ranges::fill(next[row], weights[width * values.rows() + row]);
        multiply({weights.data(), values.rows()}, {values.cells().data(), values.columns()},
                 {next.cells().data(), next.columns()}, {width, values.rows(), values.columns()}, true);
        weights = weights.subspan(width * (values.rows() + 1));
        if (width != layer_widths.back())
            for (float& value : next.cells())
                value = std::max(value, 0.0F);
        values = std::move(next);
    }
    return values;
}

/// A positive power from a network's output: rises as its square, and falls as the inverse of that.
float power_from(float output) {
    return square(output + std::sqrt(square(output) + 1));
}

} // namespace

std::span<const float> PartModel::fitted_weights() {
    static const std::vector<float> weights = [] {
        const std::initializer_list<int> thousandths{
#include "analysis/parts/part_model.inc"
        };
        std::vector<float> values(thousandths.size());
        std::ranges::transform(thousandths, values.begin(),
                               [](int value) { return static_cast<float>(value) / 1000; });
        return values;
    }();
    return weights;
}

PartModel::PartModel(const Buffer& stereo, int rate) : sound_(stereo, rate) {
    add_cues(cues_, {[&] { return texture_cues(sound_); },
                     [&] {
                         partials_ = analyse_partials(
                             sound_.signal(CellSpectrogram::along), rate,
                             {.tracker = Tracker::mq,
                              .window = duration_of(static_cast<Frames>(3 * sound_.window() / 4), rate),
                              .hop = Seconds{0.02},
                              .refinements = 0});
                         return partial_cues(sound_, partials_);
                     },
                     [&] { return phase_cues(sound_); }, [&] { return stereo_cues(sound_); },
                     [&] { return repetition_cues(sound_, similar_ = similar_frames(sound_)); }});
    lasting_cues_ = cues_.size();
}

const Cues& PartModel::next_cues() {
    const auto power_of = [&](Part part) {
        const Plane& all = sound_.power(CellSpectrogram::along);
        return shares_.empty()
                   ? all
                   : mapped([](float gain, float power) { return square(gain) * power; }, share(part), all);
    };
    std::vector<std::function<Cues()>> makers{
        [&] { return melody_cues(sound_, power_of(Part::lead), partials_); },
        [&] { return bass_line_cues(sound_, power_of(Part::bass)); }};
    for (const Part part : {Part::lead, Part::bass, Part::percussion, Part::rest})
        if (!shares_.empty())
            makers.emplace_back([this, part] { return context_cues(sound_, share(part), similar_); });
    cues_.resize(lasting_cues_);
    add_cues(cues_, makers);
    return cues_;
}

void PartModel::fit(std::span<const float> weights) {
    while (!weights.empty())
        weights = weights.subspan(run_round(weights));
}

/// Returns how many weights it used.
std::size_t PartModel::run_round(std::span<const float> weights) {
    next_cues();
    std::size_t used = 0;
    for (std::size_t inputs = cues_.size(); const std::size_t width : layer_widths)
        used += width * (std::exchange(inputs, width) + 1);
    if (used > weights.size())
        throw std::logic_error("the part model was fitted to other cues");
    shares_.assign(2 * part_count, Plane(sound_.frames(), CellSpectrogram::cells));
    parallel_for(sound_.frames(), [&](std::size_t t) {
        Plane inputs(cues_.size(), CellSpectrogram::cells);
        for (std::size_t i = 0; i < cues_.size(); ++i)
            std::ranges::copy(cues_[i][t], inputs[i].begin());
        const Plane powers = mapped(power_from, through_network(std::move(inputs), weights));
        for (std::size_t k = 0; k < shares_.size(); ++k) {
            const std::size_t axis = k - k % part_count;
            for (std::size_t c = 0; c < CellSpectrogram::cells; ++c)
                shares_[k][t][c] = powers[k][c] / (powers[axis][c] + powers[axis + 1][c] +
                                                   powers[axis + 2][c] + powers[axis + 3][c] + 1e-20F);
        }
    });
    return used;
}

Stems PartModel::stems() const {
    Stems stems(part_count);
    parallel_for(part_count,
                 [&](std::size_t k) { stems[k] = sound_.filtered(shares_[k], shares_[part_count + k]); });
    return stems;
}

} // namespace acousma
