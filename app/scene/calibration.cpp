#include "app/scene/calibration.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// The ears hear only how far to the side a loudspeaker is. A raised one must be further round to be that
/// far.
Degrees azimuth_when_raised(Degrees heard, Degrees elevation) {
    const double sine = std::sin(radians(heard)) / std::max(std::cos(radians(elevation)), 1e-6);
    const Degrees ahead = degrees(std::asin(std::clamp(sine, -1.0, 1.0)));
    return abs(wrapped(heard)) <= Degrees{90} ? ahead : wrapped(Degrees{180} - ahead);
}

} // namespace

void CalibrationSession::add(Take take, bool of_all, ProbeVersion version, std::size_t seat) {
    const bool afresh = of_all && seat == 0 && !take.turned;
    std::vector<SeatTake> kept = takes && !afresh ? *takes : std::vector<SeatTake>();
    if (of_all)
        std::erase_if(kept,
                      [&](const SeatTake& old) { return old.seat == seat && old.turned == take.turned; });
    if (of_all && seat == 0)
        moved.clear();
    if (afresh)
        verifying.reset();
    kept.push_back({std::move(take), version, seat});
    takes = std::make_shared<const std::vector<SeatTake>>(std::move(kept));
}

std::size_t CalibrationSession::seats() const {
    return takes ? std::ranges::max_element(*takes, {}, &SeatTake::seat)->seat + 1 : 0;
}

void CalibrationSession::remove_last_seat() {
    if (seats() < 2)
        return;
    std::vector<SeatTake> kept = *takes;
    std::erase_if(kept, [last = seats() - 1](const SeatTake& take) { return take.seat == last; });
    takes = std::make_shared<const std::vector<SeatTake>>(std::move(kept));
}

void CalibrationSession::set_layout(std::optional<Layout> layout, bool into) {
    options.layout = layout ? std::optional(without_ears(*std::move(layout))) : std::nullopt;
    options.into = into;
}

Layout without_ears(Layout layout) {
    for (Speaker& speaker : layout.speakers)
        speaker.ears.reset();
    return layout;
}

Layout proposed_layout(const CalibrationSession& session, const Room& room) {
    Layout layout = room.layout();
    if (session.simulated)
        layout.name = simulated_layout_name;
    for (Speaker& speaker : layout.speakers)
        if (const auto found = session.moved.find(speaker.channel); found != session.moved.end())
            speaker.position = found->second;
    return layout;
}

Layout calibrated(Layout measured, const std::optional<Layout>& in_use) {
    if (!in_use)
        return measured;
    measured.crossover_hz = in_use->crossover_hz;
    for (const Speaker& old : in_use->speakers) {
        const auto now = std::ranges::find(measured.speakers, old.channel, &Speaker::channel);
        if (now == measured.speakers.end()) {
            if (old.subwoofer || old.direct_out)
                measured.speakers.emplace_back(old).ears.reset(); // they are on the clock of an earlier take
        } else if (now->subwoofer) {
            now->position = old.position;
        } else if (old.position.elevation != Degrees{0}) {
            now->position.elevation = old.position.elevation;
            now->position.azimuth = azimuth_when_raised(now->position.azimuth, old.position.elevation);
        }
    }
    return measured;
}

} // namespace acousma
