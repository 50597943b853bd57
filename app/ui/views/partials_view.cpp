#include "app/ui/views/partials_view.hpp"

#include "analysis/localisation/survey.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/exports.hpp"
#include "audio/spectrum/stft.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace {

constexpr double bottom_hz = 40;
constexpr double octaves_shown = 9;

void edit_buttons(Session& session, PartialsStudy& study) {
    const bool any = std::ranges::count(study.selected, true) > 0;
    const auto offer = [&](const char* text, const char* help, bool enabled,
                           const std::function<void()>& edit) {
        if (button(text, help, enabled)) {
            edit();
            session.desk.audition();
        }
        ImGui::SameLine(0, px(3));
    };
    offer("Delete", "Remove the selected partials (Delete)", any, [&] { study.remove(); });
    offer("Earlier", "By 20 ms (Left)", any, [&] { study.shift(-PartialsStudy::nudge); });
    offer("Later", "By 20 ms (Right)", any, [&] { study.shift(PartialsStudy::nudge); });
    offer("Lower", "By a semitone (Down)", any, [&] { study.transpose(-1); });
    offer("Higher", "By a semitone (Up)", any, [&] { study.transpose(1); });
    offer("Fade in", "From silence, over all that is selected", any, [&] { study.fade(0, 1); });
    offer("Fade out", "To silence, over all that is selected", any, [&] { study.fade(1, 0); });
    offer("Undo", "Ctrl+Z", study.can_undo(), [&] { study.undo(); });
    offer("Redo", "Ctrl+Shift+Z", study.can_redo(), [&] { study.redo(); });
    if (button("Use this sound",
               "Put it back as the source's sound; from a file, add it as a source (Enter)"))
        session.desk.put_back(session.workspace);
}

} // namespace

void PartialsView::draw(Session& session, FileDialog& dialog) {
    const std::shared_ptr<PartialsStudy> study = session.desk.study;
    if (shown_.lock() != study) {
        shown_ = study;
        zoom_ = {};
        stale_ = true;
    }
    toolbar(session, *study, dialog);
    edit_buttons(session, *study);
    corner_ = ImGui::GetCursorScreenPos();
    size_ = ImGui::GetContentRegionAvail();
    ImGui::InvisibleButton("partials", size_);
    const ImGuiIO& io = ImGui::GetIO();
    const ImVec2 pressed = io.MouseClickedPos[ImGuiMouseButton_Left];
    if (ImGui::IsItemHovered() && io.MouseWheel != 0) {
        const float factor = std::pow(0.8F, io.MouseWheel);
        zoom_by(io.KeyShift ? 1 : factor, io.KeyCtrl ? 1 : factor,
                {(io.MousePos.x - corner_.x) / size_.x, 1 - (io.MousePos.y - corner_.y) / size_.y});
    }
    if (ImGui::IsItemDeactivated())
        select(session, *study, pressed, io.MousePos);
    const bool selecting = ImGui::IsItemActive();

    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.PushClipRect(corner_, corner_ + size_, true);
    paint_spectrogram(*study);
    paint_partials(*study);
    paint_scales(*study);
    const float now = pixel_of(*study, session.transport.position().value, bottom_hz).x;
    canvas.AddLine({now, corner_.y}, {now, corner_.y + size_.y}, colour::ink, px(1.5F));
    if (selecting)
        canvas.AddRect(pressed, io.MousePos, colour::ink);
    canvas.PopClipRect();
}

void PartialsView::toolbar(Session& session, PartialsStudy& study, FileDialog& dialog) {
    if (button("Back", "To the stage, after asking about any edits (Escape)"))
        session.desk.close();
    ImGui::SameLine();
    int listening = study.listening;
    if (segmented({"Partials", "Noise", "Both"}, listening,
                  "What Space plays: the selected partials, what all the partials leave, or both")) {
        study.listening = static_cast<PartialsStudy::Listening>(listening);
        session.desk.audition();
    }
    for (const auto& [text, factor] : {std::pair{"+", 0.5F}, std::pair{"−", 2.0F}}) {
        ImGui::SameLine();
        if (button(text, "Zoom. The wheel zooms too: with Ctrl in time only, with Shift in pitch only."))
            zoom_by(factor, factor, {0.5F, 0.5F});
    }
    ImGui::SameLine();
    if (button("Export…",
               "The selected partials, or all, as SDIF, as SPEAR's text (.txt) or compactly (.partials)"))
        ask_to_export_partials(session, dialog, study.chosen());
    ImGui::SameLine();
    label(fmt::format("{} from {}: {} of {} selected", study.name(), clock_text(study.start().value),
                      std::ranges::count(study.selected, true), study.selected.size()),
          colour::quiet);
}

void PartialsView::zoom_by(float time_factor, float pitch_factor, ImVec2 fixed) {
    for (const auto& [axis, factor] :
         {std::pair{&ImVec2::x, time_factor}, std::pair{&ImVec2::y, pitch_factor}}) {
        const float span = zoom_.high.*axis - zoom_.low.*axis;
        const float new_span = std::clamp(span * factor, 0.01F, 1.0F);
        zoom_.low.*axis = std::clamp(zoom_.low.*axis + fixed.*axis * (span - new_span), 0.0F, 1 - new_span);
        zoom_.high.*axis = zoom_.low.*axis + new_span;
    }
    stale_ = true;
}

