#include "app/ui/views/partials_view.hpp"

#include "analysis/localisation/survey.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/exports.hpp"
#include "audio/spectrum/stft.hpp"

namespace acousma {
namespace {

constexpr std::size_t spectrogram_columns = 800;
constexpr std::size_t spectrogram_rows = 480;

void edit_buttons(PartialEditor& partials) {
    const auto pressed = [](const char* text, const char* help) {
        const bool result = button(text, help);
        ImGui::SameLine(0, px(3));
        return result;
    };
    const DisabledBy disabled(unless(partials.has_selection(), "Select some partials first"));
    if (pressed("Delete", "Remove the selected partials (Delete)"))
        partials.apply(remove_partials);
    if (pressed("Earlier", "By 20 ms (Left)"))
        partials.delay(-PartialEditor::nudge);
    if (pressed("Later", "By 20 ms (Right)"))
        partials.delay(PartialEditor::nudge);
    if (pressed("Lower", "By a semitone (Down)"))
        partials.apply(transpose_partials, -100);
    if (pressed("Higher", "By a semitone (Up)"))
        partials.apply(transpose_partials, 100);
    if (pressed("Fade in", "From silence, over all that is selected"))
        partials.apply(fade_partials, 0, 1);
    if (pressed("Fade out", "To silence, over all that is selected"))
        partials.apply(fade_partials, 1, 0);

    // These two show the first selected partial's, and change all by as much.
    const Track first = partials.has_selection() ? partials.chosen().front() : Track();
    ImGui::SetNextItemWidth(px(110));
    if (Decibels gain = first.gain;
        slider("##gain", gain.value, {-48, 24, 0}, "%+.1f dB", "Their gain (Shift+Up, Shift+Down)"))
        partials.apply(amplify_partials, gain - first.gain);
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(px(110));
    if (double cents = first.cents; number_field("##cents", cents, {-4800, 4800, 0}, 0.5F, "%+.0f cents",
                                                 "Their tuning: 100 cents are a semitone"))
        partials.apply(transpose_partials, cents - first.cents);
    ImGui::SameLine(0, px(3));
    if (button("Make a source", "Move them out into a source of their own, to place by itself"))
        partials.extract();
}

void paint_tracks(std::span<const Track> tracks, const PartialsMap& map, bool selected) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    for (const Track& track : tracks) {
        const float from = map.x_of(track.range().start);
        const float to = map.x_of(track.range().end);
        if (to < map.corner.x || from > map.corner.x + map.size.x || to - from < 2)
            continue;
        const auto highest =
            static_cast<float>(std::ranges::max(*track.shape, {}, &Breakpoint::amplitude).amplitude);
        const float strength = meter_share(8 * highest * amplitude(track.gain));
        if (strength == 0 && !selected)
            continue;
        const auto stride =
            static_cast<std::size_t>(1 + 2 * static_cast<float>(track.size()) / (to - from)); // two pixels
        for (std::size_t p = 0; p < track.size(); p += stride)
            canvas.PathLineTo(map.at(track[p]));
        canvas.PathStroke(selected ? source_colour(0) : faded(source_colour(1), strength), 0,
                          px(selected ? 2 : 1));
    }
}

void paint_scales(const PartialsMap& map, Seconds start) {
    for (const int hz : {50, 100, 200, 500, 1000, 2000, 5000, 10000})
        paint_text({map.corner.x + px(4), map.y_of(hz)}, {0, 0.5F}, fmt::format("{} Hz", hz), colour::ink);
    const double shown = map.length.value * (map.high.x - map.low.x);
    const double step = shown > 150 ? 60 : shown > 15 ? 5 : shown > 5 ? 1 : shown > 1.5 ? 0.5 : 0.1;
    for (int mark = static_cast<int>(start.value / step) + 1; mark * step < (start + map.length).value;
         ++mark)
        paint_text({map.x_of(Seconds{mark * step} - start), map.corner.y + px(2)}, {0.5F, 0},
                   clock_text(mark * step), colour::ink);
}

} // namespace

