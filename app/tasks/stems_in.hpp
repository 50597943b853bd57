#pragma once

// Stems that were made elsewhere, as the entities of a scene.

#include "app/tasks/sound_files.hpp"

namespace acousma {

/// Whether it has a word such as "vocals", "drums" or "other".
bool names_a_part(const std::string& name);

/// Each sound in it, where its own channels put it, with the part that its name says. One that cannot be
/// read, or that is a sum of others, is left out with a notice. Throws `Error` if there is none.
std::vector<Source> stems_in_folder(const std::filesystem::path& folder, Notices& notices,
                                    const Progress& progress = {});

/// Those of a stem file in Native Instruments' format; none for any other file.
std::vector<Source> stems_in_file(const std::filesystem::path& file, Notices& notices,
                                  const Progress& progress = {});

} // namespace acousma
