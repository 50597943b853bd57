#pragma once

#include "spatial/head/head.hpp"

#include <optional>
#include <vector>

namespace acousma {

/// The sizes, in frames, of the filters that a panner asks for.
struct FilterShape {
    FrequencyGrid grid;
    std::size_t block;
    std::size_t lead;             ///< how far a response may start before time 0; all output is this late
    double highest_hz = INFINITY; ///< the responses have faded to 0 by here

    std::size_t taps() const noexcept { return grid.fft_size - block + 1; }

    /// The smallest transform size that covers the filters' band, and at whose lower rate the lead is still a
    /// whole number of samples.
    std::size_t band_size() const noexcept {
        constexpr double room_to_leak = 1.25; // cutting a filter to its length widens its band
        const std::size_t step = std::max<std::size_t>(grid.fft_size / 16, 2);
        for (std::size_t size = step; size < grid.fft_size; size += step)
            if (grid.hz(size / 2) >= room_to_leak * highest_hz && lead * size % grid.fft_size == 0)
                return size;
        return grid.fft_size;
    }
};

/// A filter from a source to one output.
struct OutputFilter {
    std::size_t output = 0;
    std::vector<Complex> response; ///< one value for each bin of the grid, up to half the `band_size`
};

/// How a mono source reaches the outputs: a gain to each, and on top of those a few filters.
struct Routing {
    std::vector<float> gains;
    std::vector<OutputFilter> filters; ///< the first `filter_count` are in use
    std::size_t filter_count = 0;
    std::array<std::vector<Complex>, 2> scratch; ///< for the panner's own use

    std::span<OutputFilter> used_filters() noexcept { return std::span(filters).first(filter_count); }
};

/// Turns a direction into a `Routing`. It holds no state, so one serves every source.
/// Build on any thread; `route` is safe in the device callback.
class Panner {
public:
    Panner(std::size_t outputs, std::size_t most_filters, const FilterShape& shape)
        : outputs_(outputs), most_filters_(most_filters), shape_(shape) {}
    Panner(const Panner&) = delete;
    Panner& operator=(const Panner&) = delete;
    virtual ~Panner() = default;

    std::size_t outputs() const noexcept { return outputs_; }
    bool uses_filters() const noexcept { return most_filters_ > 0; }
    const FilterShape& shape() const noexcept { return shape_; }

    /// A silent routing of the size that `route` needs.
    Routing blank_routing() const {
        const std::vector<Complex> blank(uses_filters() ? shape_.band_size() / 2 + 1 : 0);
        return {std::vector<float>(outputs_),
                std::vector(most_filters_, OutputFilter{0, blank}),
                0,
                {blank, blank}};
    }

    /// Most panners render a direction for a listener at the centre, and return nothing. One that places a
    /// source among the loudspeakers returns their largest distance. Within it, a source's distance does not
    /// change its level.
    virtual std::optional<Metres> reach() const noexcept { return std::nullopt; }

    virtual void route(const Aim& aim, Routing& routing) const noexcept = 0;

private:
    std::size_t outputs_;
    std::size_t most_filters_;
    FilterShape shape_;
};

/// The frames in a block of rendering: about 5 ms, so that a drag is heard at once.
inline std::size_t block_frames(int rate) {
    return rate <= 50000 ? 256 : rate <= 100000 ? 512 : 1024;
}

/// Room for 11 ms, as long as most measured responses.
inline FilterShape short_filters(int rate, std::size_t lead) {
    return {{rate, 3 * block_frames(rate)}, block_frames(rate), lead};
}

} // namespace acousma
