#pragma once

// Programs that include the range coder by this name go on working.

#include "audio/core/range_coder.hpp"
