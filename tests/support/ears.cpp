#include "tests/support/ears.hpp"

#include "spatial/head/head_model.hpp"
#include "tests/support/scenes.hpp"

namespace acousma::test {

Listener measured_listener(const Hrtf& hrtf) {
    return [&hrtf](Degrees azimuth, double hz) {
        const auto nearness = [&](const Hrtf::Measurement& m) {
            return dot(m.direction.unit(), Direction{azimuth}.unit());
        };
        const Hrtf::Measurement& found = *std::ranges::max_element(hrtf.measurements, {}, nearness);
        const auto ear = [&](std::size_t side) {
            return spectrum_at(found.response[side], hz, static_cast<int>(hrtf.rate)) *
                   std::polar(1.0, -2 * pi * hz * found.delays[side].value);
        };
        return std::array{ear(0), ear(1)};
    };
}

Listener parametric_listener() {
    return [](Degrees azimuth, double hz) {
        const double sine = std::sin(radians(azimuth));
        const auto half =
            std::polar(std::pow(10, head_cues(hz).level_db(sine) / 40), head_cues(hz).phase(sine) / 2);
        return std::array{half, 1.0 / half};
    };
}

CueErrors cue_errors(const Playback& playback, const Listener& listener, Degrees azimuth, double highest_hz) {
    const Buffer outputs = rendered(scene_of({source_of(impulse(6000, 2000), {azimuth})}), playback);
    CueErrors errors;
    for (int step = 0; 200 * std::exp2(step / 6.0) <= highest_hz * 1.01; ++step) {
        const double hz = 200 * std::exp2(step / 6.0);
        std::array<std::complex<double>, 2> ears{};
        for (std::size_t side = 0; side < 2; ++side) {
            if (!playback.layout)
                ears[side] = spectrum_at(outputs[side], hz);
            for (const Speaker& speaker : playback.layout.value_or(Layout()).speakers)
                ears[side] += spectrum_at(outputs[speaker.channel - 1], hz) *
                              listener(speaker.position.azimuth, hz)[side];
        }
        const auto wanted = listener(azimuth, hz);
        const std::complex<double> error = ears[0] / ears[1] / (wanted[0] / wanted[1]);
        errors.level_db = std::max(errors.level_db, std::abs(20 * std::log10(std::abs(error))));
        errors.time_us = std::max(errors.time_us, 1e6 * std::abs(std::arg(error)) / (2 * pi * hz));
    }
    return errors;
}

} // namespace acousma::test
