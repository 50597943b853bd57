#include "analysis/notes/voice_assignment.hpp"

#include "analysis/notes/grouping.hpp"

#include <algorithm>

namespace acousma {
namespace {

// Each criterion runs from 0, for no sign of it, to 1.

bool is_same_note(double a_hz, double b_hz) {
    return a_hz > 0 && std::abs(b_hz / a_hz - 1) < 0.04;
}

/// Whether the partial starts within two frames of a note: the paper's 30 ms, plus the window's blur.
double common_onset(const PeakTrack& partial, const TwoPitchTrack& track, std::size_t voice) {
    for (std::size_t t = std::max<std::size_t>(partial.first, 2) - 2;
         t <= partial.first + 2 && t < track.hz.size(); ++t)
        if (track.hz[t][voice] > 0 && (t == 0 || !is_same_note(track.hz[t - 1][voice], track.hz[t][voice])))
            return 1;
    return 0;
}

double harmonic_relation(const PeakTrack& partial, const TwoPitchTrack& track, std::size_t voice) {
    double fitting = 0;
    double all = 1e-30;
    for (std::size_t t = partial.first; const StereoPeak& peak : partial.peaks) {
        all += square(peak.amplitude);
        if (const double pitch = track.hz[t++][voice]; pitch > 0 && peak.hz > pitch / 2)
            fitting +=
                square(peak.amplitude) *
                std::exp(-square(2 * std::remainder(peak.hz, pitch) / harmonic_tolerance(peak.hz, pitch)));
    }
    return fitting / all;
}

/// By 8.11, over the longest stretch that the partial shares with one note.
double similar_evolution(const PeakTrack& partial, const TwoPitchTrack& track, std::size_t voice) {
    std::array<std::vector<double>, 2> longest; // cents, of the partial and of the pitch
    std::array<std::vector<double>, 2> run;
    for (std::size_t t = partial.first; const StereoPeak& peak : partial.peaks) {
        const double pitch = track.hz[t][voice];
        if (t > 0 && !is_same_note(track.hz[t - 1][voice], pitch))
            run = {};
        if (pitch > 0) {
            run[0].push_back(1200 * std::log2(std::max(peak.hz, 1.0)));
            run[1].push_back(1200 * std::log2(pitch));
        }
        if (run[0].size() > longest[0].size())
            longest = run;
        ++t;
    }
    return longest[0].size() < 12
               ? 0
               : std::min(1 / std::max(evolution_dissimilarity(longest[0], longest[1]), 1e-9), 1.0);
}

double common_direction(const PeakTrack& partial, const TwoPitchTrack& track, std::size_t voice) {
    double near = 0;
    double all = 1e-30;
    for (const StereoPeak& peak : partial.peaks) {
        all += square(peak.amplitude);
        near += square(peak.amplitude) * std::exp(-square((peak.side - track.side[voice]) / 0.2));
    }
    return near / all;
}

} // namespace

double share_of_first_voice(const PeakTrack& partial, const TwoPitchTrack& track) {
    // The weights are log odds, and are not tuned: they matter only for partials that fit neither pitch.
    const auto evidence = [&](std::size_t voice) {
        return common_onset(partial, track, voice) + 4 * harmonic_relation(partial, track, voice) +
               2 * similar_evolution(partial, track, voice) + 4 * common_direction(partial, track, voice);
    };
    return 1 / (1 + std::exp(evidence(1) - evidence(0)));
}

} // namespace acousma
