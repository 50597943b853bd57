#pragma once

#include "audio/transform/transformed.hpp"

namespace acousma {

/// A stretch that varies with time. The two functions are inverses. Both rise, and take 0 to 0.
struct Retiming {
    std::function<Seconds(Seconds)> output_time;
    std::function<Seconds(Seconds)> input_time;
    double mean_stretch = 1;

    /// What is left of it from `start` of the input on.
    Retiming from(Seconds start) const {
        const Seconds then = output_time(start);
        return {[=, map = output_time](Seconds time) { return map(start + time) - then; },
                [=, map = input_time](Seconds time) { return map(then + time) - start; }, mean_stretch};
    }
};

/// As `stretched`, but steered so that each moment comes out when `timing` says.
Flow retimed_flow(Flow input, FlowFormat format, const Retiming& timing, double semitones,
                  bool keep_formants);

/// As `transformed`, with such a stretch.
Flow retimed(const SharedClip& clip, int rate, Frames start, const Transform& transform,
             const Retiming& timing, const Traits& traits);

} // namespace acousma
