#include "app/tasks/calibrating.hpp"

#include "analysis/calibration/simulated_hall.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/open_sound.hpp"

#include <fmt/chrono.h>

#include <numeric>

namespace acousma {
namespace {

void check_request(const TakeRequest& request, const RoomOptions& options) {
    if (request.seat >= most_seats)
        throw Error(fmt::format("at most {} seats can be measured", most_seats));
    if (request.wiring.microphone && !options.into)
        throw Error("one microphone cannot tell directions: it needs a layout whose angles to keep");
    if (!options.into || !options.layout)
        return;
    for (const std::size_t channel : request.channels)
        if (std::ranges::count(options.layout->speakers, channel, &Speaker::channel) == 0)
            throw Error(fmt::format("the layout has no loudspeaker on output {}", channel));
}

/// The microphone's channel, and then any loopback's.
Buffer chosen_channels(const Buffer& all, const TakeFiles& files, const std::filesystem::path& file) {
    Buffer chosen(files.loopback ? 2 : 1, all.frames());
    for (std::size_t c = 0; c < chosen.channels(); ++c) {
        const std::size_t wanted = (c == 0 ? files.microphone : files.loopback).value_or(1);
        if (wanted > all.channels())
            throw Error(file, fmt::format("there is no channel {}: it has {}", wanted, all.channels()));
        std::ranges::copy(all[wanted - 1], chosen[c].begin());
    }
    return chosen;
}

Take take_from_file(const RecognisedProbe& played, const TakeFiles& files,
                    const std::filesystem::path& file) {
    if (files.microphone && files.microphone == files.loopback)
        throw Error("the loopback needs a channel of its own");
    WholeSound sound = read_whole_sound(file);
    return {played.schedule.probe,
            played.outputs,
            &file == &files.turned,
            sound.rate,
            files.microphone ? chosen_channels(sound.samples, files, file) : std::move(sound.samples),
            files.microphone ? 1U : 2U};
}

/// From the device, whose names are left in the session, or from the session's simulated hall.
SeatTake take_for(CalibrationSession& session, Wiring wiring, const ProbeRequest& probe,
                  SimulatedHall::Listener listener, const Progress& progress) {
    if (session.simulated) {
        listener.microphones = wiring.microphone ? 1 : 2;
        ProbePlayer player = probe.player(SimulatedHall::rate, SimulatedHall::probe_level);
        SeatTake take = take_of(player, listener.microphones);
        take.recording = SimulatedHall(*session.simulated).record(player, listener, progress);
        return take;
    }
    SeatTake take = record_take(wiring, probe, progress);
    session.output_device = wiring.output_device;
    session.input_device = wiring.input_device;
    return take;
}

std::string date_of_now() {
    return fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr)));
}

} // namespace

CalibrationSession with_take(CalibrationSession session, TakeRequest request, const Progress& progress) {
    check_request(request, session.options);
    request.wiring.roles = session.options.layout.value_or(Layout()).channel_roles();
    request.wiring.may_be_mono = session.options.into;
    SeatTake made = take_for(session, request.wiring, {request.channels, request.excitation},
                             {.seat = request.seat, .turned = request.turned}, progress);
    Take& take = made;
    take.turned = request.turned;
    session.add(std::move(take), request.of_all, made.version, request.seat);
    session.date = date_of_now();
    return session;
}

CalibrationSession with_verifying_take(CalibrationSession session, Wiring wiring, const Layout& through,
                                       const Progress& progress) {
    wiring.roles = through.channel_roles();
    wiring.may_be_mono = true;
    wiring.loopback.reset();
    const Layout played = without_ears(through);
    SeatTake take = take_for(session, wiring, {{}, Excitation::sweep, played}, {}, progress);
    session.verifying = std::make_shared<const VerifyingTake>(VerifyingTake{std::move(take), played});
    return session;
}

CalibrationSession simulated_session(const Layout& plan) {
    return {.simulated = without_ears(plan)};
}

CalibrationSession session_from_files(const TakeFiles& files) {
    const WholeSound signal = read_whole_sound(files.probe);
    const std::optional<RecognisedProbe> played = recognise_probe(signal.samples, signal.rate);
    if (!played || signal.samples.channels() > highest_channel)
        throw Error(files.probe, "this is not a probe made by \"acousma calibrate signal\"");
    if (files.seats.size() >= most_seats)
        throw Error(fmt::format("at most {} seats can be measured, the first included", most_seats));
    const ProbeVersion version = played->schedule.version;
    CalibrationSession session;
    for (const std::filesystem::path* file : {&files.ahead, &files.turned})
        if (!file->empty())
            session.add(take_from_file(*played, files, *file), true, version);
    for (const std::filesystem::path& file : files.seats)
        session.add(take_from_file(*played, files, file), true, version, session.seats());
    session.date = date_of_now();
    return session;
}

VerifyingTake verifying_take_from_files(const TakeFiles& files, const Layout& through) {
    WholeSound signal = read_whole_sound(files.probe);
    ProbePlayer player = ProbeRequest{{}, Excitation::sweep, through}.player(signal.rate, {});
    const Buffer expected = player.whole();
    const auto wanted = expected.samples();
    const auto found = signal.samples.samples();
    if (wanted.size() != found.size() ||
        std::inner_product(wanted.begin(), wanted.end(), found.begin(), 0.0) <=
            0.9999 * std::sqrt(energy(wanted) * energy(found)))
        throw Error(files.probe,
                    "this is not what \"acousma calibrate signal --through\" makes of that layout");
    return {{take_from_file({player.schedule(), player.outputs()}, files, files.ahead),
             player.schedule().version},
            without_ears(through)};
}

} // namespace acousma
