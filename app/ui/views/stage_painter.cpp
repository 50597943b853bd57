#include "app/ui/views/stage_painter.hpp"

#include "app/scene/automation_operations.hpp"
#include "app/scene/entities.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

ImDrawList& canvas() {
    return *ImGui::GetWindowDrawList();
}

void paint_path(const StageMap& map, const Automation& automation, ImU32 with) {
    constexpr int most_steps_a_leg = 180;
    const Path& path = *automation.path;
    const std::size_t stride = 1 + path.size() / most_keyframes_shown;
    for (std::size_t first = 0; first + 1 < path.size(); first += stride) {
        const Keyframe& from = path[first];
        const Keyframe& to = path[std::min(first + stride, path.size() - 1)];
        // Distance is compressed, so even a straight line is drawn in steps.
        const Degrees turn =
            automation.straight ? Degrees{180} : abs(to.position.azimuth - from.position.azimuth);
        const int steps = std::min(1 + static_cast<int>(std::min(turn.value, 1e6) / 4), most_steps_a_leg);
        const Seconds leg = (to.time - from.time) * std::min(1.0, 4.0 * steps / turn.value);
        for (int step = 0; step <= steps; ++step)
            canvas().PathLineTo(
                map.at(automation.position_at(from.time + leg * (static_cast<double>(step) / steps))));
        canvas().PathStroke(with, 0, px(1.5F));
    }
}

/// The angle that its sound covers. An entity fills only some of the width that it was mixed in.
Degrees extent_of(const Source& source, Seconds playhead) {
    const Degrees width = source.width_at(playhead);
    const Degrees recorded = source.is_entity() ? std::min(source.origin.width, recorded_width)
                                                : recorded_width * (source.channels() == 2 ? 1 : 0);
    if (width <= recorded_width)
        return recorded * (width / recorded_width);
    return recorded + (full_width - recorded) * ((width - recorded_width) / (full_width - recorded_width));
}

float handle_radius(const StageMap& map, const Position& position) {
    return length_of(map.at(position) - map.centre) + px(30);
}

void paint_width_handles(const StageMap& map, const Source& source, Seconds playhead, ImU32 with) {
    constexpr int steps = 48;
    const WidthHandles handles = width_handles(map, source, playhead);
    const Position position = source.position_at(playhead);
    const Degrees angle{control_at(source, handles.what, playhead) / handles.per_degree};
    for (int step = 0; step <= steps; ++step)
        canvas().PathLineTo(map.at(position.azimuth + angle * (static_cast<double>(step) / steps - 0.5),
                                   handle_radius(map, position)));
    canvas().PathStroke(faded(with, 0.5F), 0, px(1));
    for (std::size_t side = 0; side < 2; ++side) {
        const ImVec2 spot = handles.spots[side];
        canvas().AddCircleFilled(spot, px(4.5F), colour::night);
        canvas().AddCircle(spot, px(4.5F), with, 0, px(1.5F));
        map_area(side == 0 ? "left edge" : "right edge", spot, spot);
    }
}

/// A band that goes round with its source.
void paint_width(const StageMap& map, Position position, Degrees width, ImU32 with) {
    constexpr int steps = 24;
    if (width < Degrees{15}) // no wider than its disc
        return;
    const Degrees first = position.azimuth - width * 0.5;
    for (int step = 0; step <= steps; ++step) {
        position.azimuth = first + width * (static_cast<double>(step) / steps);
        canvas().PathLineTo(map.at(position));
    }
    canvas().PathStroke(with, 0, px(7));
}

std::optional<Icon> icon_of(const Source& source) {
    if (source.mix.role == Role::ambience)
        return Icon::room;
    if (source.part == SongPart::rest && source.name != name_of(SongPart::rest))
        return {};
    return std::array{Icon::microphone, Icon::bass_clef, Icon::drum, Icon::notes, Icon::guitar, Icon::piano}
        [static_cast<std::size_t>(source.part)];
}

/// An arc round the disc, which climbs both its sides from below.
void paint_level(ImVec2 centre, float radius, float peak, ImU32 with) {
    const float half = std::numbers::pi_v<float> * meter_share(peak);
    if (half == 0)
        return;
    canvas().PathArcTo(centre, radius, std::numbers::pi_v<float> / 2 - half,
                       std::numbers::pi_v<float> / 2 + half, 32);
    canvas().PathStroke(with, 0, px(2.5F));
}

