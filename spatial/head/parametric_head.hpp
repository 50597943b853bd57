#pragma once

#include "spatial/head/head.hpp"
#include "spatial/head/head_model.hpp"

#include <vector>

namespace acousma {

/// The mean head's level and time differences and nothing else (Marchand 2008, 7.12 and 7.13). It does
/// not colour the sound, and cannot tell front from back.
class ParametricHead : public Head {
public:
    explicit ParametricHead(const FrequencyGrid& grid);

    void respond(const Aim& aim, Timing timing, const EarResponses& ears) const noexcept override;

private:
    std::vector<HeadCues> cues_;
};

} // namespace acousma
