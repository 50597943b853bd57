#include "app/scene/upmix.hpp"

#include "app/scene/ambience.hpp"

namespace acousma {
namespace {

constexpr Degrees accompaniment_width{90};

/// What was recorded nearer the centre than this stays where it is.
constexpr Degrees off_centre{10};

Degrees upmixed_azimuth(const Source& source) {
    const Degrees home = wrapped(source.home().azimuth);
    if (source.part == SongPart::lead)
        return {};
    if (!surrounds_in_upmix(source))
        return std::clamp(home, -stereo_half_width, stereo_half_width);
    const bool is_panned_aside = abs(home) > off_centre && source.origin.recording == Recording::panned;
    return is_panned_aside ? home * (accompaniment_width / recorded_width) : home;
}

} // namespace

bool surrounds_in_upmix(const Source& source) {
    return source.part != SongPart::lead && source.part != SongPart::bass &&
           source.part != SongPart::percussion;
}

void place_for_upmix(Scene& scene, bool on) {
    scene.upmix = on;
    const bool has_entities = std::ranges::any_of(scene.sources, &Source::is_entity);
    for (Source& source : scene.sources) {
        if (source.mix.role != Role::source || source.is_entity() != has_entities || source.format)
            continue;
        const Degrees width = surrounds_in_upmix(source) ? accompaniment_width : recorded_width;
        if (source.mix.width == (on ? recorded_width : width) && source.channels() == 2)
            source.mix.width = on ? width : recorded_width;
        if (on && source.is_entity()) {
            source.go_home();
            source.mix.position.azimuth = upmixed_azimuth(source);
        } else if (source.is_entity() && source.mix.position == Position{upmixed_azimuth(source)}) {
            source.mix.position = source.home();
        }
    }
}

void set_upmix(Scene& scene, bool on) {
    set_ambience(scene, false); // an upmix leaves the lead's out
    place_for_upmix(scene, on);
    set_ambience(scene, on);
}

} // namespace acousma
