#pragma once

#include "app/ui/model/session.hpp"

namespace acousma {

/// What else can be done to a source, in the popup `name` if that is open. It may remove sources.
void source_menu(const char* name, Session& session, SourceId id);

void remove_source(Session& session, SourceId id);

} // namespace acousma
