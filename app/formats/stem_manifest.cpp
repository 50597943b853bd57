#include "app/formats/stem_manifest.hpp"

#include "app/formats/json.hpp"
#include "app/scene/scene.hpp"
#include "audio/files/file_headers.hpp"

namespace acousma {

std::vector<std::string> stem_names_in(const std::filesystem::path& file) {
    std::vector<std::string> names;
    const std::string box = mp4_box(file, {"moov", "udta", "stem"});
    if (box.empty())
        return names;
    for (JsonReader& stem :
         JsonReader::within(file, box.substr(0, box.find('\0'))).objects("stems", most_scene_sources)) {
        const std::string name = stem.text("name").value_or("");
        names.push_back(name.empty() ? "Stem " + std::to_string(names.size() + 1) : name);
    }
    return names;
}

} // namespace acousma
