#include "audio/core/vectorised.hpp"
#include "spatial/panning/own_ears_panner.hpp"
#include "spatial/panning/vbap.hpp"

#include <algorithm>
#include <numeric>

namespace acousma {
namespace {

constexpr std::size_t most_filtered = 3;

/// The most that the filters may add to VBAP's gains, whose norm is 1. Together they stay under 12 dB,
/// with room for the ripple of a finite filter.
constexpr float largest_correction = 2.6F;

/// Regularisation, as a share of the loudspeakers' power at the ears.
constexpr float regularisation = 2e-4F;

/// Higher up, a head would have to keep still to a few millimetres; there the filters fade out.
constexpr double fade_from_hz = 9000;
constexpr double fade_to_hz = 11000;

/// The inverse of a measured outer ear's notches rings for tens of milliseconds. Such long filters are worth
/// their cost for a few loudspeakers with the listener exactly between them, but not in a hall.
FilterShape transaural_shape(int rate, std::size_t speakers, const Hrtf* hrtf) {
    const std::size_t block = block_frames(rate);
    if (hrtf != nullptr && speakers <= 4)
        return {{rate, 16 * block}, block, 6 * block, fade_to_hz};
    return {{rate, 4 * block}, block, 3 * block / 4, fade_to_hz};
}

constexpr std::size_t run = 64;

/// Complex numbers with their real and imaginary parts apart.
struct Run {
    std::array<float, run> re;
    std::array<float, run> im;

    Complex operator[](std::size_t i) const noexcept { return {re[i], im[i]}; }
    void set(std::size_t i, Complex value) noexcept {
        re[i] = value.real();
        im[i] = value.imag();
    }
    void load(std::span<const Complex> values) noexcept {
        for (std::size_t i = 0; i < values.size(); ++i) {
            re[i] = values[i].real();
            im[i] = values[i].imag();
        }
    }
};

/// With C the paths from loudspeakers to ears, h the ears' target and g VBAP's gains, the filters are
///
///     k = g + W C^H (C W C^H + lambda I)^-1 (h - C g).
///
/// For a well-placed pair that is the paper's C^-1 h (7.41 to 7.43). Where C is singular, as at low
/// frequencies and for a front-back pair, what the ears cannot tell apart stays as VBAP has it.
/// W fades a loudspeaker's filter in with its gain, so that nothing jumps at the edge of a triangle.
class TransauralPanner : public Panner {
public:
    TransauralPanner(std::span<const Speaker> speakers, const Hrtf* hrtf, int rate)
        : Panner(speakers.size(), most_filtered, transaural_shape(rate, speakers.size(), hrtf)),
          vbap_(speakers), head_(make_head(hrtf, shape().grid)) {
        for (std::size_t bin = 0; bin < shape().grid.bins() && shape().grid.hz(bin) < fade_to_hz; ++bin)
            fade_.push_back(static_cast<float>(
                smooth_step((fade_to_hz - shape().grid.hz(bin)) / (fade_to_hz - fade_from_hz))));
        for (const Speaker& speaker : speakers) {
            const std::vector<Complex> blank(fade_.size());
            auto& path = paths_.emplace_back(Path{blank, blank});
            head_->respond({speaker.position.direction()}, Head::Timing::centre, {path[0], path[1]});
        }
    }

    void route(const Aim& aim, Routing& routing) const noexcept override {
        vbap_.gains(aim, routing.gains);
        const std::array<float, most_filtered> weights = choose_speakers(routing);
        const EarResponses missing{std::span(routing.scratch[0]).first(fade_.size()),
                                   std::span(routing.scratch[1]).first(fade_.size())};
        head_->respond({aim.direction}, Head::Timing::centre, missing);
        for (std::size_t s = 0; s < outputs(); ++s)
            for (std::size_t ear = 0; ear < 2 && routing.gains[s] > 0; ++ear)
                add_scaled(paths_[s][ear], -routing.gains[s], missing[ear]);
        for (std::size_t first = 0; first < fade_.size(); first += run)
            correct(first, missing, static_cast<float>(square(1 - aim.spread)), weights,
                    routing.used_filters());
        for (OutputFilter& filter : routing.used_filters())
            std::ranges::fill(std::span(filter.response).subspan(fade_.size()), Complex());
    }

private:
    using Path = std::array<std::vector<Complex>, 2>;