void PartialsView::draw(const Scene& scene, Seconds playhead, Workspace& workspace, FileDialog& dialog) {
    const std::shared_ptr<const PartialAnalysis> analysis = partials_->model().analysis;
    if (shown_.lock() != analysis) {
        shown_ = analysis;
        map_ = {.length = analysis->length()};
        levels_.clear();
    }
    toolbar(scene, workspace, dialog);
    if (partials_->is_open())
        edit_buttons(*partials_);
    if (!partials_->is_open())
        return;

    map_.corner = ImGui::GetCursorScreenPos();
    map_.size = ImGui::GetContentRegionAvail();
    ImGui::InvisibleButton("partials", map_.size);
    map_item("spectrogram");
    const ImGuiIO& io = ImGui::GetIO();
    const ImVec2 pressed = io.MouseClickedPos[ImGuiMouseButton_Left];
    if (ImGui::IsItemHovered() && io.MouseWheel != 0) {
        const float factor = std::pow(0.8F, io.MouseWheel);
        zoom_by(io.KeyShift ? 1 : factor, io.KeyCtrl ? 1 : factor, io.MousePos);
    }
    if (ImGui::IsItemDeactivated())
        select(pressed, io.MousePos);

    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.PushClipRect(map_.corner, map_.corner + map_.size, true);
    paint_spectrogram();
    paint_tracks(partials_->model().tracks, map_, false);
    if (partials_->has_selection())
        paint_tracks(partials_->chosen(), map_, true);
    paint_scales(map_, analysis->start);
    canvas.AddLine({map_.x_of(playhead), map_.corner.y}, {map_.x_of(playhead), map_.corner.y + map_.size.y},
                   colour::ink, px(1.5F));
    if (ImGui::IsItemActive())
        canvas.AddRect(pressed, io.MousePos, colour::ink);
    canvas.PopClipRect();
    if (ImGui::IsItemHovered())
        read_out(io.MousePos);
}

void PartialsView::toolbar(const Scene& scene, Workspace& workspace, FileDialog& dialog) {
    const bool closes =
        button("Back", "To the stage (Escape). The edits are in the scene already, and Ctrl+Z undoes them.");
    ImGui::SameLine();
    if (int audition = static_cast<int>(partials_->audition);
        segmented({"Partials", "Noise", "Both"}, audition,
                  "What Space plays: the selected partials, what all the partials leave, or both"))
        partials_->audition = static_cast<PartialEditor::Audition>(audition);
    for (const auto& [text, factor] : {std::pair{"+", 0.5F}, std::pair{"−", 2.0F}}) {
        ImGui::SameLine();
        if (button(text, "Zoom. The wheel zooms too: with Ctrl in time only, with Shift in pitch only."))
            zoom_by(factor, factor, map_.corner + map_.size * 0.5F);
    }
    ImGui::SameLine();
    toggle("Cut to the box", cuts_,
           "A box selects only the stretch of time that it covers, and not whole partials");
    ImGui::SameLine();
    const PartialModel& model = partials_->model();
    if (button("Export…",
               "The selected partials, or all, as SDIF, as SPEAR's text (.txt) or compactly (.partials)"))
        ask_to_export_partials(workspace, dialog, partials_of(*model.analysis, partials_->chosen()));
    ImGui::SameLine();
    const Source* source = scene.find(partials_->selection().region.source);
    label(fmt::format("{} from {}: {} of {} selected", source != nullptr ? source->name : "",
                      clock_text(model.analysis->start.value),
                      partials_->has_selection() ? partials_->chosen().size() : 0, model.tracks.size()),
          colour::quiet);
    if (closes)
        partials_->close();
}

void PartialsView::zoom_by(float time_factor, float pitch_factor, ImVec2 pixel) {
    map_.zoom_by(time_factor, pitch_factor, pixel);
    levels_.clear();
}

