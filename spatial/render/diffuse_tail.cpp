#include "spatial/render/diffuse_tail.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"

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

/// Mixes every channel into every other.
ACOUSMA_VECTORISED void hadamard(Buffer& signals) noexcept {
    for (std::size_t stride = 1; stride < signals.channels(); stride *= 2)
        for (std::size_t c = 0; c < signals.channels(); ++c) {
            if ((c & stride) != 0)
                continue;
            const auto first = signals[c];
            const auto second = signals[c + stride];
            for (std::size_t i = 0; i < first.size(); ++i) {
                const float difference = first[i] - second[i];
                first[i] += second[i];
                second[i] = difference;
            }
        }
}

/// A one-pole low-pass on each channel. Several run side by side, since each must wait for its last sample.
void dull(Buffer& signals, std::span<const float> poles, std::span<float> states) noexcept {
    constexpr std::size_t together = 8;
    const std::size_t frames = signals.frames();
    for (std::size_t first = 0; first < signals.channels(); first += together) {
        const auto samples = signals.samples().subspan(first * frames);
        std::array<float, together> pole{};
        std::array<float, together> state{};
        std::copy_n(&poles[first], together, pole.begin());
        std::copy_n(&states[first], together, state.begin());
        for (std::size_t i = 0; i < frames; ++i)
            for (std::size_t c = 0; c < together; ++c) {
                float& sample = samples[c * frames + i];
                sample = state[c] = (1 - pole[c]) * sample + pole[c] * state[c];
            }
        std::ranges::copy(state, &states[first]);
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
        for (Inlet& inlet : line.inlets)
            add_ramped(input.delayed(inlet.tap.delay, block), start_of(inlet.gain), inlet.gain.now, work_[l]);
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
