#include "audio/transform/stages.hpp"

#include "audio/core/samples.hpp"
#include "audio/filters/biquad.hpp"
#include "audio/transform/retimed.hpp"

#include <rubberband/RubberBandStretcher.h>

#include <array>
#include <complex>
#include <memory>
#include <numeric>
#include <utility>

namespace acousma {
namespace {

std::vector<float*> pointers_to(Buffer& buffer, std::size_t frame) {
    std::vector<float*> pointers(buffer.channels());
    for (std::size_t c = 0; c < pointers.size(); ++c)
        pointers[c] = &buffer[c][frame];
    return pointers;
}

using Stretcher = RubberBand::RubberBandStretcher;

std::shared_ptr<Stretcher> new_stretcher(FlowFormat format, double stretch, double semitones,
                                         bool keep_formants) {
    // With any other pitch option, the delay that it reports is wrong for upward shifts.
    const int options = Stretcher::OptionProcessRealTime | Stretcher::OptionEngineFiner |
                        Stretcher::OptionChannelsTogether | Stretcher::OptionPitchHighConsistency |
                        (keep_formants ? Stretcher::OptionFormantPreserved : Stretcher::OptionFormantShifted);
    return std::make_shared<Stretcher>(format.rate, format.channels, options, stretch,
                                       std::exp2(semitones / 12));
}

/// Rubber Band has no map of times in real time, and a ratio alone would drift. So it is given one frame's
/// input at a time, and before each its ratio is aimed at where the map will be a little later.
class Retimer {
public:
    Retimer(Flow input, FlowFormat format, Retiming timing, double semitones, bool keep_formants)
        : input_(std::move(input)), format_(format), timing_(std::move(timing)),
          stretcher_(new_stretcher(format, timing_.mean_stretch, semitones, keep_formants)),
          half_window_(static_cast<Frames>(stretcher_->getPreferredStartPad())) {
        Buffer padding(format.channels, half_window_);
        stretcher_->process(pointers_to(padding, 0).data(), padding.frames(), false);
        Buffer delay(format.channels, stretcher_->getStartDelay());
        (*this)(delay);
    }

    void operator()(Buffer& out) {
        for (std::size_t done = 0; done < out.frames();)
            if (const int ready = stretcher_->available(); ready > 0) {
                const std::size_t count = stretcher_->retrieve(
                    pointers_to(out, done).data(), std::min<std::size_t>(ready, out.frames() - done));
                done += count;
                given_ += static_cast<Frames>(count);
            } else {
                take_frame();
            }
    }

private:
    void take_frame() {
        constexpr Seconds ahead{0.012};
        Buffer taken(format_.channels, std::max<std::size_t>(stretcher_->getSamplesRequired(), 1));
        input_(taken);
        taken_ += static_cast<Frames>(taken.frames());
        // The middle of this frame will come out at `given_`, since the start delay is half a window too.
        const Seconds wanted = timing_.output_time(duration_of(taken_ - half_window_, format_.rate) + ahead);
        stretcher_->setTimeRatio(std::clamp((wanted - duration_of(given_, format_.rate)) / ahead,
                                            timing_.mean_stretch / 3, timing_.mean_stretch * 3));
        stretcher_->process(pointers_to(taken, 0).data(), taken.frames(), false);
    }

    Flow input_;
    FlowFormat format_;
    Retiming timing_;
    std::shared_ptr<Stretcher> stretcher_;
    Frames half_window_;
    Frames taken_ = 0;
    Frames given_ = 0;
};

class Warp {
public:
    Warp(Flow input, FlowFormat format, std::function<Seconds(Seconds)> lead)
        : input_(std::move(input)), lead_(std::move(lead)), rate_(format.rate),
          reach_(format.rate / 100 + taps), held_(format.channels, 2 * reach_ + step),
          fresh_(format.channels, step), made_(format.channels, step) {
        Buffer ahead(format.channels, reach_);
        input_(ahead);
        copy_frames(ahead, 0, held_, reach_ + step, reach_);
        offset_ = offset_at(0);
    }

    void operator()(Buffer& out) {
        for (std::size_t done = 0; done < out.frames();) {
            if (used_ == step)
                advance();
            const std::size_t count = std::min(out.frames() - done, step - used_);
            copy_frames(made_, used_, out, done, count);
            used_ += count;
            done += count;
        }
    }

private:
    static constexpr std::size_t step = 64; // the lead runs straight for this many frames
    static constexpr std::size_t taps = 24;
    static constexpr std::size_t phases = 2048;
    using Kernel = std::array<float, taps>;

    /// A windowed sinc for each fraction of a sample.
    static const std::vector<Kernel>& kernels() {
        static const std::vector<Kernel> all = [] {
            std::vector<Kernel> made(phases);
            for (std::size_t p = 0; p < phases; ++p)
                for (std::size_t i = 0; i < taps; ++i) {
                    const double x = pi * (static_cast<double>(i + 1) - taps / 2.0 -
                                           static_cast<double>(p) / phases + 1e-9);
                    made[p][i] = static_cast<float>(std::sin(x) / x * std::pow(std::cos(x / taps), 3));
                }
            return made;
        }();
        return all;
    }

