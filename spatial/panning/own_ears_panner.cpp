#include "spatial/panning/own_ears_panner.hpp"

#include "spatial/panning/vbap.hpp"

#include <algorithm>
#include <numeric>

namespace acousma {
namespace {

constexpr double highest_steered_hz = 11000; // above, a head would have to keep still to millimetres

using EarPath = std::array<std::vector<Complex>, 2>; // to the left and the right ear, by bin

/// The filters can make up for a difference of arrivals that is small beside their own length.
constexpr Seconds widest_misalignment{0.005};

Seconds arrival_of(const Speaker& speaker) {
    return speaker.ears.value().start + speaker.delay;
}

/// The inverse of a real head's response rings for tens of milliseconds. The length of 16 blocks was tuned on
/// the CIPIC heads. A large array gets half of that, to bound the cost.
FilterShape own_ears_shape(int rate, std::size_t speakers) {
    const std::size_t block = block_frames(rate);
    const std::size_t blocks = speakers <= 16 ? 16 : 8;
    return {{rate, blocks * block}, block, 3 * blocks * block / 8, highest_steered_hz};
}

/// From a panner's output to the ears, as `SpeakerStage` will play it. `zero` is the mean `arrival_of`.
EarPath measured_path(const Speaker& speaker, Seconds kept, Seconds zero, const FrequencyGrid& grid,
                      std::size_t bins) {
    const EarResponse& ears = speaker.ears.value();
    const Buffer direct = ears.direct_sound(kept).filter(grid.rate, 0);
    const Seconds delay = duration_of(frames_in(speaker.delay, grid.rate), grid.rate);
    const Seconds later = ears.start + delay - zero - EarResponse::run_up;
    Fft fft(grid.fft_size);
    EarPath path;
    for (std::size_t side = 0; side < 2; ++side) {
        std::ranges::fill(fft.time(), 0.0F);
        std::copy_n(direct[side].begin(), std::min(direct.frames(), fft.size()), fft.time().begin());
        fft.forward();
        for (std::size_t bin = 0; bin < bins; ++bin)
            path[side].push_back(fft.spectrum()[bin] * speaker.signed_gain() *
                                 Complex(response_of(speaker.equaliser, grid.hz(bin), grid.rate) *
                                         std::polar(1.0, -2 * pi * grid.hz(bin) * later.value)));
    }
    return path;
}

/// Divides all paths by the response that they share and the head model lacks, smoothed over a third of an
/// octave. That is the level, colour and phase of the loudspeakers, the microphones and the outer ear. It
/// changes no cue, and inverting it too would make a source dull as soon as it was filtered.
void remove_common_colour(std::span<EarPath> paths, std::span<const EarPath> models) {
    const std::size_t bins = paths.front()[0].size();
    std::vector<double> measured(bins + 1); // running sums over the bins
    std::vector<double> modelled(bins + 1);
    std::vector<std::complex<double>> cross(bins + 1);
    for (std::size_t bin = 0; bin < bins; ++bin) {
        measured[bin + 1] = measured[bin];
        modelled[bin + 1] = modelled[bin];
        cross[bin + 1] = cross[bin];
        for (std::size_t i = 0; i < 2 * paths.size(); ++i) {
            const std::complex<double> path = paths[i / 2][i % 2][bin];
            const std::complex<double> model = models[i / 2][i % 2][bin];
            measured[bin + 1] += std::norm(path);
            modelled[bin + 1] += std::norm(model);
            cross[bin + 1] += path * std::conj(model);
        }
    }
    const double reach = std::exp2(1.0 / 6);
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const auto low = static_cast<std::size_t>(static_cast<double>(bin) / reach);
        const auto end = std::min(static_cast<std::size_t>(static_cast<double>(bin) * reach) + 2, bins);
        const Complex inverse(
            std::polar(std::sqrt((modelled[end] - modelled[low]) / (measured[end] - measured[low] + 1e-30)),
                       -std::arg(cross[end] - cross[low])));
        for (EarPath& path : paths)
            for (std::vector<Complex>& ear : path)
                ear[bin] *= inverse;
    }
}

/// The two loudspeakers that the ears tell apart best, by the determinant of their paths over all octaves.
std::array<std::size_t, 2> most_distinct_pair(std::span<const EarPath> paths) {
    std::array<std::size_t, 2> best{0, 1};
    double highest = -INFINITY;
    for (std::size_t a = 0; a < paths.size(); ++a)
        for (std::size_t b = a + 1; b < paths.size(); ++b) {
            double score = 0;
            for (std::size_t bin = 8; bin < paths[a][0].size(); bin += bin / 8)
                score += std::log(
                    std::norm(paths[a][0][bin] * paths[b][1][bin] - paths[a][1][bin] * paths[b][0][bin]) +
                    1e-9);
            if (score > highest) {
                highest = score;
                best = {a, b};
            }
        }
    return best;
}

/// W C^H (C W C^H + lambda I)^-1 at one frequency. In double precision, because the determinant is a small
/// difference where the paths are alike.
class RightInverse {
public:
    using Value = std::complex<double>;
    static constexpr std::size_t most_columns = 5; // a triangle and a pair

