// The constants here were set on the six pairs of stems of the corpus's first chorale.

#include "analysis/notes/voice_separator.hpp"

#include "analysis/notes/grouping.hpp"
#include "analysis/notes/voice_assignment.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/samples.hpp"
#include "audio/spectrum/stft.hpp"

namespace acousma {
namespace {

/// The magnitudes of both channels round one moment.
struct StereoFrame {
    std::array<std::vector<Complex>, 2> spectra;
    double bin_hz;

    StereoFrame(Stft& stft, const Buffer& sound, Frames centre, int rate)
        : bin_hz(rate / static_cast<double>(stft.window())) {
        for (std::size_t c = 0; c < 2; ++c) {
            const auto spectrum = stft.analyse(sound[c], centre - static_cast<Frames>(stft.window() / 2));
            spectra[c].assign(spectrum.begin(), spectrum.end());
        }
    }

    std::size_t bins() const { return spectra[0].size(); }
    std::size_t bin_of(double hz) const {
        return std::min<std::size_t>(std::lround(std::max(hz, 0.0) / bin_hz), bins() - 1);
    }
    double power(std::size_t bin) const { return std::norm(spectra[0][bin]) + std::norm(spectra[1][bin]); }
    double side(std::size_t bin) const {
        return std::atan(
            std::sqrt((std::norm(spectra[1][bin]) + 1e-20F) / (std::norm(spectra[0][bin]) + 1e-20F)));
    }
    double power_near(double hz) const {
        double most = 0;
        for (std::size_t bin = bin_of(hz * 0.997); bin <= bin_of(hz * 1.003); ++bin)
            most = std::max(most, power(bin));
        return most;
    }
};

/// The power of each harmonic of one voice, from the first. One that overlaps a harmonic of the other voice
/// cannot be measured, so it is interpolated from neighbours that do not overlap.
std::vector<double> harmonic_powers(const StereoFrame& frame, double pitch, double other_pitch) {
    std::vector<double> powers;
    std::vector<bool> clear;
    for (int rank = 1; pitch > 0 && frame.bin_of(rank * pitch) + 1 < frame.bins(); ++rank) {
        const double hz = rank * pitch;
        powers.push_back(frame.power_near(hz));
        clear.push_back(other_pitch == 0 || hz < other_pitch / 2 ||
                        std::abs(std::remainder(hz, other_pitch)) > 1.5 * frame.bin_hz + 0.006 * hz);
    }
    for (long h = 0; h < std::ssize(powers); ++h) {
        double sum = 0;
        double weight = 0;
        for (long k = std::max(h - 2, 0L); k <= std::min(h + 2, std::ssize(powers) - 1) && !clear[h]; ++k)
            if (clear[k]) {
                sum += std::sqrt(powers[k]) / static_cast<double>(std::abs(k - h));
                weight += 1 / static_cast<double>(std::abs(k - h));
            }
        if (!clear[h])
            powers[h] = weight > 0 ? std::min(powers[h], square(sum / weight)) : 0.55 * powers[h];
    }
    return powers;
}

/// Spreads a partial's power over the bins of the window's main lobe. The lobe is widened for high partials,
/// whose frequency moves more within a frame.
void add_lobe(const StereoFrame& frame, double hz, double power, std::span<float> powers) {
    const double width = std::hypot(0.9 * frame.bin_hz, 0.003 * hz);
    const std::size_t end = frame.bin_of(hz + 12 * width) + 1;
    for (std::size_t bin = frame.bin_of(hz - 12 * width); bin < end; ++bin)
        powers[bin] += static_cast<float>(
            power / square(1 + square((static_cast<double>(bin) * frame.bin_hz - hz) / width)));
}

/// A peak, with the share of its partial that is the first voice's.
struct SharedPeak {
    double hz;
    double share;
};

/// The first voice's share of each bin.
std::vector<float> first_voice_mask(const StereoFrame& frame, const std::array<double, 2>& pitches,
                                    const std::array<double, 2>& sides, std::span<const SharedPeak> peaks) {
    std::array<std::vector<float>, 2> powers;
    double loudest = 1e-20;
    for (const SharedPeak& peak : peaks)
        loudest = std::max(loudest, frame.power_near(peak.hz));
    for (std::size_t v = 0; v < 2; ++v) {
        powers[v].assign(frame.bins(), static_cast<float>(loudest * 1e-6 * (pitches[v] > 0 ? 1 : 0.01)));
        for (int rank = 0; const double power : harmonic_powers(frame, pitches[v], pitches[1 - v]))
            add_lobe(frame, ++rank * pitches[v], power, powers[v]);
    }
    for (const auto [hz, share] : peaks) {
        const auto is_harmonic = [hz = hz](double pitch) {
            return pitch > 0 && hz > pitch / 2 &&
                   std::abs(std::remainder(hz, pitch)) < harmonic_tolerance(hz, pitch) / 2;
        };
        for (std::size_t v = 0; v < 2 && std::ranges::none_of(pitches, is_harmonic); ++v)
            add_lobe(frame, hz, (v == 0 ? share : 1 - share) * frame.power_near(hz), powers[v]);
    }
    std::vector<float> mask(frame.bins());
    for (std::size_t bin = 0; bin < mask.size(); ++bin) {
        double odds = powers[0][bin] / powers[1][bin];
        if (std::abs(sides[0] - sides[1]) > 0.1)
            odds *=
                (0.003 + square(frame.side(bin) - sides[1])) / (0.003 + square(frame.side(bin) - sides[0]));
        mask[bin] = static_cast<float>(odds / (1 + odds));
    }
    return mask;
}

class VoiceSeparator : public Separator {
public:
    explicit VoiceSeparator(int rate)
        : rate_(rate), window_(32 * nearest_power_of_two(rate / 344.0)), hop_(window_ / Stft::overlap) {}

