#pragma once

#include "analysis/songs/back_end.hpp"
#include "demucs/definition.hpp"

namespace acousma {

/// What the user wants songs separated with.
struct ModelChoice {
    /// Empty for the shipped network; a file that was fitted for that network; or HT Demucs, by a name or as
    /// a folder.
    std::string model;
    demucs::Precision precision = demucs::Precision::automatic;
};

/// With HT Demucs, every recording is taken for a song. Nothing is fetched. Throws `Error`.
SongBackEnds back_ends_for(const ModelChoice& choice, const Progress& progress = {});

} // namespace acousma
