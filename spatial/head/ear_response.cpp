#include "spatial/head/ear_response.hpp"

#include "audio/core/samples.hpp"
#include "audio/filters/resampler.hpp"
#include "audio/spectrum/fft.hpp"

#include <array>
#include <bit>
#include <numeric>

namespace acousma {
namespace {

/// The onset at one ear, counted from the first frame.
Seconds onset_at(const EarResponse& ears, std::size_t side) {
    const auto count = std::min<std::size_t>(frames_in(ears.direct, ears.rate), ears.samples->frames());
    return {energy_quantile((*ears.samples)[side].first(count), 0.1) / ears.rate};
}

} // namespace

bool operator==(const EarResponse& a, const EarResponse& b) {
    return a.rate == b.rate && a.highest_hz == b.highest_hz && a.start == b.start && a.direct == b.direct &&
           (a.samples == b.samples || std::ranges::equal(a.samples->samples(), b.samples->samples()));
}

Seconds EarResponse::unreflected() const {
    return direct - std::min(onset_at(*this, 0), onset_at(*this, 1));
}

EarResponse EarResponse::direct_sound(Seconds kept) const {
    // These were chosen on every fourth CIPIC head, in simulated rooms.
    constexpr Seconds before{0.002};
    constexpr Seconds rise{0.0006};
    constexpr Seconds fall{0.0003};
    const auto frame_at = [&](Seconds time) {
        return static_cast<std::size_t>(
            std::clamp<Frames>(frames_in(time, rate), 0, static_cast<Frames>(samples->frames())));
    };
    const std::array onsets{onset_at(*this, 0), onset_at(*this, 1)};
    Buffer cut(2, frame_at(std::ranges::max(onsets) + kept));
    for (std::size_t side = 0; side < 2; ++side) {
        // A probe lacks the lowest bass, which leaves a slowly changing offset under the response. Cutting
        // the response would spread that to higher frequencies. So it is measured just before the onset, and
        // subtracted.
        const auto ear = (*samples)[side];
        const auto lull = ear.first(frame_at(onsets[side] - Seconds{0.0012}))
                              .subspan(frame_at(onsets[side] - Seconds{0.005}));
        const double swell =
            std::accumulate(lull.begin(), lull.end(), 0.0) / std::max(static_cast<double>(lull.size()), 1.0);
        for (std::size_t i = 0; i < cut.frames(); ++i) {
            const Seconds time = duration_of(static_cast<Frames>(i), rate) - onsets[side];
            cut[side][i] = static_cast<float>((ear[i] - swell) * smooth_step((time + before) / rise) *
                                              smooth_step((kept - time) / fall));
        }
    }
    return {rate, highest_hz, start, direct, std::make_shared<const Buffer>(std::move(cut))};
}

Buffer EarResponse::filter(int new_rate, double later) const {
    constexpr std::size_t ringing = 32; // frames, for what resampling spreads past the end
    Buffer cut(2, samples->frames() + ringing);
    copy_frames(*samples, 0, cut, 0, samples->frames());
    cut = resampled(cut, rate, new_rate);

    Buffer made(2, cut.frames() + static_cast<std::size_t>(std::ceil(later)));
    Fft fft(std::bit_ceil(made.frames() + ringing));
    const auto size = static_cast<double>(fft.size());
    const std::complex<double> step = std::polar(1.0, -2 * pi * later / size);
    for (std::size_t side = 0; side < 2; ++side) {
        std::fill(std::ranges::copy(cut[side], fft.time().begin()).out, fft.time().end(), 0.0F);
        fft.forward();
        std::complex<double> turn = rate / (size * new_rate); // more taps must each be smaller
        for (Complex& bin : fft.spectrum()) {
            bin *= Complex(turn);
            turn *= step;
        }
        fft.inverse();
        std::copy_n(fft.time().begin(), made.frames(), made[side].begin());
    }
    return made;
}

} // namespace acousma
