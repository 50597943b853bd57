#include "app/formats/target_file.hpp"

#include "app/formats/microphone_file.hpp"
#include "audio/core/error.hpp"

namespace acousma {

TargetCurve target_named(const std::string& name) {
    constexpr Decibels widest{30};
    for (const TargetCurve& preset : preset_targets())
        if (preset.name == name)
            return preset;
    if (std::error_code ignored; !std::filesystem::exists(name, ignored))
        throw Error("\"" + name +
                    "\" is no target curve: give flat, room, cinema, or a file of frequencies and dB");
    TargetCurve target;
    try {
        target = load_microphone_correction(name);
    } catch (const Error& error) {
        throw Error(std::string("a target curve is written like a microphone's correction; ") + error.what());
    }
    std::vector<Decibels> levels(target.points.size());
    std::ranges::transform(target.points, levels.begin(), [&](const TargetCurve::Point& point) {
        return target.level_at(std::clamp(point.hz, 45.0, 16000.0));
    });
    if (std::ranges::max(levels) - std::ranges::min(levels) > widest)
        throw Error(name, "a target curve may span 30 dB at most, from 45 Hz to 16 kHz");
    return target;
}

} // namespace acousma
