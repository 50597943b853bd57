#pragma once

#include "app/ui/model/partials_study.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// The `PartialsStudy` that is open, if any. While there is one, it is what the window shows and the
/// transport plays.
class StudyDesk {
public:
    StudyDesk(Jobs& jobs, Transport& transport) : jobs_(&jobs), transport_(&transport) {}

    std::shared_ptr<PartialsStudy> study;

    /// From the playhead on. `stretch` is the scene's.
    void begin(const Source& source, double stretch);
    void end();

    /// Call after a change to what it should play.
    void audition();
    const Scene& heard() const noexcept { return heard_; }

private:
    Jobs* jobs_;
    Transport* transport_;
    double stretch_ = 1;
    Scene heard_;
    Job job_;
};

} // namespace acousma
