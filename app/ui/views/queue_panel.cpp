#include "app/ui/views/queue_panel.hpp"

#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

float song_row_height() {
    return px(42);
}

std::string length_text(Seconds length) {
    const long seconds = std::lround(length.value);
    return length > Seconds{0} ? fmt::format("{}:{:02}", seconds / 60, seconds % 60) : "";
}

} // namespace

void program_choices(LiveSwitch& live) {
    const std::vector<PlayingProgram> programs = live.programs();
    if (programs.empty())
        label("No other program is playing. Start it, and it appears here.", colour::quiet);
    for (const PlayingProgram& program : programs)
        if (choice(
                fitted(program.title.empty() ? program.name : program.name + ": " + program.title, px(420)),
                false))
            live.listen_to_program(program.name);
}

void QueuePanel::draw() {
    now_playing();
    openers();
    ImGui::Separator();
    queue_controls();
    Queue& queue = session_->player.queue;
    const std::vector<Queue::Item>& items = queue.items();
    if (items.empty())
        return paragraph("Songs, albums and playlists that you open or drop here are played in turn.",
                         colour::faint);
    begin_child("queue", {0, 0}, false);
    if (const Queue::Item* current = queue.current();
        current != nullptr && std::exchange(shown_current_, current->id) != current->id)
        if (const float top = song_row_height() * static_cast<float>(current - items.data());
            top < ImGui::GetScrollY() ||
            top + song_row_height() > ImGui::GetScrollY() + ImGui::GetWindowHeight())
            ImGui::SetScrollY(top - song_row_height());
    if (dragged_ != 0) {
        const float down = ImGui::GetMousePos().y - ImGui::GetWindowPos().y;
        const float beyond = down - std::clamp(down, 0.0F, ImGui::GetWindowHeight());
        ImGui::SetScrollY(ImGui::GetScrollY() + beyond * 0.3F);
        queue.move(dragged_, static_cast<std::size_t>(
                                 std::max(0.0F, (down - beyond + ImGui::GetScrollY()) / song_row_height())));
        dragged_ = ImGui::IsMouseDown(ImGuiMouseButton_Left) ? dragged_ : 0;
    }
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, ImVec2(0, 0));
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(items.size()), song_row_height());
    while (clipper.Step())
        for (std::size_t i = clipper.DisplayStart; std::cmp_less(i, clipper.DisplayEnd); ++i)
            if (i < items.size())
                song_row(Queue::Item(items[i]), i);
            else // one has just been removed
                ImGui::Dummy({1, song_row_height()});
    ImGui::PopStyleVar();
    ImGui::EndChild();
}

void QueuePanel::now_playing() {
    const Project& project = session_->workspace.project();
    const std::shared_ptr<const ColourPicture>& picture = session_->details.cover();
    if (std::exchange(uploaded_, picture) != picture && picture)
        cover_.upload(picture->pixels, picture->width);
    const float width = ImGui::GetContentRegionAvail().x;
    const float side = std::min(px(104), width * 0.38F);
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 middle = corner + ImVec2(side, side) * 0.5F;
    ImGui::GetWindowDrawList()->AddRectFilled(corner, corner + ImVec2(side, side), colour::card, px(6));
    if (picture) {
        const ImVec2 shape{static_cast<float>(picture->width),
                           static_cast<float>(picture->pixels.size()) / static_cast<float>(picture->width)};
        const ImVec2 half = shape * (side / 2 / std::max(shape.x, shape.y));
        cover_.draw(middle - half, middle + half);
        map_area("cover", middle - half, middle + half);
    } else {
        paint_icon(project.scene().is_live() ? Icon::sound : Icon::notes, middle, colour::faint, 2.5F);
    }
    const Tags& tags = project.scene().tags;
    const std::string artist = project.scene().is_live() ? "Through Acousma" : tags.text("ARTIST");
    ImVec2 line{corner.x + side + px(10), middle.y - px(22)};
    for (const auto& [text, with, face] : {std::tuple{title_of(project), colour::ink, Face::strong},
                                           {artist, colour::quiet, Face::text},
                                           {tags.text("ALBUM"), colour::faint, Face::small}}) {
        paint_text(line, {0, 0.5F}, fitted(text, width - side - px(10), face), with, face);
        line.y += px(22);
    }
    ImGui::Dummy({width, side + px(2)});
    tip(fmt::format("{}\n{}\n{}", title_of(project), artist, tags.text("ALBUM")));
}

