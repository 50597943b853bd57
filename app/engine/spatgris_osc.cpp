#include "app/engine/spatgris_osc.hpp"

#include "app/scene/faders.hpp"

namespace acousma {

/// The distance of `position` is a share of the rim's.
void SpatGrisOsc::place(Source& source, Position position, double span, const OscContext& context) {
    source.leave_path(context.playhead);
    position.azimuth = wrapped(position.azimuth);
    position.distance = on_dome_.contains(source.id) ? context.rim : position.distance * context.rim.value;
    source.mix.position = within_reach(position);
    source.mix.reference = context.rim * cube_corner;
    set_fader(source, control_of(Automated::spread).key, std::clamp(span, 0.0, 1.0), context.playhead);
    if (cleared_.erase(source.id) > 0)
        source.mix.mute = false;
}

/// Its azimuths run clockwise from ahead; x is right and y is ahead. Of its two spans, the wider is the
/// spread.
void SpatGrisOsc::handle(const OscMessage& message, Scene& scene, const OscContext& context) {
    const std::vector<double>& v = message.values;
    const std::string form = message.texts.empty() ? "" : message.texts.front();
    if (v.empty() || v[0] < 0 || !std::ranges::all_of(v, [](double value) { return std::abs(value) < 1e6; }))
        return;
    const bool counts_from_0 = form.empty() || form == "reset";
    Source* source =
        source_numbered(scene, static_cast<std::size_t>(std::lround(v[0])) + (counts_from_0 ? 1 : 0));
    if (source == nullptr)
        return;
    if (form == "clr" || form == "reset") {
        if (!std::exchange(source->mix.mute, true))
            cleared_.insert(source->id);
    } else if (form == "alg" && message.texts.back() == "dome") {
        on_dome_.insert(source->id);
    } else if (form == "alg" && message.texts.back() == "cube") {
        on_dome_.erase(source->id);
    } else if (v.size() < 6) {
        return;
    } else if (form == "pol") {
        place(*source, {-degrees(v[1]), degrees(v[2]), {v[3]}}, std::max(v[4], v[5]), context);
    } else if (form == "deg") {
        place(*source, {{-v[1]}, {v[2]}, {v[3]}}, std::max(v[4], v[5]), context);
    } else if (form == "car") {
        place(*source, Position::of({v[2], -v[1], v[3]}), std::max(v[4], v[5]), context);
    } else if (form.empty()) { // the angle is down from overhead, and the spans reach 2 and 0.5
        place(*source, {-degrees(v[1]), Degrees{90} - degrees(v[2]), {v[5]}}, std::max(v[3] / 2, v[4] * 2),
              context);
    }
}

} // namespace acousma
