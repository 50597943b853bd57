#include "app/tasks/stems_in.hpp"

#include "analysis/localisation/image.hpp"
#include "analysis/parts/sums_of_stems.hpp"
#include "app/formats/stem_manifest.hpp"
#include "app/scene/entities.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sstream>

namespace acousma {
namespace fs = std::filesystem;
namespace {

struct NamedPart {
    SongPart part = SongPart::rest;
    bool known = false;     ///< a word has said so
    bool only_lead = false; ///< it is called a lead, which may be a singer or a synthesiser
};

/// By the last of its words that says, so that "Bass Song (Vocals)" is a lead and "no_vocals" is not.
NamedPart part_named(std::string name) {
    static const std::vector<std::pair<SongPart, std::vector<std::string>>> vocabulary{
        {SongPart::lead, {"vocals", "vocal", "voice", "voices", "vox", "singer", "acapella", "acappella"}},
        {SongPart::bass, {"bass", "bassline", "sub"}},
        {SongPart::percussion,
         {"drums", "drum", "percussion", "perc", "kick", "snare", "hats", "beat", "beats"}},
        {SongPart::guitar, {"guitar", "guitars"}},
        {SongPart::piano, {"piano"}},
        {SongPart::rest,
         {"other", "rest", "instrumental", "accompaniment", "mixture", "synth", "synths", "pad", "pads"}}};
    std::ranges::transform(name, name.begin(), [](unsigned char c) {
        return std::isalpha(c) != 0 ? std::tolower(c) : c == '(' ? c : ' ';
    });
    NamedPart named;
    bool told = false; // by a word other than "lead"
    std::istringstream spoken(name);
    for (std::string word, before; spoken >> word; before = word) {
        if (word.starts_with('(') && word.erase(0, 1) == "lead") // as our own titles end
            told = false;
        if (word == "lead" && before != "no" && !told)
            named = {SongPart::lead, true, true};
        for (const auto& [part, words] : vocabulary)
            if (std::ranges::count(words, word) > 0) {
                named = {before == "no" ? SongPart::rest : part, true};
                told = true;
            }
    }
    return named;
}

/// Beside a stem that is called a voice, a "Lead" is an instrument.
void assign_parts(std::vector<Source>& stems) {
    const bool has_singer = std::ranges::any_of(stems, [](const Source& stem) {
        const NamedPart named = part_named(stem.name);
        return named.part == SongPart::lead && !named.only_lead;
    });
    for (Source& stem : stems) {
        const NamedPart named = part_named(stem.name);
        stem.part = named.only_lead && has_singer ? SongPart::rest : named.part;
    }
}

void leave_out_sums(std::vector<Source>& stems, Notices& notices) {
    const std::vector<Source> all = stems;
    const auto file_of = [&](std::size_t k) { return all[k].sole_asset()->file().filename().string(); };
    std::vector<SharedClip> sounds;
    std::ranges::transform(all, std::back_inserter(sounds), &Source::audio);
    for (const SumOfStems& found : find_sums(sounds)) {
        std::vector<std::string> terms;
        std::ranges::transform(found.terms, std::back_inserter(terms), file_of);
        notices.push_back(fmt::format("{} is left out, because it is {} {}", file_of(found.sum),
                                      terms.size() == 1 ? "the same sound as" : "the sum of",
                                      fmt::join(terms, ", ")));
        std::erase(stems, all[found.sum]);
    }
}

/// What the file declares. One that is only named as a stem file has the four that most have.
std::vector<std::string> names_of_stems(const fs::path& file, Notices& notices) {
    try {
        if (std::vector<std::string> names = stem_names_in(file); !names.empty())
            return names;
    } catch (const Error& error) {
        notices.push_back(std::string(error.what()) + "; so the names of its stems are unknown");
        return {"Stem 1", "Stem 2", "Stem 3", "Stem 4"};
    }
    if (extension_of(file.stem()) == ".stem")
        return {"Drums", "Bass", "Other", "Vocals"};
    return {};
}

Source placed_stem(const std::string& name, const Asset& asset) {
    constexpr Frames places = 200;
    const SharedClip& clip = asset.clip();
    Covariance image;
    for (Frames place = 0; place < places && clip->channels() == 2; ++place)
        image += image_of(clip->read(clip->frames() * place / places, 4096));
    Source stem = entity_at(middle_of(image), Recording::panned);
    stem.name = name;

    stem.origin.width = {std::round(width_of(image).value)};
    stem.play(asset);
    return stem;
}

} // namespace

bool names_a_part(const std::string& name) {
    return part_named(name).known;
}

std::vector<Source> stems_in_folder(const fs::path& folder, Notices& notices, const Progress& progress) {
    const std::vector<fs::path> files = sound_files_in(folder);
    if (files.size() > most_scene_sources)
        throw Error(folder, "it has more sounds than the " + std::to_string(most_scene_sources) +
                                " that a scene holds");
    std::vector<Source> stems;
    const auto count = static_cast<double>(files.size());
    for (double done = 0; const fs::path& file : files) {
        try {
            stems.push_back(
                placed_stem(file.stem().string(),
                            open_asset(file, notices, progress.part(done / count, (done + 1) / count))));
        } catch (const Error& error) {
            notices.emplace_back(error.what());
        }
        ++done;
    }
    if (stems.empty())
        throw Error(folder, "this folder has no sound that can be read");
    leave_out_sums(stems, notices);
    assign_parts(stems);
    return stems;
}

std::vector<Source> stems_in_file(const fs::path& file, Notices& notices, const Progress& progress) {
    require_readable(file);
    const std::vector<std::string> names = names_of_stems(file, notices);
    const std::vector<SoundTrack> tracks =
        names.empty() ? std::vector<SoundTrack>() : contents_of(file).tracks;
    if (names.empty() || tracks.size() < names.size())
        return {};
    const Tags tags = read_tags(file);
    const auto count = static_cast<double>(names.size());
    std::vector<Source> stems;
    for (std::size_t track = tracks.size() > names.size() ? 1 : 0;
         const std::string& name : names) { // after the mix
        const auto done = static_cast<double>(stems.size());
        const SharedClip clip =
            open_sound_track(file, tracks[track++].stream, progress.part(done / count, (done + 1) / count));
        if (!clip || clip->frames() == 0)
            return {};
        stems.push_back(placed_stem(name, Asset(as_stereo(clip), {}, tags)));
    }
    assign_parts(stems);
    return stems;
}

} // namespace acousma
