#pragma once

#include "audio/core/buffer.hpp"
#include "spatial/geometry/direction.hpp"

#include <array>
#include <filesystem>
#include <vector>

namespace acousma {

/// A set of head-related impulse responses, as measured.
struct Hrtf {
    struct Measurement {
        Direction direction;
        Buffer response;                 ///< left and right
        std::array<Seconds, 2> delays{}; ///< to add to each ear's response
    };

    double rate = 0;
    std::vector<Measurement> measurements;

    /// Whether to take out the colour that all directions share: the ear canal, the loudspeaker.
    bool equalise = false;
};

/// Reads a SOFA file (AES69) of free-field responses. Of several distances it keeps the commonest.
Hrtf load_sofa(const std::filesystem::path& file);

/// The MIT KEMAR (Gardner and Martin, 1994) that comes with libmysofa. It is equalised, because raw it
/// would make a source thin and harsh as soon as it was moved.
Hrtf load_default_hrtf();

} // namespace acousma
