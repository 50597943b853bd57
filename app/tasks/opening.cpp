#include "app/tasks/opening.hpp"

#include "app/formats/informed_file.hpp"
#include "app/formats/scene_file.hpp"
#include "app/scene/entities.hpp"
#include "audio/files/open_sound.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace acousma {

Opened open_file(const std::filesystem::path& file, const SongModel& model, const Progress& progress,
                 const Relocations& relocations) {
    Opened opened;
    if (is_scene_file(file)) {
        opened.scene = load_scene(file, progress, relocations);
        return opened;
    }
    const OpenedSound sound = open_sound(file, progress.part(0, 0.8));
    if (!sound.notice.empty())
        opened.notices.push_back(sound.notice);
    if (sound.clip->channels() == 1) {
        opened.notices.push_back(mono_notice(file));
        opened.scene.sources = {source_from_file(file, sound.clip)};
        return opened;
    }
    if (const auto informed = informed_separator(sound, file, {}, opened.notices, progress.part(0.8, 0.9))) {
        opened.scene.sources = playing(entities_of(*informed), separate_on_demand(sound.clip, informed));
        opened.notices.insert(opened.notices.begin(),
                              file.filename().string() + " is an informed mix: these are its own stems");
        return opened;
    }
    opened.analysis = analyse(sound.clip, {}, progress.part(0.9, 1));
    if (const std::string fault = fault_notice(file, opened.analysis->found.directions.fault); !fault.empty())
        opened.notices.push_back(fault);
    opened.draft = draft_of_recording(*opened.analysis, model);
    opened.scene.sources = opened.draft->entities;
    return opened;
}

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

std::string mono_notice(const std::filesystem::path& file) {
    return file.filename().string() +
           " is mono: one channel holds no directions, so it is one source unless it is split into parts";
}

SongModel song_model_in(const std::filesystem::path& file) {
    return file.empty() ? shipped_song_model() : load_song_model(file);
}

std::shared_ptr<const Hrtf> hrtf_named(const std::string& name) {
    if (name == "parametric")
        return nullptr;
    return std::make_shared<const Hrtf>(name.empty() ? load_default_hrtf() : load_sofa(name));
}

} // namespace acousma
