// How far the cues at a listener's ears are from a real source's, for sources between a stereo pair.
//
//     ear_errors [OTHER.sofa...]

#include "tests/support/ears.hpp"
#include "tests/support/scenes.hpp"

#include <fmt/format.h>

namespace acousma::test {
namespace {

void report(const std::string& name, const Playback& playback, const Listener& listener) {
    CueErrors worst;
    CueErrors worst_low;
    for (const double azimuth : {-15, 0, 15}) { // angles that most sets have measured
        const CueErrors all = cue_errors(playback, listener, {azimuth});
        const CueErrors low = cue_errors(playback, listener, {azimuth}, 800);
        worst = {std::max(worst.level_db, all.level_db), std::max(worst.time_us, all.time_us)};
        worst_low = {std::max(worst_low.level_db, low.level_db), std::max(worst_low.time_us, low.time_us)};
    }
    fmt::print("{:<58} to 8 kHz {:5.1f} dB {:4.0f} us   to 800 Hz {:4.1f} dB {:4.0f} us\n", name,
               worst.level_db, worst.time_us, worst_low.level_db, worst_low.time_us);
}

void report_all(const std::vector<std::filesystem::path>& others) {
    const Playback transaural = on_preset("stereo", PanningLaw::transaural);
    report("parametric transaural, parametric head", {transaural.layout, transaural.law},
           parametric_listener());
    report("KEMAR transaural, KEMAR", transaural, measured_listener(*kemar()));
    report("parametric transaural, KEMAR", {transaural.layout, transaural.law}, measured_listener(*kemar()));
    report("VBAP, KEMAR", on_preset("stereo"), measured_listener(*kemar()));
    for (const std::filesystem::path& file : others) {
        const auto hrtf = std::make_shared<const Hrtf>(load_sofa(file));
        const std::string name = file.stem().string();
        report("its own transaural, " + name, {transaural.layout, transaural.law, false, hrtf},
               measured_listener(*hrtf));
        report("KEMAR transaural, " + name, transaural, measured_listener(*hrtf));
        report("VBAP, " + name, on_preset("stereo"), measured_listener(*hrtf));
    }
}

} // namespace
} // namespace acousma::test

int main(int argc, char** argv) {
    acousma::test::report_all({argv + 1, argv + argc});
}
