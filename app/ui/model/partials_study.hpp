#pragma once

#include "app/scene/scene.hpp"
#include "app/tasks/jobs.hpp"
#include "audio/partials/partials.hpp"

namespace acousma {

/// A stretch of one source, taken apart into partials and noise to look at and listen to.
class PartialsStudy {
public:
    static constexpr Seconds longest{30};

    enum Listening { to_partials, to_noise, to_both };

    /// Slow: make it in a job. The stretch begins at `start`, or earlier if the source ends too soon.
    PartialsStudy(const Source& source, Seconds start, const Progress& progress);

    const std::string& name() const noexcept { return name_; }
    Seconds start() const noexcept { return start_; }
    const Buffer& sound() const noexcept { return sound_; }
    const Partials& partials() const noexcept { return partials_; }

    /// One flag for each partial. With none set, all count as chosen.
    std::vector<bool> selected;
    Listening listening = to_partials;

    Partials chosen() const;

    /// What `listening` and `selected` ask for. Slow too.
    SharedClip audition() const;

private:
    std::string name_;
    Seconds start_;
    Buffer sound_;
    Partials partials_;
};

} // namespace acousma
