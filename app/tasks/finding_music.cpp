#include "app/tasks/finding_music.hpp"

#include "analysis/rhythm/find_music.hpp"
#include "analysis/songs/song_separator.hpp"
#include "app/formats/midi_file.hpp"
#include "app/formats/notes_file.hpp"
#include "app/formats/scene_storage.hpp"
#include "app/scene/channel_operations.hpp"
#include "app/scene/practising.hpp"

namespace acousma {
namespace {

bool has_notes(const Source& source) {
    return source.part != SongPart::percussion && source.mix.role == Role::source &&
           !source.regions->empty() && !source.format;
}

/// What the regions play together, from time 0 on. Null if there are none.
SharedClip from_time_zero(Regions regions) {
    if (regions.empty())
        return nullptr;
    if (range_of(regions).start > Seconds{0}) // one that plays nothing
        regions.push_back({regions.front().asset, {}, regions.front().asset.duration(), shortest_region});
    return audio_of(regions);
}

FourParts parts_for_music(const Scene& scene, const Progress& progress) {
    const bool has_entities = std::ranges::any_of(scene.sources, &Source::is_entity);
    std::array<Regions, 4> parts;
    Regions all;
    for (const Source& source : scene.sources) {
        if (source.is_metronome() || source.is_entity() != has_entities)
            continue;
        const std::size_t part = source.part == SongPart::lead         ? 0
                                 : source.part == SongPart::bass       ? 1
                                 : source.part == SongPart::percussion ? 2
                                                                       : 3;
        for (Regions* regions : {&parts[part], &all})
            regions->insert(regions->end(), source.regions->begin(), source.regions->end());
    }
    FourParts clips;
    if (!parts[2].empty() || all.empty()) {
        std::ranges::transform(parts, clips.begin(), from_time_zero);
    } else {
        const SharedClip whole = as_stereo(from_time_zero(all));
        std::ranges::copy(
            separate_to_spools(*whole, SongSeparator(shipped_song_model(), whole->rate()), progress),
            clips.begin());
    }
    return clips;
}

} // namespace

Music music_of(Scene scene, const Progress& progress) {
    for (const Source& source : scene.sources)
        fold_down(scene, source.id);
    const FourParts parts = parts_for_music(scene, progress.part(0, 0.7));
    return std::ranges::count(parts, nullptr) == std::ssize(parts)
               ? Music()
               : find_music(music_features(parts, progress.part(0.7, 1)));
}

Scene with_beats_if_needed(Scene scene, const Progress& progress) {
    if (scene.awaits_beats())
        set_music(scene, music_of(scene, progress));
    return scene;
}

std::string export_notes(const Scene& scene, const std::filesystem::path& file, const Progress& progress) {
    if (extension_of(file) != ".mid" && extension_of(file) != ".midi")
        return std::to_string(export_pitch_lines(scene, file, progress)) + " onsets";
    refuse_to_overwrite(scene, file);
    PendingFile pending(file);
    Scene known = scene;
    if (!known.known_music)
        known.known_music = music_of(scene, progress.part(0, 0.5));
    std::vector<NoteTrack> tracks;
    std::size_t count = 0;
    const double share = 0.5 / static_cast<double>(scene.sources.size());
    for (const Source& source : scene.sources) {
        if (!has_notes(source))
            continue;
        const double done = 0.5 + share * static_cast<double>(&source - scene.sources.data());
        tracks.push_back(
            {source.name, transcribed(notes_of(*source.audio(), progress.part(done, done + share)))});
        for (Note& note : tracks.back().notes)
            note = {note.start + source.start(), note.end + source.start(),
                    note.number + static_cast<int>(std::lround(scene.transform_of(source).pitch)),
                    note.level};
        count += tracks.back().notes.size();
    }
    pending.write(midi_bytes(tracks, {known.music().grid, heard_key(known)}));
    pending.commit();
    return std::to_string(count) + " notes";
}

void MusicFinder::update(bool wanted) {
    const Scene& scene = document_->scene();
    if (!wanted || scene.known_music || scene.sources.empty() || scene.is_live()) {
        started_ = job_.running();
    } else if (!std::exchange(started_, true)) {
        job_ = jobs_->start("Finding the beat", [this, scene](const Progress& progress) {
            return [this, music = music_of(scene, progress)] {
                document_->rewrite([&, shared = Shared(music)](Scene& version) {
                    if (version.known_music || version.sources.empty())
                        return;
                    set_music(version, music);
                    version.known_music = shared;
                });
            };
        });
    }
}

} // namespace acousma
