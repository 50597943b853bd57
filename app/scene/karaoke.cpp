#include "app/scene/karaoke.hpp"

#include "app/scene/channel_operations.hpp"
#include "app/scene/separation_operations.hpp"

namespace acousma {

bool has_lead(const Scene& scene) {
    return std::ranges::count(scene.sources, SongPart::lead, &Source::part) > 0;
}

bool karaoke_is_on(const Scene& scene) {
    const auto lead = std::ranges::find(scene.sources, SongPart::lead, &Source::part);
    return scene.has_request<Request::MuteLead>() || (lead != scene.sources.end() && lead->mix.mute);
}

bool can_switch_karaoke(const Scene& scene) {
    return has_lead(scene) || can_split(scene) || (scene.sources.size() == 1 && scene.sources.front().format);
}

void set_karaoke(Scene& scene, bool on) {
    scene.withdraw_requests<Request::MuteLead>();
    mute_lead(scene, on);
    if (on && scene.sources.size() == 1)
        fold_down(scene, scene.sources.front().id);
    if (on && !has_lead(scene) && can_split(scene))
        scene.requests.push_back({Request::MuteLead{}});
}

void mute_lead(Scene& scene, bool mute) {
    for (Source& source : scene.sources)
        if (source.part == SongPart::lead)
            source.mix.mute = mute;
}

} // namespace acousma
