#include "app/scene/calibration.hpp"

#include <fmt/format.h>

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

void CalibrationSession::add(Take take, bool of_all) {
    std::vector<Take> kept = takes ? *takes : std::vector<Take>();
    if (of_all) {
        std::erase_if(kept, [&](const Take& old) { return !take.turned || old.turned; });
        moved.clear();
    }
    kept.push_back(std::move(take));
    takes = std::make_shared<const std::vector<Take>>(std::move(kept));
}

Layout proposed_layout(const CalibrationSession& session, const Room& room) {
    Layout layout = room.layout();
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
                measured.speakers.push_back(old);
        } else if (old.position.elevation != Degrees{0}) {
            now->position.elevation = old.position.elevation;
            now->position.azimuth = azimuth_when_raised(now->position.azimuth, old.position.elevation);
        }
    }
    return measured;
}

std::vector<std::string> remarks_on(const Room& room) {
    std::vector<std::string> remarks;
    if (room.turn)
        remarks.push_back(
            fmt::format("The head turned {:.0f} degrees, which settles front and back.", room.turn->value));
    if (std::ranges::any_of(room.speakers, &MeasuredSpeaker::ambiguous))
        remarks.emplace_back(
            "Front and back are ambiguous with one take: add a turned take, or flip those that are behind.");
    const std::array bases{
        fmt::format(
            "Only the differences between distances are measured: the nearest is assumed to be {} m away.",
            Room::assumed_distance.value),
        std::string("Distances are by time of flight, from the one that was typed in."),
        std::string("Distances are absolute, by time of flight against the loopback."),
        std::string("Distances are by brightness, which holds only for flat loudspeakers and microphones in "
                    "a free field.")};
    remarks.push_back(bases.at(static_cast<std::size_t>(room.basis)));
    remarks.push_back(room.reverberation
                          ? fmt::format("The reverberation time is {:.2f} s.", room.reverberation->value)
                          : "There is too little reverberation to measure its time.");
    return remarks;
}

} // namespace acousma