void QueuePanel::openers() {
    const float width = ImGui::GetContentRegionAvail().x;
    if (main_button("Open a song…", "Or several, or a playlist (Ctrl+O)", width))
        files_->ask_to_open();
    if (button("An album…", "A folder of songs, or of one song's stems"))
        files_->ask_to_open_folder();
    ImGui::SameLine(0, px(4));
    if (session_->editor.scene().is_live()) {
        if (button("Stop listening", "A program gets its sound back"))
            files_->leave_live_input();
    } else if (button(width < px(250) ? "A program…" : "Another program…",
                      "Karaoke on whatever a browser or a player is playing")) {
        ImGui::OpenPopup("programs");
    }
    if (ImGui::BeginPopup("programs")) {
        program_choices(session_->live);
        ImGui::EndPopup();
    }
}

void QueuePanel::queue_controls() {
    Queue& queue = session_->player.queue;
    const float unit = ImGui::GetFrameHeight() + px(3);
    ImGui::AlignTextToFramePadding();
    label(queue.items().size() > 1 ? fmt::format("{} songs", queue.items().size()) : "Queue", colour::ink,
          Face::strong);
    ImGui::SameLine(right_edge() - 3 * unit - text_width("Add…") - 2 * ImGui::GetStyle().FramePadding.x);
    if (button("Add…", "Songs or playlists, at the end of the queue"))
        files_->ask_to_queue();
    ImGui::SameLine(0, px(3));
    if (icon_button(Icon::shuffle, "Shuffle", queue.shuffled()))
        queue.shuffle(!queue.shuffled());
    ImGui::SameLine(0, px(3));
    if (icon_button(queue.repeat == Repeat::one ? Icon::repeat_one : Icon::repeat,
                    "Repeat the queue, or one song", queue.repeat != Repeat::off))
        queue.repeat = static_cast<Repeat>((static_cast<int>(queue.repeat) + 1) % 3);
    ImGui::SameLine(0, px(3));
    if (const DisabledBy disabled(unless(!queue.items().empty(), "The queue is empty"));
        icon_button(Icon::close, "Empty the queue"))
        queue = {};
}

void QueuePanel::song_row(const Queue::Item& item, std::size_t index) {
    QueuePlayer& player = session_->player;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size{ImGui::GetContentRegionAvail().x, song_row_height()};
    const float unit = ImGui::GetFrameHeight();
    const bool hovered = ImGui::IsWindowHovered(ImGuiHoveredFlags_AllowWhenBlockedByActiveItem) &&
                         ImGui::IsMouseHoveringRect(corner, corner + size);
    const bool current = player.is_in_queue() && player.queue.current()->id == item.id;
    if (current || hovered)
        ImGui::GetWindowDrawList()->AddRectFilled(corner, corner + size - ImVec2(0, px(2)),
                                                  current ? colour::control : colour::card, px(6));

    const SongInfo* info = session_->details.info_of(item.file);
    const std::string title =
        info != nullptr && !info->title.empty() ? info->title : item.file.stem().string();
    const std::string below = !item.failure.empty() ? "It cannot be opened"
                              : info != nullptr     ? info->artist
                                                    : "";
    const float room = size.x - px(58);
    paint_text(corner + ImVec2(px(8), px(below.empty() ? 20 : 12)), {0, 0.5F}, fitted(title, room),
               item.failure.empty() ? colour::ink : colour::faint, Face::text);
    paint_text(corner + ImVec2(px(8), px(29)), {0, 0.5F}, fitted(below, room, Face::small),
               item.failure.empty() ? colour::quiet : colour::warning);

    ImGui::PushID(static_cast<int>(item.id));
    if (ImGui::InvisibleButton("song", size - ImVec2(unit + px(8), 0)) && dragged_ == 0 &&
        ImGui::GetIO().MouseDragMaxDistanceSqr[0] < px(6) * px(6))
        player.play(item.id);
    map_item(fmt::format("song {}", index + 1), (current ? "playing " : "") + title);
    tip(item.failure.empty() ? item.file.string() + "\nClick to play it, or drag it to another place"
                             : item.failure);
    if (ImGui::IsItemActive() && ImGui::IsMouseDragging(ImGuiMouseButton_Left, px(6)))
        dragged_ = item.id;
    if (hovered && dragged_ == 0) {
        ImGui::SetCursorScreenPos(corner + ImVec2(size.x - unit - px(6), (size.y - unit) / 2 - px(1)));
        if (icon_button(Icon::close, "Take it out of the queue"))
            player.queue.remove(item.id);
        ImGui::SetCursorScreenPos(corner);
        ImGui::Dummy(size);
    } else if (info != nullptr) {
        paint_text(corner + ImVec2(size.x - px(8), px(20)), {1, 0.5F}, length_text(info->length),
                   colour::quiet);
    }
    ImGui::PopID();
}

} // namespace acousma
