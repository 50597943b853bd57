#include "app/tasks/calibrating.hpp"

#include "audio/core/error.hpp"
#include "audio/files/open_sound.hpp"

#include <fmt/chrono.h>

namespace acousma {
namespace {

void check_request(const TakeRequest& request, const RoomOptions& options) {
    if (request.wiring.microphone && !options.into)
        throw Error("one microphone cannot tell directions: it needs a layout whose angles to keep");
    if (!options.into || !options.layout)
        return;
    for (const std::size_t channel : request.channels)
        if (std::ranges::count(options.layout->speakers, channel, &Speaker::channel) == 0)
            throw Error(fmt::format("the layout has no loudspeaker on output {}", channel));
}

/// The microphone's channel, and then any loopback's.
Buffer chosen_channels(const Buffer& all, const TakeFiles& files) {
    Buffer chosen(files.loopback ? 2 : 1, all.frames());
    for (std::size_t c = 0; c < chosen.channels(); ++c) {
        const std::size_t wanted = (c == 0 ? files.microphone : files.loopback).value_or(1);
        if (wanted > all.channels())
            throw Error(files.ahead,
                        fmt::format("there is no channel {}: it has {}", wanted, all.channels()));
        std::ranges::copy(all[wanted - 1], chosen[c].begin());
    }
    return chosen;
}

} // namespace

CalibrationSession with_take(CalibrationSession session, TakeRequest request, const Progress& progress) {
    check_request(request, session.options);
    request.wiring.roles = session.options.layout.value_or(Layout()).channel_roles();
    request.wiring.may_be_mono = session.options.into;
    Take take = record_take(request.wiring, request.channels, request.excitation, progress);
    take.turned = request.turned;
    session.add(std::move(take), request.of_all);
    session.date = fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr)));
    session.output_device = request.wiring.output_device;
    session.input_device = request.wiring.input_device;
    return session;
}

CalibrationSession session_from_files(const TakeFiles& files) {
    const WholeSound signal = read_whole_sound(files.probe);
    const std::optional<Probe> played = Probe::recognise(signal.samples, signal.rate);
    if (!played || signal.samples.channels() > highest_channel)
        throw Error(files.probe, "this is not a probe made by \"acousma calibrate signal\"");
    if (files.microphone && files.microphone == files.loopback)
        throw Error("the loopback needs a channel of its own");
    CalibrationSession session;
    for (const std::filesystem::path* file : {&files.ahead, &files.turned})
        if (!file->empty()) {
            WholeSound sound = read_whole_sound(*file);
            session.add({*played, Probe::outputs_in(signal.samples), file == &files.turned, sound.rate,
                         files.microphone ? chosen_channels(sound.samples, files) : std::move(sound.samples),
                         files.microphone ? 1U : 2U},
                        true);
        }
    return session;
}

} // namespace acousma
