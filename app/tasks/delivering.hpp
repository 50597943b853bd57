#pragma once

// From a rendered mix to its files: measured, and brought to a loudness if one is asked for.

#include "app/engine/loudness_meter.hpp"
#include "app/engine/offline_render.hpp"
#include "app/formats/mix_writer.hpp"

namespace acousma {

inline constexpr Decibels least_loudness{-60};
inline constexpr Decibels greatest_loudness{-5};

struct RenderSettings {
    Delivery delivery{};
    std::optional<Decibels> loudness{}; ///< LUFS
    Seconds from{};                     ///< these two are in scene time
    std::optional<Seconds> to{};
};

struct RenderReport {
    int rate = 0;
    std::size_t channels = 0;
    Seconds duration;
    Decibels limiting; ///< the most that the limiter took off; 0 if it never acted
    Loudness loudness; ///< of a lossy file, as it decodes
    std::vector<std::string> notices{};
};

/// Where a mix is going.
struct Destination {
    std::filesystem::path file;
    Delivery delivery;
    Playback playback;
    Tags tags;
};

/// Gives all of a mix to the sink, and returns the most that its limiter took off.
using MixSupply = std::function<Decibels(const RenderSink&, const Progress&)>;

// All throw `Error`.

RenderReport deliver(const MixSupply& supply, int rate, Frames frames, const Destination& to,
                     const Progress& progress);

/// A mix that passes full scale is turned down.
RenderReport deliver(const SharedClip& mix, const Destination& to, const Progress& progress);

/// A lossy file is decoded and checked, and written again if coding has changed its loudness or raised its
/// peaks.
RenderReport deliver_at(Decibels lufs, SharedClip mix, const Destination& to, const Progress& progress);

} // namespace acousma
