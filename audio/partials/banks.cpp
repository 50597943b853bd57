#include "audio/partials/banks.hpp"

#include "audio/core/samples.hpp"
#include "audio/partials/cosine.hpp"
#include "audio/partials/inverse_fft.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// The banks of oscillators are tuned anew at every tick, this many frames apart.
constexpr std::size_t tick_frames = InverseFft::hop;

/// The partials that sound near each of a run of ticks, as tones.
class Ticks {
public:
    /// With `chords`, a tone joins the partial's values at two consecutive ticks, so amplitude and phase
    /// never jump. Otherwise it is the partial at the tick itself.
    Ticks(int rate, Frames start, std::size_t count, Orders orders, bool chords)
        : rate_(rate), first_(duration_of(start, rate).value), step_(duration_of(tick_frames, rate).value),
          orders_(orders), chords_(chords), points_(count + 1), tones_(count) {}

    void add(const Partial& partial) {
        const auto tick_of = [&](double time) {
            return static_cast<std::size_t>(
                std::clamp((time - first_) / step_, 0.0, static_cast<double>(tones_.size())));
        };
        if (!overlaps(partial, first_, time_of(tones_.size())))
            return;
        const std::size_t first = tick_of(partial.front().time);
        const std::size_t end = std::min(tick_of(partial.back().time) + 1, tones_.size());
        sample(partial, first, end + 1);
        const double per_hz = 1.0 / rate_;
        for (std::size_t t = first; t < end; ++t) {
            const Breakpoint& a = points_[t];
            const Breakpoint& b = points_[t + 1];
            if (chords_ && (a.amplitude != 0 || b.amplitude != 0)) {
                const double expected = (a.hz + b.hz) / 2 * step_;
                const double turns = expected + part_of_turn((b.phase - a.phase) * (0.5 / pi) - expected);
                tones_[t].emplace_back() = {turns / tick_frames, a.amplitude, a.phase,
                                            (b.amplitude - a.amplitude) / tick_frames};
            } else if (a.amplitude != 0) {
                tones_[t].emplace_back() = {a.hz * per_hz, a.amplitude, a.phase};
            }
        }
    }

    std::span<std::vector<Tone>> tones() { return tones_; }

private:
    double time_of(std::size_t tick) const { return first_ + step_ * static_cast<double>(tick); }

    /// Beyond its ends a partial runs on in silence.
    void sample(const Partial& partial, std::size_t tick, std::size_t end) {
        const auto silent_beside = [&](const Breakpoint& point) {
            const double time = time_of(tick);
            return Breakpoint{time, point.hz, 0, point.phase + 2 * pi * point.hz * (time - point.time)};
        };
        for (; tick < end && time_of(tick) < partial.front().time; ++tick)
            points_[tick] = silent_beside(partial.front());
        for (std::size_t i = segment_at(partial, time_of(tick)); i < partial.size() && tick < end; ++i) {
            if (time_of(tick) >= partial[i].time)
                continue;
            const Segment segment = segment_of(partial, i, orders_);
            const double gain = is_playable(partial, i, rate_) ? 1 : 0;
            for (; tick < end && time_of(tick) < partial[i].time; ++tick) {
                points_[tick] = segment.at(time_of(tick));
                points_[tick].amplitude *= gain;
            }
        }
        for (; tick < end; ++tick)
            points_[tick] = silent_beside(partial.back());
    }

    int rate_;
    double first_; // seconds, as is `step_`
    double step_;
    Orders orders_;
    bool chords_;
    std::vector<Breakpoint> points_;
    std::vector<std::vector<Tone>> tones_;
};

} // namespace

void play_by_bank(std::span<const Partial* const> partials, int rate, Frames start, std::span<float> out,
                  const SynthesisOptions& options) {
    constexpr std::size_t batch = 512; // partials, whose tones fit in the cache
    const bool spectral = options.oscillator == Oscillator::ifft;
    const std::size_t count = (out.size() + tick_frames - 1) / tick_frames + (spectral ? 1 : 0);
    const auto add = options.oscillator == Oscillator::resonator ? add_by_resonators
                     : options.oscillator == Oscillator::pass    ? add_by_parabolas
                                                                 : add_by_hybrid;
    Ticks ticks(rate, start, count, options.orders, !spectral);
    InverseFft inverse;
    std::vector<float> sound((count + 1) * tick_frames); // from a tick before `out`
    for (std::size_t p = 0; p < partials.size(); ++p) {
        ticks.add(*partials[p]);
        const bool last = p + 1 == partials.size();
        for (std::size_t t = 0; t < count && (last || p % batch == batch - 1); ++t) {
            std::vector<Tone>& tones = ticks.tones()[t];
            if (tones.size() < (last ? 1 : batch / 2))
                continue;
            const auto round = std::span(sound).subspan(t * tick_frames, 2 * tick_frames);
            if (spectral)
                inverse.add(tones, round);
            else
                add(tones, round.last(tick_frames));
            tones.clear();
        }
    }
    add_scaled(std::span(sound).subspan(tick_frames, out.size()), 1, out);
}

} // namespace acousma
