#include "spatial/render/propagation.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/weighted_rows.hpp"
#include "spatial/head/head_model.hpp"

#include <utility>

namespace acousma {
namespace {

constexpr Seconds longest_flight{1};

/// Third-order Lagrange interpolation at `x`, from samples at -1, 0, 1 and 2.
float interpolate(std::span<const float> y, float x) {
    return (x - 1) * (x - 2) * (y[1] * (x + 1) / 2 - y[0] * x / 6) +
           (x + 1) * x * (y[3] * (x - 1) / 6 - y[2] * (x - 2) / 2);
}

} // namespace

Seconds flight_time(Metres distance) noexcept {
    return std::clamp(Seconds{(distance - reference_distance).value / speed_of_sound}, Seconds{0},
                      longest_flight);
}

Propagation::Propagation(const AirFilters& air, std::size_t channels, std::size_t block, int rate,
                         bool delays)
    : air_(&air), rate_(rate), recent_(channels, History(block + air.taps())), taps_(air.taps()),
      old_taps_(air.taps()) {
    if (delays)
        in_flight_.assign(channels, History(block + frames_in(longest_flight, rate) + 4));
}

void Propagation::process(Buffer& block, Metres distance, bool absorbs) noexcept {
    if (!in_flight_.empty())
        delay(block, distance);
    absorb(block, absorbs ? std::max(distance - reference_distance, Metres{0}) : Metres{0});
}

void Propagation::delay(Buffer& block, Metres distance) noexcept {
    constexpr double fastest = 0.5; // of the speed of sound, so that a jump in distance does not click
    const double wanted = flight_time(distance).value * rate_;
    const double start = delay_ < 0 ? wanted : delay_;
    const auto frames = static_cast<double>(block.frames());
    const double step = std::clamp((wanted - start) / frames, -fastest, fastest);
    delay_ = std::max(start + step * frames, 0.0);

    const std::size_t reach = static_cast<std::size_t>(std::max(start, delay_)) + 3;
    for (std::size_t c = 0; c < block.channels(); ++c) {
        in_flight_[c].push(block[c]);
        const auto past = in_flight_[c].last(reach + block.frames());
        for (std::size_t i = 0; i < block.frames(); ++i) {
            const double place = static_cast<double>(reach + i) - (start + step * static_cast<double>(i + 1));
            // With under two frames of delay there is no later sample, so the four are taken earlier.
            const std::size_t first = std::min(static_cast<std::size_t>(place) - 1, reach + i - 3);
            block[c][i] =
                interpolate(past.subspan(first), static_cast<float>(place - static_cast<double>(first + 1)));
        }
    }
}

void Propagation::absorb(Buffer& block, Metres air_length) noexcept {
    const Metres old_length = std::exchange(air_length_, air_length);
    const bool filters = air_length > Metres{0} || old_length > Metres{0};
    for (std::size_t c = 0; c < block.channels(); ++c) // otherwise only what the next block may need
        recent_[c].push(block[c].last(filters ? block.frames() : std::min(taps_.size(), block.frames())));
    if (air_length != old_length)
        air_->filter(air_length, taps_);
    if (old_length < Metres{0})
        old_taps_ = taps_;
    if (filters) {
        block.silence();
        add_scaled(taps_, -1, old_taps_);
        for (std::size_t c = 0; c < block.channels(); ++c) {
            const float* newest = recent_[c].last(block.frames()).data();
            if (air_length != old_length) { // what the old filter gives more than the new fades out
                add_weighted_rows(newest, -1, old_taps_, block[c]);
                apply_ramp(1, 0, block[c]);
            }
            add_weighted_rows(newest, -1, taps_, block[c]);
        }
    }
    if (filters)
        old_taps_ = taps_; // the same size, so nothing is allocated
}

} // namespace acousma
