#include "app/tasks/opening.hpp"

#include "app/formats/calibration_file.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/hasher.hpp"
#include "app/tasks/feeds_in.hpp"
#include "app/tasks/stems_in.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace acousma {
namespace {

/// Empty if nothing is wrong between the channels.
std::string fault_notice(const std::filesystem::path& file, const ChannelCues& fault) {
    std::vector<std::string> faults;
    if (fault.inverted)
        faults.emplace_back("one channel has inverted polarity");
    if (fault.delay != Seconds())
        faults.push_back(fmt::format("the {} channel is {:.3f} ms late",
                                     fault.delay.value > 0 ? "right" : "left",
                                     1000 * abs(fault.delay).value));
    return faults.empty() ? ""
                          : fmt::format("{}: {}; that is allowed for", file.filename().string(),
                                        fmt::join(faults, " and "));
}

/// Any other mono sound is more use as it is, to a composer.
bool has_singer_and_band(const Analysis& mono, const SongBackEnds& back_ends) {
    if (back_ends.all_are_songs)
        return true;
    const PartStatistics glance =
        measure_parts(*mono.recording.clip(), mono.found, *back_ends.network, Coverage::glance);
    const auto lead = static_cast<std::size_t>(Part::lead);
    return is_song(mono.found, glance) &&
           back_ends.quick->is_present(SongPart::lead, {glance.images[lead].trace(), glance.highest[lead]});
}

/// The same draft, but its final stems also go into the cache.
Draft caching(Draft draft, const AssetId& recording, const SongBackEnds& back_ends, const StemCache& cache) {
    draft.refine = [=, entities = draft.entities, refine = draft.refine](const Progress& progress) {
        RefinedStems refined = refine(progress.part(0, 0.95));
        Scene untouched;
        untouched.sources = entities;
        replace_stems(untouched, entities, refined);
        cache.keep(recording, back_ends, untouched.sources, progress.part(0.95, 1));
        return refined;
    };
    if (draft.by_other_model)
        draft.by_other_model = [=, redraft = draft.by_other_model](const SongBackEnds& others) {
            return caching(redraft(others), recording, others, cache);
        };
    return draft;
}

/// Tells whether they were there.
bool take_from_cache(Opened& opened, const AssetId& recording, const SongBackEnds& back_ends,
                     const StemCache& cache) {
    opened.song = recording;
    opened.scene.sources = cache.find(recording, back_ends, opened.scene.tags);
    return opened.from_cache = !opened.scene.sources.empty();
}

Source with_settled_channels(Source source, const std::filesystem::path& file, const OpenOptions& options) {
    const std::size_t channels = source.channels();
    if (options.channels && !options.channels->fits(channels))
        throw Error(
            file, fmt::format("it has {} channels, which do not fit {}", channels, options.channels->name()));
    if (options.channels)
        source.format = *options.channels;
    else if (source.format && (*source.format)->guessed && options.hall &&
             options.hall->channels() == channels)
        source.format = ChannelFormat{.layout = *options.hall, .guessed = true};
    return source;
}

std::string notice_of(const ReadSound& sound, bool track_was_chosen) {
    const bool more_tracks = !sound.tracks.empty() && !track_was_chosen;
    return sound.notice + (more_tracks ? "; choose with --track, or in the window's File menu" : "");
}

ReadRecording looked_into(const ReadSound& sound, const std::filesystem::path& file,
                          const ReadingOptions& options, const Progress& progress) {
    ReadRecording read{.sound = asset_of(sound, file), .tracks = {sound.tracks, sound.track}};
    if (!sound.notice.empty())
        read.notices.push_back(notice_of(sound, options.track.has_value()));
    if (!options.blind)
        read.informed = informed_separator(sound, file, options.side, read.notices, progress.part(0.8, 0.9));
    if (read.informed &&
        options.locate.count.value_or(read.informed->entities()) != read.informed->entities())
        read.notices.push_back(fmt::format(
            "this is an informed mix of {} stems, but another count was asked for; separating blind",
            std::exchange(read.informed, nullptr)->entities()));
    if (read.informed)
        return read;
    if (sound.clip->channels() == 1) {
        read.notices.push_back(
            file.filename().string() +
            " is mono: one channel holds no directions, so it is one source unless it is split into parts");
        return read;
    }
    read.analysis = analyse(read.sound, options.locate, progress.part(0.9, 1));
    if (const std::string fault = fault_notice(file, read.analysis->found.directions.fault); !fault.empty())
        read.notices.push_back(fault);
    return read;
}

Opened open_recording(const std::filesystem::path& file, const SongBackEnds& back_ends,
                      const Progress& progress, const OpenOptions& options) {
    Opened opened{.back_ends = back_ends};
    opened.scene.tags = read_tags(file);
    std::error_code ignored;
    const bool bytes_tell_all = !options.track && !options.channels &&
                                !exists(std::filesystem::path(file).replace_extension(".acousma"), ignored);
    if (const auto known = bytes_tell_all ? options.cache.known_file(file) : std::nullopt;
        known && take_from_cache(opened, known->recording, back_ends, options.cache)) {
        opened.notices = known->notices;
        return opened;
    }

    const ReadSound sound = read_sound(file, {options.track, !options.folds}, progress.part(0, 0.8));
    if (sound.clip->channels() > 2 || options.channels) {
        opened.scene.sources = {with_settled_channels(source_playing(sound, file), file, options)};
        opened.song = opened.scene.sources.front().sole_asset()->id();
        opened.tracks = {sound.tracks, sound.track};
        if (!sound.notice.empty())
            opened.notices.push_back(notice_of(sound, options.track.has_value()));
        return opened;
    }
    const ReadRecording read = looked_into(sound, file, {.track = options.track}, progress);
    opened.song = read.sound.id();
    opened.notices = read.notices;
    opened.tracks = read.tracks;
    opened.analysis = read.analysis;
    if (read.informed) {
        opened.scene.sources =
            playing(entities_of(*read.informed),
                    stem_assets(read.sound, separate_on_demand(read.sound.clip(), read.informed), "its key"));
        opened.notices.insert(opened.notices.begin(),
                              file.filename().string() + " is an informed mix: these are its own stems");
        return opened;
    }
    if (!read.analysis) {
        const Analysis mono = analyse_mono(read.sound);
        if (!has_singer_and_band(mono, back_ends)) {
            opened.scene.sources = {source_playing(file.stem().string(), read.sound)};
            return opened;
        }
        opened.notices.pop_back(); // that it is one source
        opened.analysis = mono;
    }
    if (bytes_tell_all && read.tracks.all.empty() && !sound.is_folded)
        options.cache.note_file(file, {read.sound.id(), opened.notices});
    if (!take_from_cache(opened, read.sound.id(), back_ends, options.cache)) {
        opened.draft =
            caching((read.analysis ? draft_of_recording : draft_of_song)(*opened.analysis, back_ends),
                    read.sound.id(), back_ends, options.cache);
        opened.scene.sources = opened.draft->entities;
    }
    return opened;
}

} // namespace

