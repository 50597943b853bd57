#include "app/ui/model/remote.hpp"

namespace acousma {

void Remote::poll(Document& document, const OscContext& context, bool gesture) {
    if (!gesture)
        document.checkpoint();
    const bool same_cue = std::exchange(polled_cue_, cue()) == cue();
    has_step_ = has_step_ && streaming() && same_cue;
    bool moved = false;
    if (is_on())
        document.edit([&](Scene& scene) { moved = apply(scene, context); });
    if (moved)
        moved_ = Clock::now();
    if (moved && !gesture && has_step_)
        document.amend();
    else if (moved && !gesture)
        has_step_ = document.checkpoint();
}

} // namespace acousma