void PartialsView::paint_spectrogram(const PartialsStudy& study) {
    constexpr std::size_t columns = 800;
    constexpr std::size_t rows = 480;
    if (std::exchange(stale_, false)) {
        Stft stft(standard_window(study.partials().rate));
        const auto window = static_cast<float>(stft.window());
        std::vector<std::size_t> bins(rows);
        for (std::size_t y = 0; y < rows; ++y) {
            const double share = std::lerp(zoom_.high.y, zoom_.low.y, (static_cast<float>(y) + 0.5F) / rows);
            bins[y] = std::min<std::size_t>(
                std::lround(bottom_hz * std::exp2(octaves_shown * share) * window / study.partials().rate),
                stft.bins() - 1);
        }
        std::vector<ImU32> pixels(columns * rows);
        for (std::size_t x = 0; x < columns; ++x) {
            const float share =
                std::lerp(zoom_.low.x, zoom_.high.x, (static_cast<float>(x) + 0.5F) / columns);
            const auto spectrum =
                stft.analyse(study.sound()[0],
                             std::lround(share * static_cast<float>(study.sound().frames()) - window / 2));
            for (std::size_t y = 0; y < rows; ++y)
                pixels[y * columns + x] =
                    faded(colour::quiet,
                          0.9F + std::log10(std::norm(spectrum[bins[y]]) * square(4 / window) + 1e-20F) / 9);
        }
        picture_.upload(pixels, columns);
    }
    picture_.draw(corner_, corner_ + size_);
}

void PartialsView::paint_partials(const PartialsStudy& study) const {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const std::vector<Partial>& tracks = study.partials().tracks;
    for (std::size_t i = 0; i < tracks.size(); ++i) {
        const Partial& partial = tracks[i];
        const float strength = meter_share(
            8 * static_cast<float>(std::ranges::max(partial, {}, &Breakpoint::amplitude).amplitude));
        const float from = pixel_of(study, partial.front().time, bottom_hz).x;
        const float to = pixel_of(study, partial.back().time, bottom_hz).x;
        if (to < corner_.x || from > corner_.x + size_.x || to - from < 2 ||
            (strength == 0 && !study.selected[i]))
            continue;
        const auto stride =
            static_cast<std::size_t>(1 + 2 * static_cast<float>(partial.size()) / (to - from)); // two pixels
        for (std::size_t p = 0; p < partial.size(); p += stride)
            canvas.PathLineTo(pixel_of(study, partial[p].time, partial[p].hz));
        canvas.PathStroke(study.selected[i] ? source_colour(0) : faded(source_colour(1), strength), 0, px(1));
    }
}

void PartialsView::paint_scales(const PartialsStudy& study) const {
    for (const int hz : {50, 100, 200, 500, 1000, 2000, 5000, 10000})
        paint_text({corner_.x + px(4), pixel_of(study, 0, hz).y}, {0, 0.5F}, fmt::format("{} Hz", hz),
                   colour::ink);
    const double start = study.start().value;
    const double length = study.partials().length.value;
    const double shown = length * (zoom_.high.x - zoom_.low.x);
    const double step = shown > 15 ? 5 : shown > 5 ? 1 : shown > 1.5 ? 0.5 : 0.1;
    for (int mark = static_cast<int>(start / step) + 1; mark * step < start + length; ++mark)
        paint_text({pixel_of(study, mark * step - start, bottom_hz).x, corner_.y + px(2)}, {0.5F, 0},
                   clock_text(mark * step), colour::ink);
}

/// A click takes what is near it. Shift adds to the selection.
void PartialsView::select(Session& session, PartialsStudy& study, ImVec2 from, ImVec2 to) const {
    const ImVec2 centre = (from + to) * 0.5F;
    const ImVec2 half{std::abs(to.x - from.x) / 2 + px(3), std::abs(to.y - from.y) / 2 + px(3)};
    for (std::size_t i = 0; i < study.selected.size(); ++i)
        study.selected[i] = (ImGui::GetIO().KeyShift && study.selected[i]) ||
                            std::ranges::any_of(study.partials().tracks[i], [&](const Breakpoint& point) {
                                const ImVec2 offset = pixel_of(study, point.time, point.hz) - centre;
                                return std::abs(offset.x) < half.x && std::abs(offset.y) < half.y;
                            });
    session.desk.audition();
}

ImVec2 PartialsView::pixel_of(const PartialsStudy& study, double seconds, double hz) const {
    const ImVec2 share{static_cast<float>(seconds / study.partials().length.value),
                       std::log2(static_cast<float>(std::max(hz, 1.0) / bottom_hz)) / float{octaves_shown}};
    return corner_ + ImVec2(size_.x * (share.x - zoom_.low.x) / (zoom_.high.x - zoom_.low.x),
                            size_.y * (zoom_.high.y - share.y) / (zoom_.high.y - zoom_.low.y));
}

} // namespace acousma
