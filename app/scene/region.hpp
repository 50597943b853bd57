#pragma once

#include "app/scene/asset.hpp"
#include "app/scene/id.hpp"
#include "app/scene/time.hpp"

#include <functional>
#include <optional>

namespace acousma {

inline constexpr Seconds shortest_region{0.001};

/// A stretch of an asset, placed in scene time.
struct Region {
    Asset asset;
    Seconds start{};
    Seconds offset{};                ///< where in the asset it begins
    std::optional<Seconds> length{}; ///< nothing for all the rest of the asset
    Seconds fade_in{};               ///< these run straight in amplitude, from and to silence
    Seconds fade_out{};
    std::optional<TimeRange> loop{}; ///< in the asset: at its end, the region goes on from its start
    std::string unknown_keys{};
    RegionId id = new_id();

    friend bool operator==(const Region&, const Region&) = default;

    Seconds duration() const noexcept {
        return length.value_or(std::max(asset.duration() - offset, Seconds{0}));
    }
    Seconds end() const noexcept { return start + duration(); }
    TimeRange range() const noexcept { return {start, end()}; }

    /// Whether it plays all of its asset, once and without fades.
    bool is_whole() const noexcept;

    /// What it plays at a time of the scene; outside it, at its nearer end.
    Seconds asset_time(Seconds time) const noexcept;

    /// The gain of its fades at a time of the scene, from 0 to 1.
    double fade_at(Seconds time) const noexcept;
};

/// Overlapping regions add up.
using Regions = std::vector<Region>;

/// From the earliest start to the latest end.
TimeRange range_of(const Regions& regions) noexcept;

/// The one that plays at `time`, or else the nearest; there must be a region.
const Region& region_at(const Regions& regions, Seconds time);

/// Whether they differ in nothing but their assets.
bool same_timing(const Regions& a, const Regions& b);

/// The highest rate and the most channels among them; there must be a region.
int rate_of(const Regions& regions);
std::size_t channels_of(const Regions& regions);

/// Gives the clip to read in the place of an asset's own.
using ClipSubstitute = std::function<SharedClip(const SharedClip&)>;

/// What one or more regions play together, from the earliest start on. `substitute` is applied to each term
/// of their assets.
SharedClip audio_of(const Regions& regions, const ClipSubstitute& substitute = {});

} // namespace acousma
