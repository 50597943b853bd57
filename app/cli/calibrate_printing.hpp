#pragma once

#include "app/scene/verdict.hpp"

namespace acousma {

/// To standard error.
void print_warnings(const Verdict& verdict);

/// A table, remarks, any warnings, and last the verdict.
void print_result(const CalibrationResult& result);
void print_verification(const Verification& verification, bool simulated);

} // namespace acousma
