#include "app/tasks/calibrating.hpp"

#include "audio/core/error.hpp"
#include "audio/files/open_sound.hpp"

#include <fmt/chrono.h>

namespace acousma {

CalibrationSession with_take(CalibrationSession session, TakeRequest request, const Progress& progress) {
    Take take = record_take(request.wiring, request.channels, request.excitation, progress);
    take.turned = request.turned;
    session.add(std::move(take), request.of_all);
    session.date = fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr)));
    session.output_device = request.wiring.output_device;
    session.input_device = request.wiring.input_device;
    return session;
}

CalibrationSession session_from_files(const std::filesystem::path& probe, const std::filesystem::path& ahead,
                                      const std::filesystem::path& turned) {
    const WholeSound signal = read_whole_sound(probe);
    const std::optional<Probe> played = Probe::recognise(signal.samples, signal.rate);
    if (!played || played->speakers > most_speakers)
        throw Error(probe, "this is not a probe made by \"acousma calibrate signal\"");
    CalibrationSession session;
    for (const std::filesystem::path* file : {&ahead, &turned})
        if (!file->empty()) {
            WholeSound sound = read_whole_sound(*file);
            session.add({*played, first_channels(played->speakers), file == &turned, sound.rate,
                         std::move(sound.samples)},
                        true);
        }
    return session;
}

} // namespace acousma
