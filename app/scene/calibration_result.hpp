#pragma once

#include "analysis/calibration/diagnosis.hpp"
#include "analysis/calibration/verification.hpp"
#include "app/scene/calibration.hpp"

namespace acousma {

/// All that is worked out from a session.
struct CalibrationResult {
    Inspection inspection{};
    std::vector<Diagnosis> diagnoses{};
    std::optional<Verification> verification{}; ///< only while the corrections are those that were verified
    bool verification_outdated = false;
    std::vector<std::string> planted{}; ///< the faults of a simulated hall
    bool simulated = false;

    const Room& room() const noexcept { return inspection.room; }
};

/// Throws `Error` if the takes cannot be made sense of.
CalibrationResult result_of(const CalibrationSession& session);

/// Adds what the session's verification shows to a result of the same takes and options. Throws `Error`.
void add_verification(CalibrationResult& result, const CalibrationSession& session);

} // namespace acousma
