#include "app/tasks/saving.hpp"

#include "app/formats/calibration_file.hpp"
#include "audio/files/output_set.hpp"

namespace acousma {
namespace fs = std::filesystem;

Work save_work(Work work, const fs::path& file, const Progress& progress, StemStorage storage,
               bool calibration_is_there) {
    std::erase_if(work.scene.sources, [](const Source& source) { return source.live_slot.has_value(); });
    SceneFile content{work.scene, work.layout};
    if (work.calibration.takes)
        content.calibration = file.parent_path() / (file.stem().string() + "-calibration.json");
    OutputSet outputs;
    std::vector<fs::path> superseded;
    if (work.calibration.takes && !calibration_is_there) {
        superseded = takes_listed_in(content.calibration);
        save_calibration(work.calibration, nullptr, content.calibration);
    }
    work.scene = save_scene(content, file, progress, storage);
    outputs.commit();
    for (std::error_code ignored; const fs::path& take : superseded)
        if (take.parent_path().filename() == content.calibration.stem().string() + "-takes")
            fs::remove(take, ignored);
    return work;
}

Work load_work(const fs::path& file, std::vector<std::string>& notices, const Progress& progress,
               const Relocations& relocations) {
    const SceneFile content = load_scene_file(file, progress, relocations);
    Work work{content.scene, content.layout};
    notices.insert(notices.end(), content.notices.begin(), content.notices.end());
    try {
        if (!content.calibration.empty())
            work.calibration = load_calibration(content.calibration);
    } catch (const Error& error) {
        notices.push_back(std::string("The scene's calibration was not opened: ") + error.what());
    }
    return work;
}

} // namespace acousma
