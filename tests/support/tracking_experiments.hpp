#pragma once

// The experiments of Lagrange, Marchand and Rault (2007) and of Nunes and others, with the papers' settings.

#include "analysis/sinusoids/predictors.hpp"
#include "analysis/sinusoids/tracking.hpp"
#include "audio/core/buffer.hpp"

namespace acousma::test {

/// Peaks from 2048 samples, every 512.
std::vector<Partial> paper_tracks(const Buffer& sound, Tracker tracker, std::size_t most_peaks);

/// How well, in dB, partials from 1900 to 2100 Hz give back `vibrato_tone` from noise (Figure 5).
struct InNoise {
    double strongest = 0;
    double all = 0;
};
InNoise vibrato_in_noise(Tracker tracker, double snr_db, unsigned trials);

enum class Intruder { crossing, close };

/// How well the partials that began before an intruder, `snr_db` below `sound`, give it back (Figure 6).
double intruded_snr(const Buffer& sound, double fundamental_hz, Intruder intruder, double snr_db,
                    Tracker tracker);

enum class Damage { added, randomised, removed };

struct DamageScores {
    double efficiency = 0;   ///< 1 over the number of partials found
    double completeness = 0; ///< the share of frames that they cover
    double error_hz = 0;     ///< summed over them, in a mean frame
};

/// Table II: tracks the peaks of one partial after `share` of its frames have been damaged. False peaks are
/// drawn over the partial's own range.
DamageScores recovery_from(Damage damage, double share, const Partial& partial, Tracker tracker, int trials);

/// Two seconds of two tones that glide through each other in faint noise. The rising one has a vibrato.
struct Glides {
    double low_hz = 600;
    double high_hz = 1000;
    double vibrato_hz = 5;
    double second_level = 1;
    unsigned seed = 1;

    double hz_at(int tone, double time) const;
    Buffer sound() const;

    /// For how much of its length one partial follows a tone: the worse of the two.
    double share_kept(const Partials& partials) const;
};

struct PredictionError {
    double mean = 0;
    double largest = 0;
    double mean_square = 0;
};

/// Of predicting `distance` values ahead, after the first `skipped`.
PredictionError prediction_error(Predictor& predictor, std::span<const double> values, std::size_t distance,
                                 std::size_t skipped);

/// Example 1 of Nunes and others: 440 Hz with a vibrato of 7 Hz under a trapezium, 40 dB above noise.
std::vector<double> nunes_track(unsigned seed);

} // namespace acousma::test
