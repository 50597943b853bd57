#pragma once

#include "analysis/localisation/directions.hpp"

#include <array>
#include <optional>

namespace acousma {

/// Follows the sources of a live signal as they come and go. Each keeps one slot for as long as it lasts.
class SourceTracker {
public:
    static constexpr std::size_t slot_count = 6;

    struct Sources {
        Directions directions{.azimuths = {Degrees{0}}}; ///< never empty
        std::vector<std::size_t> slots{0};               ///< one for each direction
    };

    const Sources& sources() const noexcept { return sources_; }

    /// Takes the last few seconds, about once a second.
    void update(const Clip& recent);

private:
    struct Track {
        Degrees azimuth;
        int patience; // how many more updates may miss it before it is dropped
        ChannelCues cues;
    };

    void associate(Degrees azimuth, const ChannelCues& cues, std::array<bool, slot_count>& matched);

    std::array<std::optional<Track>, slot_count> tracks_;
    int contrary_updates_ = 0; // consecutive updates that found another mixing model
    Sources sources_;
};

} // namespace acousma
