#include "spatial/render/diffuse_tail.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/short_vectors.hpp"
#include "audio/core/vectorised.hpp"
#include "spatial/render/ramped_sum.hpp"

#include <numeric>
#include <random>

namespace acousma {
namespace {

/// The lines add up to nearly a second, which gives about one resonance for each hertz.
constexpr Seconds shortest_line{0.031};
constexpr Seconds longest_line{0.089};

/// Outputs tap the lines with delays of up to this, which decorrelates one set of outputs from another.
constexpr Seconds outlet_scatter{0.015};

/// When the inlets begin, so that the outputs are half-way up as the reflections end.
constexpr Seconds tail_onset = reflections_end - outlet_scatter * 0.5;

/// The Hadamard matrix is orthogonal once it is scaled by this.
constexpr float hadamard_scale = 0.25F;

/// Mixes each of 16 channels into every other, as two stages of four.
ACOUSMA_VECTORISED void hadamard(Buffer& signals) noexcept {
    const std::size_t frames = signals.frames();
    for (const std::size_t stride : {1, 4})
        for (std::size_t group = 0; group < 4; ++group) {
            float* const first = signals[stride == 1 ? 4 * group : group].data();
            const std::size_t step = stride * frames;
            for (std::size_t i = 0; i < frames; ++i) {
                const std::array sums{first[i] + first[i + step], first[i + 2 * step] + first[i + 3 * step]};
                const std::array differences{first[i] - first[i + step],
                                             first[i + 2 * step] - first[i + 3 * step]};
                first[i] = sums[0] + sums[1];
                first[i + step] = differences[0] + differences[1];
                first[i + 2 * step] = sums[0] - sums[1];
                first[i + 3 * step] = differences[0] - differences[1];
            }
        }
}

/// A one-pole low-pass on each channel. Eight run side by side, since each must wait for its last sample.
ACOUSMA_VECTORISED void dull(Buffer& signals, std::span<const float> poles,
                             std::span<float> states) noexcept {
    const std::size_t frames = signals.frames();
    for (std::size_t c = 0; c < signals.channels(); c += 8) {
        std::array<std::array<float*, 4>, 2> channels{};
        for (std::size_t i = 0; i < 8; ++i)
            channels[i / 4][i % 4] = signals[c + i].data();
        std::array<FourFloats, 2> pole;
        std::array<FourFloats, 2> state;
        std::memcpy(pole.data(), &poles[c], sizeof pole);
        std::memcpy(state.data(), &states[c], sizeof state);
        for (std::size_t first = 0; first < frames; first += 4)
#pragma GCC unroll 2
            for (std::size_t half = 0; half < 2; ++half) {
                FourByFour samples = load_transposed(channels[half], first);
                for (FourFloats& sample : samples)
                    sample = state[half] = (1 - pole[half]) * sample + pole[half] * state[half];
                store_transposed(samples, channels[half], first);
            }
        std::memcpy(&states[c], state.data(), sizeof state);
    }
}

} // namespace

DiffuseTail::DiffuseTail(int rate, std::size_t block, std::size_t outputs)
    : rate_(rate), work_(line_count, block) {
    std::minstd_rand random(1); // its raw numbers are the same in every library, as distributions are not
    const auto tap_within = [&](std::size_t first, std::size_t count) {
        const std::size_t delay = first + random() % count;
        return Tap{delay, random() % 2 == 0 ? 1.0F : -1.0F};
    };
    // A whole block must have left a line before the next enters it.
    const double shortest = std::max(shortest_line.value * rate, static_cast<double>(block));
    const auto onset = static_cast<std::size_t>(frames_in(tail_onset, rate));
    for (std::size_t l = 0; l < line_count; ++l) {
        auto length = static_cast<std::size_t>(
            shortest * std::pow(longest_line / shortest_line, static_cast<double>(l) / (line_count - 1)));
        while (
            std::ranges::any_of(lines_, [&](const Line& line) { return std::gcd(line.length, length) > 1; }))
            ++length;
        Line& line = lines_.emplace_back(Line{length, History(length + block)});
        const std::size_t stretch = length / line.inlets.size();
        for (std::size_t i = 0; i < line.inlets.size(); ++i)
            line.inlets[i] = {tap_within(onset + i * stretch, stretch)};
        input_length_ = onset + length + block;
    }
    while (outlets_.size() < outputs || outlets_.size() % line_count != 0)
        outlets_.push_back(tap_within(0, frames_in(outlet_scatter, rate)));
}

/// The treble dies sooner, by a loss that grows with the square of the frequency as that of air does.
void DiffuseTail::tune(Seconds decay) noexcept {
    constexpr double middle_hz = 707;
    constexpr double treble_hz = 8000;
    const double loss = 60 / decay.value; // dB a second
    // A little more than air takes at 8 kHz; but in a long decay that would bend the middle too.
    const double treble_loss = std::min(45.0, 2 * loss);
    const double top_hz = std::min(treble_hz, rate_ / 2.0);
    const auto sine_squared = [&](double hz) { return square(std::sin(pi * hz / rate_)); };
    for (std::size_t l = 0; l < line_count; ++l) {
        Line& line = lines_[l];
        const Seconds pass = duration_of(static_cast<Frames>(line.length), rate_);
        // The low-pass divides the power by 1 + bend sin^2(pi f / rate).
        const double bend = (std::pow(10.0, treble_loss * square(top_hz / treble_hz) * pass.value / 10) - 1) /
                            sine_squared(top_hz);
        poles_[l] = static_cast<float>((std::sqrt(1 + bend) - 1) / (std::sqrt(1 + bend) + 1));
        line.feedback.now = hadamard_scale * amplitude({-loss * pass.value}) *
                            static_cast<float>(std::sqrt(1 + bend * sine_squared(middle_hz)));
        for (Inlet& inlet : line.inlets) {
            const Seconds heard =
                duration_of(static_cast<Frames>(inlet.tap.delay), rate_) + outlet_scatter * 0.5;
            inlet.gain.now = hadamard_scale * inlet.tap.sign *
                             echo_gain(decay, heard, pass * (1 / static_cast<double>(line.inlets.size())));
        }
    }
    decay_ = decay;
}

void DiffuseTail::advance(const History& input, Seconds decay) noexcept {
    const bool first = decay_ == Seconds{};
    if (decay != decay_)
        tune(decay);
    const auto start_of = [&](Gain& gain) {
        const float start = first ? gain.now : gain.old;
        gain.old = gain.now;
        return start;
    };
    const std::size_t block = work_.frames();
    for (std::size_t l = 0; l < line_count; ++l)
        std::ranges::copy(lines_[l].past.last(lines_[l].length).first(block), work_[l].begin());
    dull(work_, poles_, dulled_);
    for (std::size_t l = 0; l < line_count; ++l) {
        Line& line = lines_[l];
        apply_ramp(start_of(line.feedback), line.feedback.now, work_[l]);
        std::array<RampedSignal, 4> inlets{};
        for (std::size_t i = 0; Inlet & inlet : line.inlets)
            inlets[i++] = {input.delayed(inlet.tap.delay, block), start_of(inlet.gain), inlet.gain.now};
        add_ramped_sum(inlets, work_[l]);
    }
    hadamard(work_);
    for (std::size_t l = 0; l < line_count; ++l)
        lines_[l].past.push(work_[l]);
}

const Buffer& DiffuseTail::outputs_from(std::size_t first) noexcept {
    work_.silence();
    for (std::size_t l = 0; l < line_count; ++l) {
        const Tap& outlet = outlets_[first + l];
        add_scaled(lines_[l].past.delayed(outlet.delay, work_.frames()), hadamard_scale * outlet.sign,
                   work_[l]);
    }
    hadamard(work_);
    return work_;
}

void DiffuseTail::take_over(const DiffuseTail& other) noexcept {
    lines_ = other.lines_; // the same sizes, so nothing is allocated
    poles_ = other.poles_;
    dulled_ = other.dulled_;
    decay_ = other.decay_;
}

} // namespace acousma
