#pragma once

#include "app/scene/calibration.hpp"

namespace acousma {

/// The loudspeakers that this machine plays on. They stay from scene to scene, and from run to run.
struct Hall {
    std::optional<Layout> layout{}; ///< nothing for headphones; while it is being edited it may have a fault
    CalibrationSession calibration{};

    friend bool operator==(const Hall&, const Hall&) = default;
};

inline bool is_preset(const Layout& layout) {
    return layout == preset_layout(layout.name);
}

/// The hall in which to play a scene that was made in `theirs`. Its layout takes the place of headphones or a
/// preset, but not of one that the user has made or measured. Its calibration is taken only if there is none.
Hall hall_for_scene(Hall ours, const Hall& theirs);

// Operations.

void use_layout(Hall& hall, const std::optional<Layout>& layout);
void set_speaker(Hall& hall, std::size_t index, const Speaker& speaker);

/// Behind the listener, on the next output. Throws `Error` if the layout is full.
void add_speaker(Hall& hall);
void remove_speaker(Hall& hall, std::size_t index);

/// Under 20 Hz it is off.
void set_crossover(Hall& hall, double hz);
void use_equalisers(Hall& hall, bool on);
void use_own_ears(Hall& hall, bool on);

void use_calibration(Hall& hall, const CalibrationSession& calibration);
void set_calibration_options(Hall& hall, const RoomOptions& options);

/// Says where a measured loudspeaker really is.
void correct_measured_position(Hall& hall, std::size_t channel, const Position& position);

} // namespace acousma
