#pragma once

// Each of these asks for a file, and queues its write.

#include "app/ui/model/session.hpp"
#include "app/ui/shell/file_dialog.hpp"

namespace acousma {

/// The piece's name, with another ending.
std::string suggested_name(Session& session, const std::string& ending);

void ask_to_export_stems(Session& session, FileDialog& dialog);
void ask_to_export_informed_mix(Session& session, FileDialog& dialog);
void ask_to_export_notes(Session& session, FileDialog& dialog);
void ask_to_export_partials(Session& session, FileDialog& dialog, const Partials& partials);

} // namespace acousma
