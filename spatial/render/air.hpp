#pragma once

#include "audio/core/units.hpp"

#include <span>
#include <vector>

namespace acousma {

struct Atmosphere {
    double celsius = 20;
    double humidity_percent = 50;
    double kilopascals = 101.325;
};

/// What a metre of air takes from a tone, by ISO 9613-1 (Marchand 2008, 1.46 to 1.51).
Decibels air_absorption_per_metre(double hz, const Atmosphere& air = {});

/// Short minimum-phase filters for any length of air.
/// Build on any thread; `filter` is safe in the device callback.
class AirFilters {
public:
    AirFilters(int rate, std::size_t taps);

    std::size_t taps() const noexcept { return filters_.front().size(); }

    void filter(Metres length, std::span<float> taps) const noexcept;

private:
    std::vector<Metres> lengths_;
    std::vector<std::vector<float>> filters_;
};

} // namespace acousma
