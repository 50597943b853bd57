#include "app/tasks/separating.hpp"

#include "analysis/notes/voice_separator.hpp"
#include "analysis/songs/stream_separator.hpp"
#include "app/formats/fingerprint.hpp"
#include "app/scene/ambience.hpp"
#include "app/scene/entities.hpp"
#include "app/tasks/separation_folder.hpp"
#include "app/tasks/stems_in.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/output_set.hpp"

#include <fmt/format.h>

#include <deque>
#include <set>

namespace acousma {
namespace fs = std::filesystem;
namespace {

using Tell = std::function<void(const std::string&)>;

/// Hands all the sound of the scene's sources to a sink.
using StemSupply = std::function<void(const StemSink&)>;

/// Gives each source a file in the folder, which is still to be written.
void name_stems(Scene& scene, const SeparationFolder& folder, const SeparationRequest& request) {
    const bool numbered = request.format.empty() && !request.two_stems;
    const std::string ending = request.format.empty() ? "wav" : request.format;
    std::set<fs::path> taken;
    for (std::size_t k = 0; k < scene.sources.size(); ++k) {
        Source& source = scene.sources[k];
        const std::string name = numbered ? std::to_string(k + 1) : safe_file_name(source.name);
        fs::path file = folder.path() / fmt::format("{}.{}", name, ending);
        if (!taken.insert(file).second)
            file = folder.path() / fmt::format("{} ({}).{}", name, k + 1, ending);
        source.play(source.regions->empty() ? Asset::unopened(file) : source.sole_asset()->stored_in(file));
    }
}

/// The files of the scene's sources. Throws `Error` if those or the scene's own are an input, cannot be
/// written, or are not ours to replace.
std::vector<fs::path> claimed_stems(const Scene& scene, const SeparationFolder& folder,
                                    const OutputSet& outputs) {
    std::vector files{folder.scene_file()};
    std::ranges::transform(scene.sources, std::back_inserter(files), stem_file);
    outputs.expect(files);
    for (const fs::path& file : files)
        folder.claim(file);
    files.erase(files.begin());
    return files;
}

/// Writes the stems and the scene, and lets them appear only when all are whole.
void write_separation(const Clip& like, const StemSupply& supply, const Scene& scene, const fs::path& input,
                      const SeparationFolder& folder) {
    OutputSet outputs({input});
    std::vector<fs::path> files = claimed_stems(scene, folder, outputs);
    std::deque<TaggedWriter> writers;
    for (const Source& source : scene.sources)
        writers.emplace_back(stem_file(source), SoundFormat{like.rate(), 2, like.frames()},
                             scene.tags.for_version(source.name));
    supply([&](const Stems& stems, std::size_t count) {
        parallel_for(stems.size(), [&](std::size_t k) { writers[k].write(stems[k], 0, count); });
    });
    std::ranges::for_each(writers, &TaggedWriter::commit);
    std::vector<std::string> fingerprints(files.size());
    parallel_for(files.size(),
                 [&](std::size_t k) { fingerprints[k] = fingerprint_of(outputs.waiting(files[k])); });
    SeparationRecord record{identity_of(input), {}};
    for (std::size_t k = 0; k < files.size(); ++k)
        record.stems[files[k].filename()] = fingerprints[k];
    write_text_file(folder.scene_file(),
                    scene_text({.scene = scene, .separated = record}, folder.scene_file()));
    outputs.commit();
    files.push_back(input);
    folder.remove_stems_but(files);
}

/// The same for sources that have their sounds already. If FLAC would clip, all get one gain, which the scene
/// undoes.
void write_sounds(Scene& scene, const fs::path& input, const SeparationFolder& folder, const Tell& tell) {
    const fs::path& first = stem_file(scene.sources.front());
    const int rate = writable_rate(first, scene.sources.front().rate());
    std::vector<SharedClip> sounds;
    float highest = 1;
    for (const Source& source : scene.sources) {
        sounds.push_back(at_rate(source.audio(), rate));
        highest = std::max(highest, extension_of(first) == ".flac" ? peak_of(*sounds.back()) : 0);
    }
    scene.gain = decibels(highest);
    if (highest > 1)
        tell(fmt::format("the stems would clip, so all are {:.2f} dB lower, which the scene makes up for",
                         scene.gain.value));
    const SharedClip whole = sum_of(sounds);
    const auto supply = [&](const StemSink& sink) {
        constexpr Frames block = 1 << 16;
        for (Frames start = 0; start < whole->frames(); start += block) {
            Stems stems;
            for (const SharedClip& sound : sounds)
                apply_ramp(1 / highest, 1 / highest, stems.emplace_back(sound->read(start, block)).samples());
            sink(stems, std::min(block, whole->frames() - start));
        }
    };
    write_separation(*whole, supply, scene, input, folder);
}

/// Refuses now, and not after minutes of work, what is sure to be refused: there is always a first stem, and
/// a song is likely to have all its parts.
void check_folder(const fs::path& input, const SeparationFolder& folder, const SeparationRequest& request,
                  std::span<const SongPart> likely_parts) {
    Scene likely;
    likely.sources = request.two_stems ? centred_parts(std::array{*request.two_stems, SongPart::rest})
                     : likely_parts.empty() && request.format.empty() ? std::vector<Source>(1)
                                                                      : centred_parts(likely_parts);
    name_stems(likely, folder, request);
    claimed_stems(likely, folder, OutputSet({input}));
}

std::vector<Source> in_two(const std::vector<Source>& sources, SongPart part) {
    std::vector<Source> two;
    for (const SongPart which : {part, SongPart::rest}) {
        std::vector<Asset> stems;
        for (const Source& source : sources)
            if ((source.part == part) == (which == part))
                stems.push_back(*source.sole_asset());
        if (stems.empty())
            throw Error("these stems have no " + word_for(which));
        two.emplace_back(centred_parts(std::array{which}).front()).play(sum_of(stems));
    }
    return two;
}

/// Either a separator and an entity for each of its stems, or else no separator and entities that have their
/// sounds.
struct Separation {
    std::shared_ptr<const Separator> separator;
    std::vector<Source> entities;
    const char* kind;
};

/// Empty if the localiser is sure.
std::string warning_of(const Analysis& analysis) {
    if (!analysis.rival)
        return "";
    const auto& [recording, count, azimuths] = *analysis.rival;
    constexpr std::array words{"panned", "binaural", "spaced"};
    return analysis.doubt() + "; to separate it so, give " +
           (recording == analysis.found.directions.recording
                ? fmt::format("--sources {}", count.value_or(1))
                : fmt::format("--recording {}",
                              words.at(static_cast<std::size_t>(recording.value_or(Recording::panned)))));
}

/// `on_song` is called before a song is separated.
Separation separation_of(const ReadRecording& read, const SeparationRequest& request,
                         const SongBackEnds& back_ends, const std::function<void()>& on_song,
                         const Progress& planning, const Progress& separating) {
    const SharedClip recording = as_stereo(read.sound.clip());
    const int rate = recording->rate();
    if (request.voices)
        return {voice_separator(rate), voices_at({}, Recording::panned), "a duet"};
    if (request.stream)
        return {stream_separator(back_ends.network, rate), centred_parts(back_ends.quick->parts()),
                "a stream"};
    if (read.informed && request.two_stems)
        return {back_ends.best->separator(recording, {}, {}), centred_parts(back_ends.best->parts()),
                "an informed mix"};
    if (read.informed)
        return {read.informed, entities_of(*read.informed), "an informed mix"};
    const Analysis analysis = read.analysis ? *read.analysis : analyse_mono(read.sound);
    const Localisation& found = analysis.found;
    std::optional<Plan> plan = request.method == Method::best && !request.reading.locate.count
                                   ? plan_unless_song(*recording, found, back_ends, planning)
                                   : plan_directions(request.method, found, rate);
    if (plan && request.two_stems) {
        const auto holding =
            std::ranges::count(plan->entities, *request.two_stems,
                               [](const PlannedEntity& entity) { return song_part(entity.part); });
        if (holding == 0 || holding == std::ssize(plan->entities))
            plan.reset();
    }
    const char* kind = kind_of(found.directions.recording);
    if (plan)
        return {plan->separator, entities_of(*plan, found.directions.recording), kind};
    on_song();
    const auto separator = back_ends.best->separator(recording, {}, found.directions.fault);
    if (request.two_stems)
        return {separator, centred_parts(back_ends.best->parts()), kind};
    const std::vector<SharedClip> stems = separate_to_spools(*recording, *separator, separating.part(0, 0.8));
    return {nullptr,
            settled_song(analysis, *back_ends.best,
                         stem_assets(analysis.recording, stems, back_ends.best->fingerprint()),
                         separating.part(0.8, 1)),
            kind};
}

} // namespace

Separated separate_into(const fs::path& file, const fs::path& where, const SeparationRequest& request,
                        const SongBackEnds& back_ends, const Tell& tell, const Progress& progress) {
    require_readable(file);
    const PendingFolder made(where);
    const SeparationFolder folder(where, request.force);
    check_folder(file, folder, request, {});
    Separated done{{}, "a file of stems"};
    Scene& scene = done.scene;
    Notices notices;
    if (!request.reading.blind && !request.reading.track && !request.voices)
        scene.sources = stems_in_file(file, notices, progress.part(0, 0.7));
    std::ranges::for_each(notices, tell);
    scene.tags = tags_of(scene);
    if (scene.sources.empty()) {
        const ReadRecording read = read_recording(file, request.reading, progress.part(0, 0.05));
        std::ranges::for_each(read.notices, tell);
        const Separation separation = separation_of(
            read, request, back_ends, [&] { check_folder(file, folder, request, back_ends.best->parts()); },
            progress.part(0.05, 0.1), progress.part(0.1, request.ambience ? 0.7 : 1));
        const SharedClip recording = as_stereo(read.sound.clip());
        done.kind = separation.kind;
        if (read.analysis && !request.voices && !request.stream && !back_ends.all_are_songs)
            done.warning = warning_of(*read.analysis);
        scene.sources = separation.entities;
        scene.tags = read.sound.tags();
        // Straight to the files, if nothing more is to be done.
        if (separation.separator && !request.ambience && !request.two_stems && request.format.empty()) {
            name_stems(scene, folder, request);
            const auto supply = [&](const StemSink& sink) {
                separate(*recording, *separation.separator, sink, progress.part(0.1, 1));
            };
            write_separation(*recording, supply, scene, file, folder);
            return done;
        }
        if (separation.separator)
            scene.sources = playing(
                scene.sources,
                stem_assets(read.sound,
                            separate_to_spools(*recording, *separation.separator, progress.part(0.1, 0.7)),
                            separation.kind));
    }
    if (request.two_stems)
        scene.sources = in_two(scene.sources, *request.two_stems);
    if (request.ambience)
        use_ambience(scene, extract_ambience(scene, {}, progress.part(0.7, 1)));
    name_stems(scene, folder, request);
    write_sounds(scene, file, folder, tell);
    return done;
}

} // namespace acousma
