#include "app/scene/time.hpp"

namespace acousma {
namespace {

/// Moves the point `from` of each beat to `to`, and the rest of the beat evenly with it.
double swung(double beat, double from, double to) noexcept {
    const double whole = std::floor(beat);
    const double part = beat - whole;
    return whole + (part < from ? part * to / from : to + (part - from) * (1 - to) / (1 - from));
}

Seconds mean_beat(const BeatGrid& grid) noexcept {
    return (grid.beats.back() - grid.beats.front()) * (1 / static_cast<double>(grid.beats.size() - 1));
}

bool is_among_beats(Seconds time, const BeatGrid& grid) noexcept {
    return time > grid.beats.front() && time < grid.beats.back();
}

} // namespace

Seconds TimeMap::in_rhythm(Seconds time) const noexcept {
    const BeatGrid& grid = music_->grid;
    if (!is_among_beats(time, grid))
        return time;
    const double beat = swung(grid.beat_at(time), straight_swing, rhythm_.swing);
    return rhythm_.steady ? grid.beats.front() + mean_beat(grid) * beat : grid.time_of(beat);
}

Seconds TimeMap::out_of_rhythm(Seconds time) const noexcept {
    const BeatGrid& grid = music_->grid;
    if (!is_among_beats(time, grid))
        return time;
    const double beat = rhythm_.steady ? (time - grid.beats.front()) / mean_beat(grid) : grid.beat_at(time);
    return grid.time_of(swung(beat, rhythm_.swing, straight_swing));
}

} // namespace acousma
