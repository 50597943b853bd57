#pragma once

#include "app/ui/views/commands.hpp"

namespace acousma {

/// File, Edit and Help, in the current menu bar.
void menus(Session& session, Commands& commands, FileCommands& files, Dialogs& dialogs);

} // namespace acousma
