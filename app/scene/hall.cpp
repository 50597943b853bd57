#include "app/scene/hall.hpp"

#include "audio/core/error.hpp"

#include <fmt/format.h>

namespace acousma {

Hall hall_for_scene(Hall ours, const Hall& theirs) {
    if (theirs.layout && (!ours.layout || is_preset(*ours.layout)))
        ours.layout = theirs.layout;
    if (!ours.calibration.takes && theirs.calibration.takes)
        ours.calibration = theirs.calibration;
    return ours;
}

void use_layout(Hall& hall, const std::optional<Layout>& layout) {
    hall.layout = layout;
}

void set_speaker(Hall& hall, std::size_t index, const Speaker& speaker) {
    if (hall.layout && index < hall.layout->speakers.size())
        hall.layout->speakers[index] = speaker;
}

void add_speaker(Hall& hall) {
    if (!hall.layout)
        return;
    if (hall.layout->speakers.size() >= most_speakers)
        throw Error(fmt::format("A layout holds at most {} loudspeakers", most_speakers));
    hall.layout->speakers.push_back(
        {.channel = std::min(hall.layout->channels() + 1, highest_channel), .position = {{180}, {0}, {2}}});
}

void remove_speaker(Hall& hall, std::size_t index) {
    if (hall.layout && index < hall.layout->speakers.size())
        hall.layout->speakers.erase(hall.layout->speakers.begin() + static_cast<std::ptrdiff_t>(index));
}

void set_crossover(Hall& hall, double hz) {
    if (hall.layout)
        hall.layout->crossover_hz = hz < 20 ? 0 : hz;
}

void use_equalisers(Hall& hall, bool on) {
    if (hall.layout)
        hall.layout->equalise = on;
}

void use_own_ears(Hall& hall, bool on) {
    if (hall.layout)
        hall.layout->own_ears = on;
}

void use_calibration(Hall& hall, const CalibrationSession& calibration) {
    hall.calibration = calibration;
}

void set_calibration_options(Hall& hall, const RoomOptions& options) {
    hall.calibration.options = options;
}

void correct_measured_position(Hall& hall, std::size_t channel, const Position& position) {
    hall.calibration.moved[channel] = position;
}

} // namespace acousma
