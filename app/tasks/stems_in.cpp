#include "app/tasks/stems_in.hpp"

#include "analysis/localisation/image.hpp"
#include "app/formats/scene_storage.hpp"
#include "app/scene/entities.hpp"
#include "audio/files/pending_file.hpp"

#include <set>
#include <sstream>

namespace acousma {
namespace fs = std::filesystem;
namespace {

/// By the last of its words that says, so that "Bass Song (Vocals)" is a lead and "no_vocals" is not.
SongPart part_named(std::string name) {
    static const std::map<std::string, SongPart> words{{"vocals", SongPart::lead},
                                                       {"vocal", SongPart::lead},
                                                       {"voice", SongPart::lead},
                                                       {"vox", SongPart::lead},
                                                       {"lead", SongPart::lead},
                                                       {"bass", SongPart::bass},
                                                       {"drums", SongPart::percussion},
                                                       {"drum", SongPart::percussion},
                                                       {"percussion", SongPart::percussion},
                                                       {"other", SongPart::rest},
                                                       {"instrumental", SongPart::rest},
                                                       {"guitar", SongPart::guitar},
                                                       {"synth", SongPart::rest},
                                                       {"piano", SongPart::piano}};
    std::ranges::transform(name, name.begin(),
                           [](unsigned char c) { return std::isalpha(c) != 0 ? std::tolower(c) : ' '; });
    SongPart part = SongPart::rest;
    std::istringstream spoken(name);
    for (std::string word, before; spoken >> word; before = word)
        if (words.contains(word))
            part = before == "no" ? SongPart::rest : words.at(word);
    return part;
}

Source placed_stem(const std::string& name, const Asset& asset) {
    constexpr Frames places = 200;
    const SharedClip& clip = asset.clip();
    Covariance image;
    for (Frames place = 0; place < places && clip->channels() == 2; ++place)
        image += image_of(clip->read(clip->frames() * place / places, 4096));
    Source stem = entity_at(middle_of(image), Recording::panned);
    stem.name = name;
    stem.part = part_named(name);
    stem.origin.width = {std::round(width_of(image).value)};
    stem.play(asset);
    return stem;
}

} // namespace

std::vector<std::string> sound_extensions() {
    return {".wav", ".rf64", ".w64", ".aif", ".aiff", ".caf", ".flac", ".ogg", ".oga", ".opus", ".mp3",
            ".m4a", ".aac",  ".ac3", ".wma", ".wv",   ".ape", ".mka",  ".mp4", ".mov", ".mkv",  ".webm"};
}

std::vector<fs::path> sound_files_in(const fs::path& folder) {
    std::error_code ignored;
    std::vector<fs::path> sounds;
    for (const fs::path& file : std::set<fs::path>(fs::directory_iterator(folder, ignored), {}))
        if (std::ranges::count(sound_extensions(), extension_of(file)) > 0 &&
            !file.filename().string().starts_with('.'))
            sounds.push_back(file);
    return sounds;
}

std::vector<Source> stems_in_folder(const fs::path& folder, std::vector<std::string>& notices,
                                    const Progress& progress) {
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
    return stems;
}

std::vector<Source> stems_in_file(const fs::path& file, const Progress& progress) {
    std::vector<Source> stems;
    if (extension_of(file.stem()) != ".stem")
        return stems;
    for (int track = 1; const char* name : {"Drums", "Bass", "Other", "Vocals"}) { // after the mix
        const SharedClip clip = open_sound_track(file, track, progress.part((track - 1) / 4.0, track / 4.0));
        if (!clip || clip->frames() == 0)
            return {};
        stems.push_back(placed_stem(name, Asset(as_stereo(clip))));
        ++track;
    }
    return stems;
}

} // namespace acousma