    struct Solution {
        std::array<Value, most_columns> feeds{};
        double power = 0;
    };

    /// One more loudspeaker: its column of C, and its entry of W.
    void add(Value left, Value right, double weight) noexcept {
        weighted_[count_++] = {weight * std::conj(left), weight * std::conj(right)};
        left_ += weight * std::norm(left);
        right_ += weight * std::norm(right);
        cross_ += weight * left * std::conj(right);
    }

    /// What the loudspeakers must play for the ears to get this.
    Solution times(Value left, Value right) const noexcept {
        const double lambda = 1e-6 * (left_ + right_) + 1e-12;
        const double scale = 1 / ((left_ + lambda) * (right_ + lambda) - std::norm(cross_));
        const Value x = scale * ((right_ + lambda) * left - cross_ * right);
        const Value y = scale * ((left_ + lambda) * right - std::conj(cross_) * left);
        Solution solution;
        for (std::size_t c = 0; c < count_; ++c) {
            solution.feeds[c] = weighted_[c][0] * x + weighted_[c][1] * y;
            solution.power += std::norm(solution.feeds[c]);
        }
        return solution;
    }

private:
    std::array<std::array<Value, 2>, most_columns> weighted_{};
    std::size_t count_ = 0;
    double left_ = 0;
    double right_ = 0;
    Value cross_;
};

/// With C the measured paths, h the target and g VBAP's gains, the filters are
///
///     k = g + a P h - P C g,    P = W C^H (C W C^H + lambda I)^-1,
///
/// so that the ears get C k = a h. Where P h would boost too much, `a` lowers both ears alike: that leaves a
/// narrow dip, but the cues intact. One loudspeaker cannot serve two ears, so beside those that VBAP uses, W
/// always has the pair that the ears tell apart best.
class OwnEarsPanner : public Panner {
public:
    OwnEarsPanner(std::span<const Speaker> speakers, const Hrtf* hrtf, int rate)
        : Panner(speakers.size(), std::min(most_filters, speakers.size()),
                 own_ears_shape(rate, speakers.size())),
          vbap_(speakers), head_(make_head(hrtf, shape().grid)) {
        const FrequencyGrid& grid = shape().grid;
        double top_hz = std::min(highest_steered_hz, 0.48 * rate);
        Seconds zero;
        Seconds kept{INFINITY}; // the same for all, so that all lose the same part of their bass
        for (const Speaker& speaker : speakers) {
            top_hz = std::min(top_hz, speaker.ears.value().highest_hz);
            kept = std::min(kept, speaker.ears.value().unreflected());
            zero = zero + arrival_of(speaker) * (1 / static_cast<double>(speakers.size()));
        }
        // Below 60 Hz, the direct sound is too short to tell.
        for (std::size_t bin = 0; grid.hz(bin) < top_hz; ++bin)
            share_.push_back(static_cast<float>(smooth_step((grid.hz(bin) - 60) / 90) *
                                                smooth_step(5.5 * (1 - grid.hz(bin) / top_hz))));
        std::vector<EarPath> models;
        for (const Speaker& speaker : speakers) {
            paths_.push_back(measured_path(speaker, kept, zero, grid, share_.size()));
            const std::vector<Complex> blank(share_.size());
            EarPath& model = models.emplace_back(EarPath{blank, blank});
            head_->respond({speaker.position.direction()}, Head::Timing::centre, {model[0], model[1]});
        }
        remove_common_colour(paths_, models);
        pair_ = most_distinct_pair(paths_);
    }

