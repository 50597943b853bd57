#include "app/tasks/separation_folder.hpp"

#include "app/formats/fingerprint.hpp"
#include "app/scene/entities.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

/// Whether it holds nothing that a user would have set.
bool is_as_separated(const SceneFile& content) {
    Scene plain;
    plain.gain = content.scene.gain; // which may make up for FLAC's ceiling
    plain.tags = content.scene.tags;
    for (const Source& source : content.scene.sources) {
        Source found;
        found.id = source.id;
        found.name = source.name;
        found.regions = Regions{{.asset = source.regions->front().asset, .id = source.regions->front().id}};
        found.mix.role = source.mix.role;
        found.part = source.part;
        found.origin = source.origin;
        found.go_home();
        plain.sources.push_back(found);
    }
    return plain == content.scene && !plain.sources.empty() && !content.layout &&
           content.calibration.empty() && content.view == ViewState();
}

bool is_name_that_is_given(const Source& source) {
    const std::vector<std::string> others{ambience_name, "Higher voice", "Lower voice",
                                          "Drums",       "Other",        "Vocals"};
    return has_given_name(source) || std::ranges::count(others, source.name) > 0;
}

/// Releases that kept no record numbered the stems or named them after their sources, and wrote them no
/// earlier than the scene. A scene that the user saved beside stems of their own is younger than those.
bool is_stem_of_earlier_release(const Source& source, std::size_t number, const fs::path& scene_file) {
    constexpr std::chrono::seconds slack{10}; // for a folder that has been copied
    std::error_code error;
    const std::string name = stem_file(source).stem();
    return (source.is_entity() || source.mix.role == Role::ambience) &&
           ((stem_file(source).filename() == std::to_string(number) + ".wav" && source.name != name) ||
            (name == safe_file_name(source.name) && is_name_that_is_given(source))) &&
           fs::last_write_time(stem_file(source), error) + slack >= fs::last_write_time(scene_file, error);
}

} // namespace

std::string identity_of(const fs::path& recording) {
    return fingerprint_of(recording, 64 << 20);
}

SeparationFolder::SeparationFolder(fs::path folder, bool force) : folder_(std::move(folder)), force_(force) {
    try {
        earlier_ = read_scene_file(scene_file());
    } catch (const Error&) {
        return;
    }
    edited_ = !is_as_separated(*earlier_);
    std::error_code ignored;
    for (std::size_t number = 0; const Source& source : earlier_->scene.sources) {
        ++number;
        if (earlier_->separated)
            edited_ = edited_ || !earlier_->separated->stems.contains(stem_file(source).filename());
        else if (edited_ ||
                 (fs::exists(stem_file(source), ignored) &&
                  !is_stem_of_earlier_release(source, number, scene_file())) ||
                 !fs::equivalent(fs::absolute(stem_file(source)).parent_path(), folder_, ignored)) {
            earlier_.reset();
            return;
        }
    }
}

bool SeparationFolder::holds_other_than(const fs::path& recording) const {
    if (earlier_ && earlier_->separated)
        return earlier_->separated->recording != identity_of(recording);
    std::error_code ignored;
    return !force_ && fs::exists(scene_file(), ignored);
}

void SeparationFolder::claim(const fs::path& file) const {
    if (std::error_code ignored; !force_ && fs::exists(file, ignored) && !is_own(file))
        throw Error(file, "this is not as \"separate\" wrote it, so it is left alone; choose another folder, "
                          "or add --force to replace it");
}

void SeparationFolder::remove_stems_but(const std::vector<fs::path>& kept) const {
    for (std::size_t k = 0; earlier_ && k < earlier_->scene.sources.size(); ++k) {
        std::error_code ignored;
        const fs::path stem = folder_ / stem_file(earlier_->scene.sources[k]).filename();
        const auto is_it = [&](const fs::path& file) { return fs::equivalent(stem, file, ignored); };
        if (stem != scene_file() && std::ranges::none_of(kept, is_it) && is_own(stem))
            fs::remove(stem, ignored);
    }
}

bool SeparationFolder::is_own(const fs::path& file) const {
    if (!earlier_)
        return false;
    if (file == scene_file())
        return !edited_;
    if (!earlier_->separated)
        return std::ranges::count(earlier_->scene.sources, file.filename(),
                                  [](const Source& source) { return stem_file(source).filename(); }) > 0;
    const auto known = earlier_->separated->stems.find(file.filename());
    return known != earlier_->separated->stems.end() && known->second == fingerprint_of(file);
}

} // namespace acousma
