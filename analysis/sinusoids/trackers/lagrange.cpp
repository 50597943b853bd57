#include "analysis/sinusoids/trackers/lagrange.hpp"

namespace acousma {
namespace {

std::size_t hops_in(Seconds time, Seconds hop) {
    return std::lround(time / hop);
}

} // namespace

LagrangeFollower::LagrangeFollower(PartialParameters birth, const TrackingOptions& options, Seconds hop)
    : reach_hz_(options.reach_hz), youth_(std::max<std::size_t>(hops_in({0.12}, hop), 4)),
      shortest_allowance_(options.longest_gap),
      longest_allowance_(std::max(hops_in({0.5}, hop), options.longest_gap)),
      allowance_(options.longest_gap) {
    hz_[0] = birth.hz;
    amplitude_[0] = birth.amplitude;
    end_ = 1;
}

/// Equation 9: mature partials choose first, in order of amplitude, and then young ones, in order of the
/// distance to their nearest peak. That distance includes amplitude, so that a partial born from noise does
/// not take the second peak of a note.
double LagrangeFollower::priority(std::span<const Peak> peaks) {
    if (age_ >= youth_)
        return amplitude_[end_ - 1];
    const auto nearest = nearest_ = nearest_peak(peaks, hz_[end_ - 1], reach_hz_);
    if (!nearest)
        return -2 * reach_hz_;
    const auto [weaker, stronger] = std::minmax(peaks[*nearest].amplitude, amplitude_[end_ - 1]);
    return -std::abs(peaks[*nearest].hz - hz_[end_ - 1]) - reach_hz_ * (1 - weaker / stronger);
}

std::optional<std::size_t> LagrangeFollower::choose(FramesAhead frames) {
    if (age_ < youth_ && (!nearest_ || frames[0][*nearest_].amplitude > 0))
        return nearest_; // no other partial has taken it since
    return mature() ? choose_when_mature(frames) : nearest_peak(frames[0], hz_[end_ - 1], reach_hz_);
}

PartialParameters LagrangeFollower::expected() {
    return mature() ? PartialParameters{forecast().hz[0], forecast().amplitude[0]}
                    : PartialParameters{hz_[end_ - 1], amplitude_[end_ - 1]};
}

void LagrangeFollower::take(PartialParameters peak) {
    if (mature())
        allowance_ = std::min(allowance_ + 1, longest_allowance_);
    remember(peak);
    last_peak_amplitude_ = peak.amplitude;
    ++age_;
    gap_ = 0;
}

void LagrangeFollower::coast() {
    allowance_ = std::max(allowance_, shortest_allowance_ + 1) - 1;
    ++gap_;
    remember(expected());
}

std::size_t LagrangeFollower::patience() const {
    return allowance_;
}

const LagrangeFollower::Forecast& LagrangeFollower::forecast() {
    if (!forecast_) {
        forecast_.emplace();
        predict(hz_, forecast_->hz);
        predict(amplitude_, forecast_->amplitude);
        for (double& amplitude : forecast_->amplitude)
            amplitude = std::max(amplitude, 0.0);
    }
    return *forecast_;
}

PartialParameters LagrangeFollower::straight_on() const {
    return {2 * hz_[end_ - 1] - hz_[end_ - 2], 2 * amplitude_[end_ - 1] - amplitude_[end_ - 2]};
}

void LagrangeFollower::remember(PartialParameters point) {
    if (end_ == hz_.size()) {
        std::shift_left(hz_.begin(), hz_.end(), memory);
        std::shift_left(amplitude_.begin(), amplitude_.end(), memory);
        end_ = memory;
    }
    hz_[end_] = point.hz;
    amplitude_[end_++] = point.amplitude;
    forecast_.reset();
    pass(point);
}

void LagrangeFollower::predict(const std::array<double, 2 * memory>& history,
                               std::span<double> future) const {
    const auto past = std::span(history).first(end_).last(std::min(end_, memory));
    extrapolate_trajectory(past, std::min<std::size_t>(8, past.size() / 2), future);
}

} // namespace acousma
