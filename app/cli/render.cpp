#include "app/cli/commands.hpp"

#include "app/cli/terminal.hpp"
#include "app/formats/layout_file.hpp"
#include "app/tasks/exporting.hpp"
#include "app/tasks/opening.hpp"
#include "app/tasks/sound_files.hpp"
#include "audio/core/error.hpp"
#include "audio/files/output_set.hpp"

#include <fmt/format.h>

namespace acousma {

namespace {

constexpr std::string_view objects_layout = "adm";

/// A recording is separated as the window would, so that an array or the headphones get its sources.
class SceneReader {
public:
    SceneReader(const RenderOptions& options, const ChosenSongs& songs) : options_(&options), songs_(&songs) {
        if (!options.songs.model.model.empty()) // a scene needs none, but a wrong name is still a mistake
            back_ends();
    }

    SceneFile read(const std::filesystem::path& file) {
        std::error_code ignored;
        const bool is_sound = songs_->opening.track || songs_->opening.channels ||
                              std::ranges::count(sound_extensions(), extension_of(file)) > 0 ||
                              std::filesystem::is_directory(file, ignored) ||
                              (songs_->files.size() > 1 && !is_scene_file(file));
        Notices notices;
        SceneFile content = is_sound ? SceneFile{separated(file)}
                                     : load_scene_to_render(file, notices, terminal_progress("Reading"));
        std::ranges::for_each(notices, tell);
        Scene& scene = content.scene;
        if (scene.sources.empty())
            throw Error(file, "the scene has no sources");
        songs_->mix_into(scene, terminal_progress("Taking the room off"));
        scene.room = room_from(options_->playback, scene.room);
        return content;
    }

private:
    const SongBackEnds& back_ends() {
        if (!back_ends_)
            back_ends_ = back_ends_for(options_->songs.model, terminal_progress("Loading the model"));
        return *back_ends_;
    }

    Scene separated(const std::filesystem::path& file) {
        Opened opened = open_file(file, back_ends(), terminal_progress("Reading"), songs_->opening);
        std::ranges::for_each(opened.notices, tell);
        finish_separating(opened, terminal_progress("Separating"));
        return opened.scene;
    }

