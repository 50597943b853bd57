#pragma once

#include "app/scene/calibration_result.hpp"

namespace acousma {

/// A calibration in words, for the window, the command line and the report alike.
struct Verdict {
    std::string simulation{};            ///< says so if the hall is simulated, and is otherwise empty
    std::vector<std::string> warnings{}; ///< about the equipment, with cause and cure
    std::string headline{};              ///< which loudspeakers are fine
    std::vector<std::string> findings{}; ///< what is wrong with the others, and what to do
    std::vector<std::string> costs{};    ///< of the corrections, in headroom
    std::vector<std::string> verified{}; ///< what is left after them, if that was measured
};

Verdict verdict_on(const CalibrationResult& result);

/// The same for a verification alone: only `warnings` and `verified`.
Verdict verdict_on(const Verification& verification);

/// As "weak, reversed", or "fine".
std::string in_brief(const Diagnosis& diagnosis);

/// With a sign and one decimal; but 0 has no sign.
std::string signed_text(double value);

} // namespace acousma
