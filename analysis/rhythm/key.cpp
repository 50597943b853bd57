#include "analysis/rhythm/find_music.hpp"

#include <numeric>

namespace acousma {
namespace {

using Profile = std::array<double, 12>;

/// How much each degree of the scale sounds, in major and in minor (Albrecht and Shanahan, 2013).
constexpr std::array<Profile, 2> key_profiles{
    {{0.238, 0.006, 0.111, 0.006, 0.137, 0.094, 0.016, 0.214, 0.009, 0.080, 0.008, 0.081},
     {0.220, 0.006, 0.104, 0.123, 0.019, 0.103, 0.012, 0.214, 0.062, 0.022, 0.061, 0.052}}};

/// Shares of their sum, less the mean share.
Profile departures(Profile profile) {
    const double total = std::accumulate(profile.begin(), profile.end(), 1e-9);
    for (double& share : profile)
        share = share / total - 1.0 / 12;
    return profile;
}

double length_of(const Profile& profile) {
    return std::sqrt(std::inner_product(profile.begin(), profile.end(), profile.begin(), 0.0));
}

} // namespace

std::optional<Key> find_key(const MusicFeatures& features) {
    constexpr double for_minor = 0.05;       // a note's own fifth harmonic is a major third
    constexpr double least_contrast = 0.022; // of the pitch classes; noise has less
    Profile heard{};
    for (const auto& [chroma, weight] :
         {std::pair{&features.melody, 0.6}, {&features.bass_line, 0.8}, {&features.harmony, 1.0}})
        for (const MusicFeatures::Chroma& frame : *chroma)
            for (std::size_t k = 0; k < heard.size(); ++k)
                heard[k] += weight * frame[k];
    heard = departures(heard);
    if (features.frames() < 100 || features.pitched_share < 0.05 || length_of(heard) < least_contrast)
        return {};
    std::optional<Key> best;
    double best_score = 0.3;
    for (int tonic = 0; tonic < 12; ++tonic) {
        for (const bool minor : {false, true}) {
            const Profile expected = departures(key_profiles[minor ? 1 : 0]);
            const double correlation = std::inner_product(heard.begin(), heard.end(), expected.begin(), 0.0) /
                                       length_of(heard) / length_of(expected);
            if (const double score = correlation + (minor ? for_minor : 0); score > best_score) {
                best = {tonic, minor};
                best_score = score;
            }
        }
        std::rotate(heard.begin(), heard.begin() + 1, heard.end());
    }
    return best;
}

} // namespace acousma
