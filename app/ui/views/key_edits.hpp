#pragma once

// What keys do to what is selected.

#include "app/ui/model/session.hpp"
#include "app/ui/shell/keys.hpp"

namespace acousma {

void edit_selected(Session& session, Command command);

/// False if the command is not about the partials that are being studied.
bool edit_partials(Session& session, Command command);

/// For the commands from `recall_first` on.
void use_snapshot(Session& session, Command command);

} // namespace acousma
