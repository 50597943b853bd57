#pragma once

#include "analysis/calibration/probe_schedule.hpp"
#include "analysis/calibration/take.hpp"

#include <map>

namespace acousma {

/// Something that a take shows about the equipment, in a sentence or two, with its cause and its cure.
struct ChainNote {
    enum class Kind {
        remark,
        corrected, ///< a warning, though the results have been put right
        doubt,     ///< a warning that the results may be wrong
    };

    Kind kind;
    std::string text;
    std::vector<std::size_t> channels{}; ///< those that it is about; none for the whole take
};

struct ExaminedTake {
    std::vector<SpeakerMeasurement> speakers;
    std::vector<ChainNote> notes{};
    std::map<std::size_t, double> distortion{}; ///< by channel, as `harmonic_distortion` gives it
};

/// `measure_speakers` for a probe of any version, with every test of the chain that the probe allows.
ExaminedTake examine_take(const Take& take, ProbeVersion version, const MeasurementOptions& how);

} // namespace acousma
