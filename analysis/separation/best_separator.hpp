#pragma once

#include "analysis/localisation/directions.hpp"
#include "analysis/separation/separator.hpp"

namespace acousma {

/// The `best` method: a `ModelFit` at each of several window lengths, each starting from the last.
/// Short windows suit attacks and speech, long ones held notes and rooms, and their errors differ,
/// so the result is their weighted mean. For a head or a pair of microphones, one pass is of a model that
/// leaves the sources' images free (angular_mixture.hpp).
class BestSeparator : public Separator {
public:
    BestSeparator(Directions directions, int rate) : directions_(std::move(directions)), rate_(rate) {}

    std::size_t entities() const override { return directions_.size(); }
    Blocking blocking(Frames recording_length) const override;
    Stems split(const Excerpt& excerpt, const Progress& progress) const override;

private:
    Directions directions_;
    int rate_;
};

} // namespace acousma
