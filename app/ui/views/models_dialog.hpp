#pragma once

#include "app/ui/model/model_shelf.hpp"
#include "app/ui/shell/file_dialog.hpp"

namespace acousma {

/// The page that lists, fetches, chooses and removes models of songs. It returns false once it is closed.
bool models_dialog(ModelShelf& models, Messages& messages, FileDialog& files, bool escaped);

/// The offer of a better model, in the current window.
void model_offer(ModelShelf& models);

} // namespace acousma
