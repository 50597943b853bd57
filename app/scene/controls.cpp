#include "app/scene/controls.hpp"

#include <array>

namespace acousma {
namespace {

template <double Transform::*field>
double& in_transform(Mix& mix) {
    return mix.transform.*field;
}

} // namespace

std::span<const Control> source_controls() {
    // clang-format off
    static constexpr auto controls = std::to_array<Control>({
        {"gain_db", "Gain", [](Mix& mix) -> double& { return mix.gain.value; },
         0, {-1000, highest_gain.value}, {-48, 12}, 1, "%+.1f dB", "Gain in dB (Shift+Up, Shift+Down)", false},
        {"spread", "Spread", [](Mix& mix) -> double& { return mix.spread; },
         0, {0, 1}, {0, 1}, 100, "%.0f%%", "Smear it in every direction, from a point to all round", false},
        {"width", "Width", [](Mix& mix) -> double& { return mix.width.value; },
         recorded_width.value, {0, full_width.value}, {0, full_width.value}, 1, "%.0f°",
         "The angle between its left and its right. It was mixed for 60°.", false},
        {"pitch", "Pitch", in_transform<&Transform::pitch>,
         0, {-24, 24}, {-12, 12}, 1, "%+.1f st", "Transpose this source alone, in semitones"},
        {"brightness", "Brightness", in_transform<&Transform::brightness>,
         0, {-6, 6}, {-6, 6}, 1, "%+.1f dB/oct", "Tilt the spectrum about 1 kHz, in dB an octave"},
        {"enrichment", "Enriched", in_transform<&Transform::enrichment>,
         0, {0, 1}, {0, 1}, 100, "%.0f%%", "Add upper harmonics that were not there"},
        {"noise", "Noise", in_transform<&Transform::noise>,
         0, {-1, 1}, {-1, 1}, 100, "%+.0f%%", "From the partials alone to the noise alone"},
        {"vibrato", "Vibrato", in_transform<&Transform::vibrato>,
         1, {0, 3}, {0, 3}, 100, "%.0f%%", "The depth of its vibrato, against what was recorded"},
    });
    // clang-format on
    return controls;
}

std::optional<Automated> automated_by(const Control& control) {
    const auto index = static_cast<std::size_t>(&control - source_controls().data());
    return index < all_automated.size() ? std::optional(all_automated[index]) : std::nullopt;
}

} // namespace acousma