/// All of a source but its disc and its name.
void paint_surroundings(const StageMap& map, std::size_t s, const Disc& disc, const SceneEditor& editor,
                        const Transport& transport) {
    const ImVec2 spot = disc.centre;
    const Source& source = editor.scene().sources[s];
    const ImU32 with = source_colour(s);
    paint_path(map, source.automation, faded(with, source.automation.on_path() ? 0.45F : 0.15F));
    for (const Keyframe& key : keyframes_shown(source, editor.selection))
        canvas().AddNgonFilled(map.at(key.position), px(5), with, 4);
    paint_width(map, source.position_at(transport.position()), extent_of(source, transport.position()),
                faded(with, 0.3F));
    if (source.id == editor.selection.last())
        paint_width_handles(map, source, transport.position(), with);
    if (source.is_entity() && (source.mix.position != source.home() || source.automation.on_path())) {
        canvas().AddCircle(map.at(source.home()), px(4), faded(with, 0.6F), 0, px(1.2F));
        if (!source.automation.on_path())
            canvas().AddLine(map.at(source.home()), disc.place, faded(with, 0.18F), px(1));
    }
    if (length_of(spot - disc.place) > px(3)) { // it has stepped aside
        canvas().AddLine(spot, disc.place, faded(with, 0.5F), px(1));
        canvas().AddCircleFilled(disc.place, px(2.5F), with);
    }
    const float swell = square(meter_share(transport.source_level(s)));
    for (const float reach : {26.0F, 14.0F})
        canvas().AddCircleFilled(spot, px(11 + reach * swell), faded(with, 0.16F), 32);
    if (const double spread = source.spread_at(transport.position()); spread > 0)
        canvas().AddCircle(spot, px(14 + 40 * static_cast<float>(spread)), faded(with, 0.4F), 48);
}

} // namespace

WidthHandles width_handles(const StageMap& map, const Source& source, Seconds playhead) {
    const Automated what = source.channels() == 2 ? Automated::width : Automated::spread;
    const double per_degree = control_of(what).allowed.highest / full_width.value;
    const Degrees half{control_at(source, what, playhead) / per_degree / 2};
    const Position position = source.position_at(playhead);
    const float radius = handle_radius(map, position);
    return {
        what, per_degree, {map.at(position.azimuth + half, radius), map.at(position.azimuth - half, radius)}};
}

void paint_badge(const Source& source, std::size_t index, ImVec2 centre, float radius, bool heard) {
    const ImU32 mark = heard ? colour::night : source_colour(index);
    canvas().AddCircleFilled(centre, radius, heard ? source_colour(index) : colour::control, 32);
    if (const std::optional<Icon> icon = icon_of(source))
        paint_icon(*icon, centre, mark, radius / px(11.5F));
    else
        paint_text(centre, {0.5F, 0.5F}, std::to_string(index + 1), mark,
                   radius > px(14) ? Face::strong : Face::small);
}

void paint_floor(const StageMap& map) {
    constexpr int segments = 128;
    canvas().AddCircleFilled(map.centre, map.radius, colour::floor, segments);
    map_area("floor", map.centre - ImVec2(map.radius, map.radius),
             map.centre + ImVec2(map.radius, map.radius));
    for (int azimuth = 0; azimuth < 360; azimuth += 30)
        canvas().AddLine(map.at({1.0 * azimuth}, px(30)), map.at({1.0 * azimuth}, map.radius), colour::card);
    float last_radius = 0;
    for (const double metres : {0.5, 1.0, 2.0, 5.0, 10.0, 30.0}) {
        const float radius = map.radius_of({metres});
        if (map.dome || Metres{metres} >= map.reach || radius - last_radius < px(16))
            continue;
        canvas().AddCircle(map.centre, radius, metres == 1 ? colour::hovered : colour::card, segments);
        paint_text(map.at({195}, radius), {0.5F, 1.1F}, fmt::format("{} m", metres), colour::faint);
        last_radius = radius;
    }
    for (int up = 0; map.dome && up < 90; up += 30) {
        const float radius = map.radius_of_height({1.0 * up});
        canvas().AddCircle(map.centre, radius, up == 0 ? colour::hovered : colour::card, segments);
        paint_text(map.at({195}, radius), {0.5F, 1.1F}, fmt::format("{}° up", up), colour::faint);
    }
    canvas().AddCircle(map.centre, map.radius, colour::control, segments);
    paint_text(map.at({100}, map.radius + px(8)), {1, 0.5F}, "Left", colour::faint);
    paint_text(map.at({-100}, map.radius + px(8)), {0, 0.5F}, "Right", colour::faint);
}

void paint_histogram(const StageMap& map, const Localisation& found, const Scene& scene) {
    const Histogram histogram = found.histogram.smoothed(found.histogram.cell_width() * 2);
    const double tallest = std::ranges::max(histogram.weights) + 1e-12;
    const float foot = map.radius + px(2);
    const auto top = [&](std::size_t cell, double weight) { // a square root, so that weak sources show
        return map.at(histogram.azimuth(cell),
                      foot + histogram_height() *
                                 static_cast<float>(std::sqrt(std::min(weight / tallest, 1.0))));
    };
    map_area("histogram", map.at({}, foot + px(20)), map.at({}, foot + px(20)));
    canvas().Flags &= ~ImDrawListFlags_AntiAliasedFill; // or the seams between cells would show
    for (std::size_t cell = 1; cell < Histogram::cells; ++cell)
        canvas().AddQuadFilled(top(cell - 1, 0), top(cell, 0), top(cell, histogram.weights[cell]),
                               top(cell - 1, histogram.weights[cell - 1]), colour::hovered);
    canvas().Flags |= ImDrawListFlags_AntiAliasedFill;

    for (std::size_t k = 0; k < found.mixture.size(); ++k) {
        const Degrees origin = found.directions.azimuths[k];
        const auto entity = std::ranges::find_if(scene.sources, [&](const Source& s) {
            return s.is_entity() && abs(s.home().azimuth - origin) < Degrees{0.02};
        });
        if (entity == scene.sources.end())
            continue;
        const ImU32 with = source_colour(entity - scene.sources.begin());
        const Gaussian& bell = found.mixture[k];
        for (std::size_t cell = 0; cell < Histogram::cells; ++cell)
            if (abs(histogram.azimuth(cell) - bell.mean) < bell.deviation * 3.5)
                canvas().PathLineTo(top(cell, std::exp(bell.log_density(histogram.azimuth(cell))) *
                                                  histogram.cell_width().value));
        canvas().PathStroke(with, 0, px(1.5F));
        const ImVec2 mark = origin_mark(map, origin);
        const ImVec2 out = map.at(origin, px(5)) - map.centre;
        canvas().AddTriangleFilled(mark + out, mark - out + ImVec2(-out.y, out.x),
                                   mark - out - ImVec2(-out.y, out.x), with);
    }
}