    void route(const Aim& aim, Routing& routing) const noexcept override {
        vbap_.gains(aim, routing.gains);
        const Weights weights = choose_speakers(routing);
        const EarResponses target{std::span(routing.scratch[0]).first(share_.size()),
                                  std::span(routing.scratch[1]).first(share_.size())};
        head_->respond({aim.direction}, Head::Timing::centre, target);
        for (std::size_t first = 0; first < share_.size(); first += stride)
            solve(first, target, static_cast<float>(square(1 - aim.spread)), weights, routing);
        for (OutputFilter& filter : routing.used_filters())
            std::ranges::fill(std::span(filter.response).subspan(share_.size()), Complex());
    }

private:
    static constexpr std::size_t most_panned = 3;
    static constexpr std::size_t most_filters = RightInverse::most_columns;
    static constexpr std::size_t stride = 64; // bins that are solved together

    using Weights = std::array<float, most_filters>;

    /// Sets the filters' outputs, and returns their entries of W. Each fades in with its gain.
    Weights choose_speakers(Routing& routing) const noexcept {
        std::array<std::size_t, most_speakers> storage{};
        const auto order = std::span(storage).first(outputs());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::sort(order, std::greater(), [&](std::size_t s) { return routing.gains[s]; });
        const float left_out = outputs() > most_panned ? routing.gains[order[most_panned]] : 0;
        // The pair's weight is small, so that a turned head still hears the source in its direction.
        constexpr float helping = 0.1F;
        Weights weights{};
        routing.filter_count = 0;
        for (const std::size_t s : order) {
            const float least = s == pair_[0] || s == pair_[1] ? helping : 0;
            const float weight = std::clamp(10 * (routing.gains[s] - left_out), least, 1.0F);
            if (weight > 0) {
                weights[routing.filter_count] = weight;
                routing.filters[routing.filter_count++].output = s;
            }
        }
        return weights;
    }

    /// For one stride of bins.
    void solve(std::size_t first, const EarResponses& target, float focus, const Weights& weights,
               Routing& routing) const noexcept {
        const std::size_t count = std::min(stride, share_.size() - first);
        std::array<std::array<Complex, stride>, 2> panned{}; // C g
        for (std::size_t s = 0; s < outputs(); ++s)
            for (std::size_t ear = 0; ear < 2 && routing.gains[s] > 0; ++ear)
                add_scaled(std::span(paths_[s][ear]).subspan(first, count), routing.gains[s], panned[ear]);

        const auto filters = routing.used_filters();
        for (std::size_t i = 0, bin = first; i < count; ++i, ++bin) {
            RightInverse inverse;
            for (std::size_t f = 0; f < filters.size(); ++f)
                inverse.add(paths_[filters[f].output][0][bin], paths_[filters[f].output][1][bin], weights[f]);
            const auto wanted = inverse.times(target[0][bin], target[1][bin]);
            const auto present = inverse.times(panned[0][i], panned[1][i]);
            // The two limits keep the boost under 12 dB, together with VBAP's gains, whose norm is 1. The
            // first has a soft knee, since a hard one would ring. The second acts only on sound from
            // loudspeakers that have no filter.
            const double a = 1 / std::sqrt(std::sqrt(1 + square(wanted.power / square(3.4))));
            const double b = 1.5 / std::sqrt(std::max(present.power, square(1.5)));
            for (std::size_t f = 0; f < filters.size(); ++f)
                filters[f].response[bin] =
                    focus * share_[bin] * Complex(a * wanted.feeds[f] - b * present.feeds[f]);
        }
    }

    Vbap vbap_;
    std::unique_ptr<Head> head_;
    std::vector<float> share_; // of the correction, for each bin that is filtered at all
    std::vector<EarPath> paths_;
    std::array<std::size_t, 2> pair_{};
};

} // namespace

bool suit_own_ears(std::span<const Speaker> speakers) {
    if (speakers.size() < 2 || !measured_at_ears(speakers))
        return false;
    const auto [earliest, latest] = std::ranges::minmax_element(speakers, {}, arrival_of);
    return arrival_of(*latest) - arrival_of(*earliest) <= widest_misalignment;
}

std::unique_ptr<Panner> make_own_ears_panner(std::span<const Speaker> speakers, const Hrtf* hrtf, int rate) {
    return std::make_unique<OwnEarsPanner>(speakers, hrtf, rate);
}

} // namespace acousma
