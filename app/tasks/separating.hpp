#pragma once

#include "app/tasks/opening.hpp"

namespace acousma {

struct SeparationRequest {
    ReadingOptions reading;
    Method method = Method::best;
    bool stream = false; ///< all four parts by `stream_separator`, in the place of `method`
    bool ambience = false;

    // With either of these, stems are named for what they are instead of by number.
    std::string format{};                ///< "wav", "flac", "mp3" or "opus"
    std::optional<SongPart> two_stems{}; ///< that part, and all the rest

    bool voices = false; ///< by pitch, into a higher and a lower voice
    bool force = false;  ///< replace files that are in the way, whoever wrote them
};

struct Separated {
    Scene scene;
    std::string kind;      ///< "a binaural recording"
    std::string warning{}; ///< if the kind or the count is in doubt
};

/// Writes a recording's stems and their scene into the folder `where`. They appear only when all are whole.
/// The stems of an earlier separation there are then removed. Any other file in the way is an error.
/// `tell` is given each thing that the user should know. Throws `Error`.
Separated separate_into(const std::filesystem::path& file, const std::filesystem::path& where,
                        const SeparationRequest& request, const SongBackEnds& back_ends,
                        const std::function<void(const std::string&)>& tell, const Progress& progress = {});

} // namespace acousma