void paint_speakers(const StageMap& map, const Layout& layout, const Transport& transport, bool editable) {
    for (std::size_t i = 0; i < std::min(layout.speakers.size(), most_speakers); ++i) {
        const Speaker& speaker = layout.speakers[i];
        const ImVec2 spot = map.at(speaker.position);
        const ImVec2 out = map.at(speaker.position.azimuth, px(1)) - map.centre;
        const auto corner = [&](float outwards, float across) {
            return spot + out * outwards + ImVec2(-out.y, out.x) * across;
        };
        const float back = speaker.subwoofer ? 11 : 8;
        const std::array box{corner(-9, 11), corner(-9, -11), corner(9, -back), corner(9, back)};
        const float level = meter_share(transport.speaker_level(i));
        const bool raised = speaker.position.elevation > Degrees{15};
        canvas().AddConvexPolyFilled(box.data(), 4, raised ? colour::floor : colour::control);
        canvas().AddPolyline(box.data(), 4, editable ? colour::ink : colour::faint, ImDrawFlags_Closed,
                             px(1));
        for (int wave = 0; wave < 3; ++wave) {
            const auto step = static_cast<float>(wave);
            canvas().AddLine(corner(-13 - 4 * step, 10 - 2 * step), corner(-13 - 4 * step, -10 + 2 * step),
                             faded(colour::ink, 3 * level - step), px(2));
        }
        paint_text(spot, {0.5F, 0.5F}, std::to_string(speaker.channel),
                   layout.audible(speaker) ? colour::quiet : colour::warning);
    }
}

void paint_listener(const StageMap& map, Degrees yaw, bool headphones, const Transport& transport) {
    canvas().AddTriangleFilled(map.at(yaw, px(20)), map.at(yaw - Degrees{25}, px(12)),
                               map.at(yaw + Degrees{25}, px(12)), colour::faint);
    for (std::size_t ear = 0; ear < 2; ++ear) {
        const ImVec2 spot = map.at(yaw + Degrees{ear == 0 ? 90.0 : -90.0}, px(14));
        canvas().AddCircleFilled(spot, px(headphones ? 7 : 3.5F),
                                 headphones ? colour::hovered : colour::faint);
        if (headphones)
            canvas().AddCircleFilled(spot, px(7),
                                     faded(colour::ink, meter_share(transport.speaker_level(ear))));
    }
    canvas().AddCircleFilled(map.centre, px(14), colour::faint);
}

void paint_sources(const StageMap& map, const SceneEditor& editor, const Transport& transport,
                   std::span<const Disc> discs) {
    const Scene& scene = editor.scene();
    const float radius = DiscLayout::radius_for(discs.size());
    for (std::size_t s = 0; s < discs.size() && !transport.hearing_original; ++s)
        paint_surroundings(map, s, discs[s], editor, transport);
    for (std::size_t s = 0; s < discs.size(); ++s) {
        const Source& source = scene.sources[s];
        const ImVec2 spot = discs[s].centre;
        const bool heard = scene.audible(source) && !transport.hearing_original;
        paint_badge(source, s, spot, radius, heard);
        map_area(fmt::format("source {}", s + 1), spot - ImVec2(radius, radius),
                 spot + ImVec2(radius, radius), shown_name(source, s + 1));
        if (editor.selection.has(source.id))
            canvas().AddCircle(spot, radius, colour::ink, 32, px(2));
        paint_level(spot, radius * 1.22F, heard ? transport.source_level(s) : 0, source_colour(s));
        if (const std::string& name = discs[s].label; !name.empty()) {
            const ImVec2 middle = spot + ImVec2(0, radius * 1.3F + px(9));
            const ImVec2 half{text_width(name, Face::small) / 2 + px(4), px(8)};
            canvas().AddRectFilled(middle - half, middle + half, faded(colour::night, 0.8F), px(5));
            map_area(fmt::format("label {}", s + 1), middle - half, middle + half, name);
            paint_text(middle, {0.5F, 0.5F}, name, heard ? colour::ink : colour::faint);
        }
    }
}

} // namespace acousma
