#include "app/tasks/model_choice.hpp"

#include "app/formats/demucs_files.hpp"
#include "app/formats/fingerprint.hpp"
#include "app/tasks/named_models.hpp"
#include "audio/core/error.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>

namespace acousma {

SongBackEnds back_ends_for(const ModelChoice& choice, const Progress& progress) {
    namespace fs = std::filesystem;
    if (choice.model.empty())
        return {};
    fs::path place = choice.model;
    std::error_code ignored;
    if (const NamedModel* named = model_named(choice.model);
        named != nullptr && !fs::is_regular_file(place, ignored)) {
        const std::optional<fs::path> folder = folder_of(*named);
        if (!folder)
            throw Error(
                fmt::format("{0} has not been fetched; \"acousma models get {0}\" does that", named->name));
        place = *folder / (named->name + ".yaml");
    } else if (extension_of(place) == ".safetensors") {
        throw Error(place,
                    "this is one network's weights; name the folder that also has the model's .yaml file");
    } else if (!fs::exists(place, ignored) && !place.has_parent_path() && !place.has_extension()) {
        throw Error(place, "there is no such model, file or folder; \"acousma models\" lists the names");
    } else if (!fs::is_directory(place, ignored) && extension_of(place) != ".yaml") {
        return {load_song_model(place), fingerprint_of(place)};
    }
    SongBackEnds back_ends;
    back_ends.best = load_demucs(place, choice.precision, progress);
    back_ends.all_are_songs = true;
    return back_ends;
}

} // namespace acousma
