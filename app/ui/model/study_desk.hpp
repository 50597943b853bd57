#pragma once

#include "app/tasks/workspace.hpp"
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
    void open(const std::filesystem::path& file);
    void end();

    /// Calls `action` at once, unless the study has edits: then it waits in `question` until the user has
    /// been asked.
    void unless_edited(const std::function<void()>& action);
    std::function<void()> question;

    /// Ends it, after that question.
    void close();

    /// Ends it, and gives its source the edited sound; or adds a source, for a file.
    void put_back(Workspace& workspace, const std::function<void()>& then = {});

    /// Call after a change to what it should play.
    void audition();
    const Scene& heard() const noexcept { return heard_; }

private:
    void show(std::shared_ptr<PartialsStudy> made);

    Jobs* jobs_;
    Transport* transport_;
    Seconds left_at_; // the playhead, when it began
    Scene heard_;
    Job job_;
    Job putting_back_;
};

} // namespace acousma