    std::size_t entities() const override { return 2; }

    Blocking blocking(Frames recording_length) const override {
        const auto second = static_cast<std::size_t>(rate_);
        return {even_block_length(recording_length, 12 * second, second), window_, 3 * second, 3 * second};
    }

    Stems split(const Excerpt& excerpt, const Progress& progress) const override {
        const Buffer& sound = excerpt.sound;
        Stft stft(window_);
        const std::size_t count = sound.frames() / hop_ + 2;
        const Partials partials =
            analyse_partials(mono_of(*clip_in_memory(sound, rate_), 0, sound.frames())[0], rate_,
                             {.window = duration_of(static_cast<Frames>(window_), rate_),
                              .hop = step(),
                              .most_peaks = 60,
                              .refinements = 0},
                             progress.part(0, 0.4));
        std::vector<PeakTrack> tracks = peak_tracks(partials);
        std::vector<PeakFrame> frames(count);
        std::vector<std::vector<StereoPeak*>> sounding(count);
        for (PeakTrack& partial : tracks)
            for (std::size_t t = partial.first; StereoPeak & peak : partial.peaks)
                sounding[t++].push_back(&peak);
        const std::vector<float> onsets = onset_measure(partials, step(), count);
        for (std::size_t t = 0; t < count; ++t) {
            const StereoFrame frame(stft, sound, static_cast<Frames>(t * hop_), rate_);
            for (StereoPeak* peak : sounding[t]) {
                peak->side = frame.side(frame.bin_of(peak->hz));
                frames[t].peaks.push_back(*peak);
            }
            std::ranges::sort(frames[t].peaks, {}, &StereoPeak::hz);
            frames[t].onset = std::min(onsets[t], 1.0F);
        }
        const TwoPitchTrack track = track_two_pitches(frames);
        progress.report(0.7);
        return masked(sound, track, tracks);
    }

private:
    Seconds step() const { return duration_of(static_cast<Frames>(hop_), rate_); }

    std::vector<PeakTrack> peak_tracks(const Partials& partials) const {
        std::vector<PeakTrack> tracks;
        for (const Partial& partial : partials.tracks) {
            tracks.push_back({static_cast<std::size_t>(std::lround(partial[1].time / step().value)), {}});
            for (const Breakpoint& point : std::span(partial).subspan(1, partial.size() - 2))
                tracks.back().peaks.push_back({point.hz, point.amplitude});
        }
        return tracks;
    }

    Stems masked(const Buffer& sound, const TwoPitchTrack& track, std::span<const PeakTrack> partials) const {
        std::vector<std::vector<SharedPeak>> peaks(track.hz.size());
        for (const PeakTrack& partial : partials) {
            const double share = share_of_first_voice(partial, track);
            for (std::size_t t = partial.first; const StereoPeak& peak : partial.peaks)
                peaks[t++].push_back({peak.hz, share});
        }
        Stft stft(window_);
        Stems stems{Buffer(2, sound.frames()), sound};
        for (std::size_t f = 0; f < stft.frame_count(sound.frames()); ++f) {
            const Frames centre = stft.frame_start(f) + static_cast<Frames>(window_ / 2);
            const std::size_t t = std::min<std::size_t>(std::max<Frames>(centre, 0) / hop_, peaks.size() - 1);
            const StereoFrame frame(stft, sound, centre, rate_);
            const std::vector<float> mask = first_voice_mask(frame, track.hz[t], track.side, peaks[t]);
            for (std::size_t c = 0; c < 2; ++c) {
                std::ranges::transform(frame.spectra[c], mask, stft.spectrum().begin(), std::multiplies());
                stft.add_to(stems[0][c], stft.frame_start(f));
            }
        }
        add_scaled(stems[0].samples(), -1, stems[1].samples());
        return stems;
    }

    int rate_;
    std::size_t window_;
    std::size_t hop_;
};

} // namespace

std::shared_ptr<const Separator> voice_separator(int rate) {
    return std::make_shared<VoiceSeparator>(rate);
}

} // namespace acousma
