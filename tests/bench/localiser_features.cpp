// Prints what the localiser's networks are given, as a line of JSON for each stereo file: for
// tools/fit_localiser.py.
//
//     localiser_features FILE...

#include "analysis/localisation/mixing_models.hpp"
#include "analysis/localisation/votes.hpp"
#include "audio/core/parallel.hpp"
#include "audio/files/read_sound.hpp"

#include <fmt/ranges.h>

namespace acousma {
namespace {

/// Each as its place, and then its features.
std::vector<Features> rows_of(const JudgedCandidates& found,
                              const std::function<Features(std::size_t)>& place_of) {
    std::vector<Features> rows;
    for (const JudgedCandidates::Entry& entry : found.entries)
        std::ranges::copy(entry.features,
                          std::back_inserter(rows.emplace_back(place_of(entry.candidate.place))));
    return rows;
}

void print_features(const char* file) {
    const Evidence evidence = evidence_of(*read_sound(file, {}).clip);
    const std::vector<Observation> votes = draw_votes(evidence.peaks);
    MixingModels models(evidence, votes, 0);
    fmt::print("[\"{}\", {}, {}, {}]\n", file, models.features(),
               rows_of(models.of_head(),
                       [](std::size_t place) {
                           return Features{HeadGrid::azimuth(place).value, 0};
                       }),
               rows_of(models.of_pair(), [](std::size_t place) {
                   return Features{PairGrid::cues(place).delay.value, PairGrid::cues(place).level.value};
               }));
}

} // namespace
} // namespace acousma

int main(int count, char** arguments) {
    acousma::parallel_for(count - 1, [&](std::size_t i) { acousma::print_features(arguments[i + 1]); });
}
