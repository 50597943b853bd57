#pragma once

#include "audio/core/buffer.hpp"
#include "audio/filters/history.hpp"
#include "spatial/render/air.hpp"

namespace acousma {

/// At this distance a source is heard as it is: unit gain, no delay, no air.
inline constexpr Metres reference_distance{1};

/// Nearer than this a source gets no louder, and spreads out instead.
inline constexpr Metres inner_radius{0.5};

/// The inverse law (Marchand 2008, 7.11), made safe at the centre.
inline float distance_gain(Metres distance) {
    return static_cast<float>(reference_distance / std::max(distance, inner_radius));
}

/// The time of flight beyond the reference distance, up to one second.
Seconds flight_time(Metres distance) noexcept;

/// The effects of distance other than level: absorption by air, and optionally the time of flight, which
/// gives a moving source its Doppler shift (Marchand 2008, section 1.4). Build on any thread; `process` is
/// safe in the device callback.
class Propagation {
public:
    Propagation(const AirFilters& air, std::size_t channels, std::size_t block, int rate, bool delays);

    /// In place. `distance` is that at the end of the block.
    void process(Buffer& block, Metres distance, bool absorbs) noexcept;

private:
    void delay(Buffer& block, Metres distance) noexcept;
    void absorb(Buffer& block, Metres air_length) noexcept;

    const AirFilters* air_;
    int rate_;
    std::vector<History> in_flight_; // empty without delay
    double delay_ = -1;              // frames; negative before the first block
    std::vector<History> recent_;
    std::vector<float> taps_;
    std::vector<float> old_taps_;
    Metres air_length_{-1};
};

} // namespace acousma