ReadRecording read_recording(const std::filesystem::path& file, const ReadingOptions& options,
                             const Progress& progress) {
    return looked_into(read_sound(file, {.track = options.track}, progress.part(0, 0.8)), file, options,
                       progress);
}

Opened open_scene(const std::filesystem::path& file, const Progress& progress,
                  const Relocations& relocations) {
    Notices notices;
    const SceneFile content = load_scene_file(file, notices, progress, relocations);
    Opened opened{content.scene, {content.layout}, content.calibration, content.view, notices};
    try {
        if (!content.calibration.empty())
            opened.hall.calibration = load_calibration(content.calibration);
    } catch (const Error& error) {
        opened.notices.push_back(std::string("The scene's calibration was not opened: ") + error.what());
    }
    return opened;
}

Opened open_file(const std::filesystem::path& file, const SongBackEnds& back_ends, const Progress& progress,
                 const OpenOptions& options) {
    std::error_code ignored;
    const bool is_folder = std::filesystem::is_directory(file, ignored);
    if (options.track && (is_folder || is_scene_file(file)))
        throw Error(file, "only a recording has sound tracks to choose from");
    if (is_scene_file(file))
        return open_scene(file, progress, options.relocations);

    Opened opened{.back_ends = back_ends};
    if (const auto feeds = is_folder
                               ? feeds_in_folder(file, options.channels.has_value(), opened.notices, progress)
                               : std::nullopt)
        opened.scene.sources = {with_settled_channels(*feeds, file, options)};
    else if (!options.track)
        opened.scene.sources = (is_folder ? stems_in_folder : stems_in_file)(file, opened.notices, progress);
    if (opened.scene.sources.empty())
        return open_recording(file, back_ends, progress, options);
    opened.scene.tags = tags_of(opened.scene);
    Hasher hasher;
    for (const Asset& stem : assets_of(opened.scene))
        hasher.add(stem.id());
    opened.song = hasher.id();
    return opened;
}

void finish_separating(Opened& opened, const Progress& progress) {
    if (opened.draft)
        replace_stems(opened.scene, opened.draft->entities, opened.draft->refine(progress));
    opened.draft.reset();
}

std::shared_ptr<const Hrtf> hrtf_named(const std::string& name) {
    if (name == "parametric")
        return nullptr;
    return std::make_shared<const Hrtf>(name.empty() ? load_default_hrtf() : load_sofa(name));
}

} // namespace acousma