/// A click takes the nearest line. Shift adds to the selection.
void PartialsView::select(ImVec2 from, ImVec2 to) {
    const std::vector<Track>& tracks = partials_->model().tracks;
    const bool is_click = std::hypot(to.x - from.x, to.y - from.y) < px(4);
    std::set<Id> ids = is_click ? std::set<Id>() : map_.tracks_through(tracks, from, to);
    if (const Track* track = is_click ? map_.track_near(tracks, to, px(6)) : nullptr)
        ids.insert(track->id);
    std::optional<TimeRange> times;
    if (ImGui::GetIO().KeyShift) {
        ids.insert(partials_->selection().tracks.begin(), partials_->selection().tracks.end());
        times = partials_->selection().times;
    }
    if (cuts_ && !is_click)
        times = {map_.time_at(std::min(from.x, to.x)), map_.time_at(std::max(from.x, to.x))};
    partials_->select(ids, times);
}

/// Those of the line under the pointer, or else of the spectrogram there.
void PartialsView::read_out(ImVec2 pixel) const {
    const PartialModel& model = partials_->model();
    const Seconds time = map_.time_at(pixel.x);
    const auto cell = [](float share, std::size_t count) {
        return std::min(static_cast<std::size_t>(std::max(share, 0.0F) * static_cast<float>(count)),
                        count - 1);
    };
    double hz = map_.hz_at(pixel.y);
    Decibels level{
        levels_[cell((pixel.y - map_.corner.y) / map_.size.y, spectrogram_rows) * spectrogram_columns +
                cell((pixel.x - map_.corner.x) / map_.size.x, spectrogram_columns)]};
    if (const Track* track = map_.track_near(model.tracks, pixel, px(6));
        track != nullptr && track->range().contains(time)) {
        const Breakpoint point = interpolated(track->during({time, time}), time.value);
        hz = point.hz;
        level = decibels(point.amplitude);
    }
    value_beside_pointer(fmt::format("{:.1f} Hz   {:.0f} dB   {:.2f} s", hz, level.value,
                                     (model.analysis->start + time).value));
}

void PartialsView::paint_spectrogram() {
    if (levels_.empty()) {
        const PartialAnalysis& analysis = *partials_->model().analysis;
        Stft stft(standard_window(analysis.rate));
        const auto window = static_cast<float>(stft.window());
        const auto middle = [](std::size_t cell, std::size_t count) {
            return (static_cast<float>(cell) + 0.5F) / static_cast<float>(count);
        };
        std::vector<std::size_t> bins(spectrogram_rows);
        for (std::size_t y = 0; y < spectrogram_rows; ++y)
            bins[y] = std::min<std::size_t>(
                std::lround(map_.hz_at(map_.corner.y + map_.size.y * middle(y, spectrogram_rows)) * window /
                            analysis.rate),
                stft.bins() - 1);

        levels_.resize(spectrogram_columns * spectrogram_rows);
        for (std::size_t x = 0; x < spectrogram_columns; ++x) {
            const Frames centre = frames_in(
                map_.time_at(map_.corner.x + map_.size.x * middle(x, spectrogram_columns)), analysis.rate);
            const auto spectrum =
                stft.analyse(analysis.sound[0], centre - static_cast<Frames>(stft.window() / 2));
            for (std::size_t y = 0; y < spectrogram_rows; ++y)
                levels_[y * spectrogram_columns + x] =
                    10 * std::log10(std::norm(spectrum[bins[y]]) * square(4 / window) + 1e-20F);
        }
        std::vector<ImU32> pixels(levels_.size());
        std::ranges::transform(levels_, pixels.begin(),
                               [](float level) { return faded(colour::quiet, 0.9F + level / 90); });
        picture_.upload(pixels, spectrogram_columns);
    }
    picture_.draw(map_.corner, map_.corner + map_.size);
}

} // namespace acousma