    double offset_at(Frames frame) {
        return std::clamp(lead_(duration_of(frame, rate_)).value, -0.01, 0.01) * rate_;
    }

    void advance() {
        input_(fresh_);
        const double from = std::exchange(offset_, offset_at(position_ += step));
        for (std::size_t c = 0; c < held_.channels(); ++c) {
            std::ranges::copy(fresh_[c], std::shift_left(held_[c].begin(), held_[c].end(), step));
            for (std::size_t i = 0; i < step; ++i) {
                const double place =
                    static_cast<double>(reach_ + i) + std::lerp(from, offset_, static_cast<double>(i) / step);
                const auto fine = static_cast<std::size_t>(std::lround(place * phases));
                const Kernel& kernel = kernels()[fine % phases];
                made_[c][i] = std::transform_reduce(kernel.begin(), kernel.end(),
                                                    &held_[c][fine / phases + 1 - taps / 2], 0.0F);
            }
        }
        used_ = 0;
    }

    Flow input_;
    std::function<Seconds(Seconds)> lead_;
    int rate_;
    std::size_t reach_;
    Buffer held_; // the present step, with `reach_` frames on either side
    Buffer fresh_;
    Buffer made_;
    std::size_t used_ = step;
    Frames position_ = 0;
    double offset_ = 0; // in frames, at `position_`
};

} // namespace

Flow stretched(Flow input, FlowFormat format, double stretch, double semitones, bool keep_formants) {
    constexpr std::size_t portion = 512;
    const auto stretcher = new_stretcher(format, stretch, semitones, keep_formants);
    Buffer taken(format.channels, portion);
    const std::size_t padding = stretcher->getPreferredStartPad();
    for (std::size_t done = 0; done < padding; done += portion)
        stretcher->process(pointers_to(taken, 0).data(), std::min(portion, padding - done), false);
    Flow flow = [stretcher, taken, input = std::move(input)](Buffer& out) mutable {
        for (std::size_t done = 0; done < out.frames();)
            if (const int ready = stretcher->available(); ready > 0) {
                done += stretcher->retrieve(pointers_to(out, done).data(),
                                            std::min<std::size_t>(ready, out.frames() - done));
            } else {
                input(taken);
                stretcher->process(pointers_to(taken, 0).data(), portion, false);
            }
    };
    Buffer delay(format.channels, stretcher->getStartDelay());
    flow(delay);
    return flow;
}

Flow retimed_flow(Flow input, FlowFormat format, const Retiming& timing, double semitones,
                  bool keep_formants) {
    return Retimer(std::move(input), format, timing, semitones, keep_formants);
}

Flow warped(Flow input, FlowFormat format, std::function<Seconds(Seconds)> lead) {
    return Warp(std::move(input), format, std::move(lead));
}

Flow swelled(Flow input, FlowFormat format, std::function<double(Seconds)> gain) {
    const double first = gain({});
    constexpr Frames step = 64; // the gain runs straight for this many frames
    return [input = std::move(input), gain = std::move(gain), rate = format.rate, position = Frames{0},
            from = 0.0, to = first](Buffer& out) mutable {
        input(out);
        for (std::size_t i = 0; i < out.frames(); ++i, ++position) {
            if (position % step == 0)
                from = std::exchange(to, gain(duration_of(position + step, rate)));
            const auto now =
                static_cast<float>(from + (to - from) * static_cast<double>(position % step) / step);
            for (std::size_t c = 0; c < out.channels(); ++c)
                out[c][i] *= now;
        }
    };
}

Flow enriched(Flow input, FlowFormat format, double amount) {
    const Biquad below = Biquad::low_pass(format.rate / 12.0, format.rate); // so that little is aliased
    const Biquad above = Biquad::high_pass(std::min(1500.0, format.rate / 8.0), format.rate);
    std::vector filters(format.channels,
                        std::array{Biquad::high_pass(200, format.rate), below, below, above, above});
    return [filters, input = std::move(input), gain = static_cast<float>(3 * amount)](Buffer& out) mutable {
        input(out);
        Buffer added = out;
        for (std::size_t c = 0; c < out.channels(); ++c) {
            for (Biquad& filter : std::span(filters[c]).first(3))
                filter.process(added[c]);
            std::ranges::transform(added[c], added[c].begin(), [](float x) { return std::abs(x); });
            for (Biquad& filter : std::span(filters[c]).last(2))
                filter.process(added[c]);
        }
        add_scaled(added.samples(), gain, out.samples());
    };
}

Flow turned(Flow input, double angle) {
    return [input = std::move(input), turn = std::polar(1.0F, static_cast<float>(-angle))](Buffer& out) {
        input(out);
        for (std::size_t i = 0; i < out.frames() && out.channels() == 2; ++i) {
            const std::complex<float> pair = turn * std::complex(out[0][i], out[1][i]);
            out[0][i] = pair.real();
            out[1][i] = pair.imag();
        }
    };
}

Flow mixed(Flow a, Flow b) {
    return [a = std::move(a), b = std::move(b)](Buffer& out) {
        a(out);
        Buffer other(out.channels(), out.frames());
        b(other);
        add_scaled(other.samples(), 1, out.samples());
    };
}

} // namespace acousma