    /// Sets the filters' outputs to the loudest loudspeakers, and returns their entries of W.
    std::array<float, most_filtered> choose_speakers(Routing& routing) const noexcept {
        std::array<std::size_t, most_speakers> storage{};
        const auto order = std::span(storage).first(outputs());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::partial_sort(
            order, order.begin() + std::min<std::ptrdiff_t>(std::ssize(order), most_filtered + 1),
            std::greater(), [&](std::size_t s) { return routing.gains[s]; });
        const float left_out = outputs() > most_filtered ? routing.gains[order[most_filtered]] : 0;
        std::array<float, most_filtered> weights{};
        routing.filter_count = 0;
        for (std::size_t i = 0; i < std::min(most_filtered, outputs()); ++i) {
            // A lone pair has no edge to cross, and with both at work it can reach beyond itself.
            weights[i] = outputs() == 2 ? 1 : std::min(1.0F, 10 * (routing.gains[order[i]] - left_out));
            if (weights[i] > 0)
                routing.filters[routing.filter_count++].output = order[i];
        }
        return weights;
    }

    /// Solves for one run of bins. Each step is a plain loop over the run, so that it vectorises.
    ACOUSMA_VECTORISED void correct(std::size_t first, const EarResponses& missing, float focus,
                                    const std::array<float, most_filtered>& weights,
                                    std::span<OutputFilter> filters) const noexcept {
        const std::size_t count = std::min(run, fade_.size() - first);
        std::array<float, run> left{};
        std::array<float, run> right{};
        Run cross{};
        std::array<std::array<Run, 2>, most_filtered> paths;
        for (std::size_t f = 0; f < filters.size(); ++f) {
            for (std::size_t ear = 0; ear < 2; ++ear)
                paths[f][ear].load(std::span(paths_[filters[f].output][ear]).subspan(first, count));
            for (std::size_t i = 0; i < count; ++i) {
                left[i] += weights[f] * std::norm(paths[f][0][i]);
                right[i] += weights[f] * std::norm(paths[f][1][i]);
                cross.set(i, cross[i] + weights[f] * paths[f][0][i] * std::conj(paths[f][1][i]));
            }
        }

        std::array<Run, 2> solved;
        for (std::size_t ear = 0; ear < 2; ++ear)
            solved[ear].load(missing[ear].subspan(first, count));
        for (std::size_t i = 0; i < count; ++i) {
            const float lambda = regularisation * (left[i] + right[i]) + 1e-5F;
            const float scale =
                focus * fade_[first + i] / ((left[i] + lambda) * (right[i] + lambda) - std::norm(cross[i]));
            const Complex to_left = (right[i] + lambda) * solved[0][i] - cross[i] * solved[1][i];
            const Complex to_right = (left[i] + lambda) * solved[1][i] - std::conj(cross[i]) * solved[0][i];
            solved[0].set(i, scale * to_left);
            solved[1].set(i, scale * to_right);
        }

        std::array<Run, most_filtered> corrections;
        std::array<float, run> power{};
        for (std::size_t f = 0; f < filters.size(); ++f)
            for (std::size_t i = 0; i < count; ++i) {
                corrections[f].set(i, weights[f] * (std::conj(paths[f][0][i]) * solved[0][i] +
                                                    std::conj(paths[f][1][i]) * solved[1][i]));
                power[i] += std::norm(corrections[f][i]);
            }
        for (std::size_t f = 0; f < filters.size(); ++f)
            for (std::size_t i = 0; i < count; ++i)
                filters[f].response[first + i] =
                    corrections[f][i] *
                    (largest_correction / std::sqrt(std::max(power[i], square(largest_correction))));
    }

    Vbap vbap_;
    std::unique_ptr<Head> head_;
    std::vector<float> fade_; // for each bin that is filtered at all
    std::vector<Path> paths_;
};

} // namespace

std::unique_ptr<Panner> make_transaural_panner(std::span<const Speaker> speakers, const Hrtf* hrtf,
                                               int rate) {
    if (suit_own_ears(speakers))
        return make_own_ears_panner(speakers, hrtf, rate);
    return std::make_unique<TransauralPanner>(speakers, hrtf, rate);
}

} // namespace acousma
