#include "analysis/calibration/probe.hpp"

#include "analysis/calibration/probe_schedule.hpp"
#include "audio/core/samples.hpp"

#include <numeric>
#include <random>

namespace acousma {

Seconds Probe::start_of(std::size_t burst) {
    Seconds start{0.5};
    for (std::size_t i = 0; i < burst; ++i)
        start = start + burst_length + response_length + Seconds{0.2} * static_cast<double>(i % 3);
    return start;
}

Buffer Probe::burst() const {
    const double time_constant = burst_length.value / std::log(highest_hz() / lowest_hz);
    Buffer samples(1, frames_in(burst_length, rate));
    std::mt19937 random(1); // its output is fixed by the standard, which a distribution's is not
    for (std::size_t i = 0; i < samples.frames(); ++i) {
        const double time = static_cast<double>(i) / rate;
        const double fade = smooth_step(time / 0.05) * smooth_step((burst_length.value - time) / 0.005);
        const double value =
            excitation == Excitation::sweep
                ? std::sin(2 * pi * lowest_hz * time_constant * std::expm1(time / time_constant))
                : static_cast<double>(random()) / 0x1p31 - 1;
        samples[0][i] = static_cast<float>(fade * value);
    }
    return samples;
}

Buffer Probe::signal(Decibels peak) const {
    std::vector<std::size_t> outputs(speakers);
    std::iota(outputs.begin(), outputs.end(), 1);
    return signal(peak, outputs);
}

Buffer Probe::signal(Decibels peak, std::span<const std::size_t> outputs) const {
    const Buffer one = burst();
    Buffer all(std::ranges::max(outputs), frames_in(start_of(bursts()), rate));
    for (std::size_t b = 0; b < bursts(); ++b)
        add_scaled(one[0], amplitude(peak),
                   all[outputs[b % speakers] - 1].subspan(frames_in(start_of(b), rate)));
    return all;
}

std::vector<std::size_t> Probe::outputs_in(const Buffer& signal) {
    return outputs_reaching(signal, 0.01F); // over any dither
}

std::optional<Probe> Probe::recognise(const Buffer& signal, int rate) {
    const std::vector<std::size_t> outputs = outputs_in(signal);
    if (outputs.empty())
        return std::nullopt;
    for (const Excitation excitation : {Excitation::sweep, Excitation::noise}) {
        const Probe probe{outputs.size(), rate, excitation};
        const Buffer one = probe.burst();
        bool alike =
            static_cast<Frames>(signal.frames()) >= frames_in(start_of(probe.speakers) + burst_length, rate);
        for (std::size_t b = 0; b < probe.bursts() && alike; ++b) {
            const auto there =
                signal[outputs[b % probe.speakers] - 1].subspan(frames_in(start_of(b), rate), one.frames());
            alike = std::inner_product(there.begin(), there.end(), one[0].begin(), 0.0) >
                    0.9 * std::sqrt(energy(there) * energy(one[0]));
        }
        if (alike)
            return probe;
    }
    return std::nullopt;
}

} // namespace acousma
