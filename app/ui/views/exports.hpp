#pragma once

// Each of these asks for a file, and queues its write.

#include "app/tasks/workspace.hpp"
#include "app/ui/shell/file_dialog.hpp"
#include "audio/partials/partials.hpp"

namespace acousma {

/// The project's name, with another ending.
std::string suggested_name(const Project& project, const std::string& ending);

void ask_to_export_stems(Workspace& workspace, FileDialog& dialog);
void ask_to_export_informed_mix(Workspace& workspace, FileDialog& dialog);
void ask_to_export_notes(Workspace& workspace, FileDialog& dialog);
void ask_to_export_partials(Workspace& workspace, FileDialog& dialog, const Partials& partials);

} // namespace acousma