    const RenderOptions* options_;
    const ChosenSongs* songs_;
    std::optional<SongBackEnds> back_ends_;
};

RenderReport render_one(const RenderOptions& options, const ChosenSongs& songs,
                        const std::optional<Playback>& chosen) {
    const SceneFile content = SceneReader(options, songs).read(songs.files.front());
    if (options.playback.layout == objects_layout)
        return export_objects(content.scene, options.output, options.settings,
                              terminal_progress("Rendering"));
    const Playback playback = chosen ? *chosen : playback_from(options.playback, content.layout);
    ChosenSongs::check_routing(content.scene, playback);
    return export_mix(content.scene, playback, options.output, options.settings,
                      terminal_progress("Rendering"));
}

RenderReport render_in_turn(const RenderOptions& options, const ChosenSongs& songs,
                            const std::optional<Playback>& chosen) {
    if (options.playback.layout == objects_layout || options.settings.delivery.picture)
        throw Error("objects and videos take one song or scene, and there are several");
    if (options.settings.from != Seconds() || options.settings.to)
        throw Error("--from and --to take one song or scene, and there are several");
    int highest = 0;
    for (const std::filesystem::path& file : songs.files)
        highest = std::max(highest, std::min(read_song_info(file).rate, highest_rate));
    SceneReader reader(options, songs);
    const auto next = [&, file = songs.files.begin()]() mutable -> std::optional<Scene> {
        while (file != songs.files.end())
            try {
                return reader.read(*file++).scene;
            } catch (const Error& error) {
                warn(std::string(error.what()) + "; it is skipped");
            }
        return {};
    };
    return export_in_turn(next, highest, chosen ? *chosen : playback_from(options.playback, {}),
                          options.output, options.settings, terminal_progress("Rendering"));
}

} // namespace

Playback playback_from(const PlaybackOptions& options, const std::optional<Layout>& scenes_layout) {
    if (options.layout == objects_layout)
        throw Error("objects cannot be played here; \"render\" writes them for another renderer");
    if (const std::size_t order = ambisonic_order_named(options.layout); order > 0) {
        if (options.preview)
            throw Error("--preview needs loudspeakers, and Ambisonics has none; use --layout headphones");
        return {.ambisonic_order = order};
    }
    Playback playback{options.layout.empty() ? scenes_layout : layout_named(options.layout), options.law,
                      options.preview};
    if (const std::string notice = layout_notice(playback.layout.value_or(Layout())); !notice.empty())
        tell(notice);
    if (playback.layout && options.no_equaliser)
        playback.layout->equalise = false;
    if (playback.layout && options.no_own_ears)
        playback.layout->own_ears = false;
    if (playback.needs_head() || !options.hrtf.empty())
        playback.hrtf = hrtf_named(options.hrtf);
    return playback;
}

std::optional<Playback> chosen_playback(const PlaybackOptions& options) {
    if (!options.layout.empty())
        return playback_from(options, std::nullopt);
    if (!options.hrtf.empty() && options.hrtf != "parametric")
        require_readable(options.hrtf);
    return std::nullopt;
}

VirtualRoom room_from(const PlaybackOptions& options, VirtualRoom scenes_room) {
    if (options.room_decay || options.room_level_db)
        scenes_room.on = options.room_decay != Seconds{0};
    scenes_room.decay = options.room_decay.value_or(scenes_room.decay);
    scenes_room.level = {options.room_level_db.value_or(scenes_room.level.value)};
    return scenes_room;
}

void run_render(const RenderOptions& given) {
    const bool objects = given.playback.layout == objects_layout;
    const std::optional<Playback> chosen = objects ? std::nullopt : chosen_playback(given.playback);
    const ChosenSongs songs(given.songs, chosen);
    RenderOptions options = given;
    if (given.lufs)
        options.settings.loudness = Decibels{*given.lufs};
    Delivery& delivery = options.settings.delivery;
    const std::filesystem::path& first = songs.files.front();
    if (!options.video.empty() || (is_video_name(options.output) && contents_of(first).has_picture))
        delivery.picture = {options.video.empty() ? first : options.video, options.songs.track};

    std::vector<std::filesystem::path> inputs{options.playback.layout, options.playback.hrtf,
                                              options.songs.model.model, options.songs.mix, options.video};
    inputs.insert(inputs.end(), songs.files.begin(), songs.files.end());
    if (!delivery.split)
        OutputSet(inputs).expect({options.output});
    if (objects)
        check_object_export(options.output, options.settings);
    else
        check_export(chosen.value_or(Playback()), options.output, options.settings);
    const RenderReport report =
        (songs.files.size() == 1 ? render_one : render_in_turn)(options, songs, chosen);
    std::ranges::for_each(report.notices, warn);
    if (report.limiting > Decibels{0})
        tell(fmt::format("the limiter took up to {:.1f} dB off to stay {}", report.limiting.value,
                         options.settings.loudness ? "under -1 dBTP" : "within full scale"));
    fmt::print("{}: {} channels, {} Hz, {:.2f} s\n", options.output.string(), report.channels, report.rate,
               report.duration.value);
    fmt::print("loudness{}: {}\n", objects ? " on 5.1" : "", loudness_text(report.loudness));
}

void run_layout(const LayoutOptions& options) {
    const std::optional<Layout> layout = layout_named(options.layout);
    if (!layout)
        throw Error("headphones have no loudspeaker layout");
    if (const std::string notice = layout_notice(*layout); !notice.empty())
        tell(notice);
    const std::string text = options.iem ? iem_layout_text(*layout) : layout_text(*layout);
    if (options.iem && layout->mains().size() < layout->speakers.size())
        tell("the IEM format has no subwoofers, so they are left out");
    if (options.output.empty()) {
        fmt::print("{}", text);
        return;
    }
    refuse_to_overwrite(options.layout, options.output);
    write_text_file(options.output, text);
}

} // namespace acousma
