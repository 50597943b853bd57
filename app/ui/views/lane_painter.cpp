#include "app/ui/views/lane_painter.hpp"

#include "app/scene/controls.hpp"
#include "app/ui/views/stage_map.hpp"

namespace acousma {
namespace {

Control::Span lane_span(Automated what) {
    return what == Automated::gain ? Control::Span{-60, 12} : control_of(what).allowed;
}

/// Of points that would lie on one pixel, only the first is drawn.
void paint_curve(const Source& source, Automated what, const TimeAxis& lane, bool edited) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const Curve& curve = source.automation.points(what);
    const ImU32 with = curve.empty() ? colour::hovered : edited ? colour::ink : colour::faint;
    const double level = what == Automated::gain ? 0 : control_of(what).of(source.mix);
    ImVec2 last = spot_of({lane.start, curve.empty() ? level : curve.front().value}, what, lane);
    for (const CurvePoint& point : curve)
        if (const ImVec2 spot = spot_of(point, what, lane);
            length_of(spot - last) >= 2 || &point == curve.data()) {
            canvas.AddLine({std::min(last.x, spot.x), last.y}, spot, with, px(1.2F));
            if (edited)
                canvas.AddCircleFilled(spot, px(3), with, 8);
            last = spot;
        }
    canvas.AddLine(last, {lane.corner.x + lane.size.x, last.y}, with, px(1.2F));
}

void paint_waveform(const Region& region, const Overview& overview, const TimeAxis& lane, ImU32 with) {
    const float left = std::max(lane.x_of(region.start), lane.corner.x);
    const float right = std::min(lane.x_of(region.end()), lane.corner.x + lane.size.x);
    const float half = (keyframes_top(lane) - lane.corner.y) / 2;
    const float scale = 0.35F * half / (overview.level({}, overview.duration) + 1e-9F);
    for (int bar = 0; left + px(2) * static_cast<float>(bar) < right; ++bar) {
        const float x = left + px(2) * static_cast<float>(bar);
        const Seconds from = region.asset_time(lane.time_at(x));
        const float reach = std::min(scale * overview.level(from, from + lane.length_of(px(2))), half) *
                            static_cast<float>(region.fade_at(lane.time_at(x + px(1))));
        ImGui::GetWindowDrawList()->AddRectFilled({x, lane.corner.y + half - reach},
                                                  {std::min(x + px(2), right), lane.corner.y + half + reach},
                                                  faded(with, 0.6F));
    }
}

/// A dark line wherever a looped region begins another pass, unless they are too close to tell apart.
void paint_passes(const Region& region, const TimeAxis& lane) {
    if (!region.loop || region.loop->length() < lane.length_of(px(6)))
        return;
    const Seconds from = std::max(region.start, lane.start);
    for (Seconds seam = from + region.loop->end - region.asset_time(from);
         seam < region.end() - shortest_region && lane.shows(seam); seam = seam + region.loop->length())
        ImGui::GetWindowDrawList()->AddLine({lane.x_of(seam), lane.corner.y},
                                            {lane.x_of(seam), keyframes_top(lane)}, colour::night, px(1.5F));
}

} // namespace

float keyframes_top(const TimeAxis& lane) {
    return lane.corner.y + lane.size.y - px(10);
}

ImVec2 spot_of(const CurvePoint& point, Automated what, const TimeAxis& lane) {
    const auto [foot, top] = lane_span(what);
    const double share = std::clamp((point.value - top) / (foot - top), 0.0, 1.0);
    return {lane.x_of(point.time), std::lerp(lane.corner.y, keyframes_top(lane), static_cast<float>(share))};
}

ImVec2 spot_of(const Keyframe& key, const TimeAxis& lane) {
    return {lane.x_of(key.time), keyframes_top(lane) + px(5)};
}

ImVec2 fade_in_handle(const Region& region, const TimeAxis& lane) {
    return {lane.x_of(region.start + region.fade_in) + px(4), lane.corner.y + px(4)};
}

ImVec2 fade_out_handle(const Region& region, const TimeAxis& lane) {
    return {lane.x_of(region.end() - region.fade_out) - px(4), lane.corner.y + px(4)};
}

double curve_value_at(float y, Automated what, const TimeAxis& lane) {
    const float share = std::clamp((y - lane.corner.y) / (keyframes_top(lane) - lane.corner.y), 0.0F, 1.0F);
    const Control& control = control_of(what);
    const auto [foot, top] = lane_span(what);
    const double value = top + (foot - top) * share;
    return std::abs(value - control.neutral) < (top - foot) / 24
               ? control.neutral
               : std::round(value * control.shown_times) / control.shown_times;
}

void paint_region(const Region& region, const Overview* overview, const TimeAxis& lane, ImU32 with,
                  bool selected) {
    const ImVec2 top{lane.x_of(region.start), lane.corner.y};
    const ImVec2 foot{lane.x_of(region.end()), keyframes_top(lane)};
    if (foot.x < lane.corner.x || top.x > lane.corner.x + lane.size.x)
        return;
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled(top, foot, faded(with, selected ? 0.3F : 0.16F), px(3));
    if (overview != nullptr)
        paint_waveform(region, *overview, lane, with);
    paint_passes(region, lane);
    canvas.AddLine({top.x, foot.y}, {lane.x_of(region.start + region.fade_in), top.y}, faded(with, 0.9F),
                   px(1));
    canvas.AddLine({lane.x_of(region.end() - region.fade_out), top.y}, foot, faded(with, 0.9F), px(1));
    canvas.AddRect(top, foot, selected ? colour::ink : faded(with, 0.5F), px(3));
    if (foot.x - top.x > px(24))
        for (const ImVec2 handle : {fade_in_handle(region, lane), fade_out_handle(region, lane)})
            canvas.AddRectFilled(handle - ImVec2(px(3), px(3)), handle + ImVec2(px(3), px(3)),
                                 faded(with, 0.95F));
}

void paint_automation(const Source& source, Automated edited, const TimeAxis& lane, ImU32 with) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    for (const Automated what : all_automated)
        if (what == edited || !source.automation.points(what).empty())
            paint_curve(source, what, lane, what == edited);
    ImVec2 last;
    for (const Keyframe& key : *source.automation.path)
        if (const ImVec2 spot = spot_of(key, lane); lane.shows(key.time) && length_of(spot - last) >= 2)
            canvas.AddNgonFilled(last = spot, px(4.5F), with, 4);
}

} // namespace acousma
