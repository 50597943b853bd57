#include "app/ui/model/desktop_remote.hpp"

#include "app/formats/file_uri.hpp"
#include "app/scene/scene_operations.hpp"

namespace acousma {
namespace {

constexpr std::array<std::string_view, 3> loop_words{"None", "Playlist", "Track"}; // in the order of `Repeat`

} // namespace

Mpris::State media_state(const Session& session) {
    const Project& project = session.workspace.project();
    const Scene& scene = project.scene();
    const Queue& queue = session.player.queue;
    const std::filesystem::path& cover = session.details.cover_file();
    return {.track = scene.sources.empty() ? 0 : project.id,
            .title = title_of(project),
            .artist = scene.tags.text("ARTIST"),
            .album = scene.tags.text("ALBUM"),
            .url = project.file.has_parent_path() ? uri_of(project.file) : "",
            .cover_url = cover.empty() ? "" : uri_of(cover),
            .length = scene.duration(),
            .playing = session.transport.playing(),
            .can_go_next = session.player.can_skip(1),
            .can_go_previous = session.player.can_skip(-1),
            .shuffle = queue.shuffled(),
            .loop = std::string(loop_words.at(static_cast<std::size_t>(queue.repeat))),
            .volume = amplitude(scene.gain),
            .rate = 1 / scene.stretch};
}

Mpris::Actions media_actions(Session& session) {
    Mpris::Actions actions;
    actions.play = [&](bool playing) { session.transport.play(playing); };
    actions.skip = [&](int step) { session.player.skip(step); };
    actions.seek = [&](Seconds position) { session.transport.seek(position); };
    actions.set_shuffle = [&](bool on) { session.player.queue.shuffle(on); };
    actions.set_loop = [&](const std::string& word) {
        if (const auto* found = std::ranges::find(loop_words, word); found != loop_words.end())
            session.player.queue.repeat = static_cast<Repeat>(found - loop_words.begin());
    };
    actions.set_volume = [&](double volume) {
        session.editor.apply(set_master_gain, std::clamp(decibels(volume), faintest_fader, Decibels{12}));
    };
    actions.set_rate = [&](double rate) {
        if (rate > 0)
            session.editor.apply(set_stretch, 1 / rate);
        else
            session.transport.play(false);
    };
    return actions;
}

} // namespace acousma
