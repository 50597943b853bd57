#pragma once

#include "analysis/informed/informed_mix.hpp"
#include "analysis/informed/informed_separator.hpp"
#include "app/scene/scene.hpp"
#include "audio/files/open_sound.hpp"

namespace acousma {

struct InformedFiles {
    std::filesystem::path mix;
    std::filesystem::path side{}; ///< empty for none
    double most_kilobits = INFINITY;
};

/// Stems may be mono or stereo, and take the rate of the first. Throws `Error`.
MixReport write_informed_mix(std::vector<NamedStem> stems, const InformedFiles& files, const Tags& tags,
                             const Progress& progress = {});

/// The rate used and how far the mark is from being heard, in one line.
std::string summary_of(const MixReport& report);

/// The separator that a recording carries, or else that `side` does, or else the file beside it with the
/// extension .acousma. Null if there is none. What the user should know is added to `notices`.
std::shared_ptr<const InformedSeparator> informed_separator(const OpenedSound& sound,
                                                            const std::filesystem::path& file,
                                                            const std::filesystem::path& side,
                                                            std::vector<std::string>& notices,
                                                            const Progress& progress = {});

/// An entity with no sound yet for each stem.
std::vector<Source> entities_of(const InformedSeparator& separator);

} // namespace acousma
