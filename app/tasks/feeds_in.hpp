#pragma once

#include "app/formats/scene_storage.hpp"

namespace acousma {

/// A folder with a mono file for each loudspeaker, as one multichannel source. Their names must say so: by
/// words such as "L" and "Ls", or by differing only in a number. With `are_feeds` they need not, and are
/// taken in the order of their names. Nothing for any other folder.
std::optional<Source> feeds_in_folder(const std::filesystem::path& folder, bool are_feeds, Notices& notices,
                                      const Progress& progress = {});

} // namespace acousma
