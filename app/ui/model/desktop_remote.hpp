#pragma once

// The session as the desktop's media keys and panels see it.

#include "app/ui/model/session.hpp"
#include "app/ui/shell/mpris.hpp"

namespace acousma {

Mpris::State media_state(const Session& session);

/// All but `open`, `raise` and `quit`, which are the window's.
Mpris::Actions media_actions(Session& session);

} // namespace acousma
