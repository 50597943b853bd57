#pragma once

#include "app/tasks/project.hpp"
#include "app/tasks/write_queue.hpp"

namespace acousma {

/// Saves and exports the open project. Each write is of the scene as it was when asked for, and waits in the
/// queue until that has its final stems, even if another project has been opened since.
class ProjectWriter {
public:
    /// Writes something of a scene, on any thread, and says what it has done.
    using Export = std::function<std::string(const Scene&, const Progress&)>;

    /// `open` is whichever project is open at the time.
    ProjectWriter(const std::shared_ptr<Project>& open, Jobs& jobs, Messages& messages)
        : queue(jobs, messages), open_(&open), messages_(&messages) {}

    WriteQueue queue;
    std::function<void(const std::filesystem::path&)> on_saved = [](const auto&) {};

    /// A save that is held back, because something else has changed the project's file.
    struct Conflict {
        std::filesystem::path file;
        std::function<void()> then;
    };
    std::optional<Conflict> conflict;

    enum class Overwrite { if_unchanged, always };
    void save(const std::filesystem::path& file, const std::function<void()>& then = {},
              Overwrite overwrite = Overwrite::if_unchanged);

    void export_to(const std::filesystem::path& file, std::string label, Export write);

private:
    void enqueue(std::string label, std::function<Jobs::Finish(const ProjectState&, const Progress&)> task);

    const std::shared_ptr<Project>* open_;
    Messages* messages_;
};

} // namespace acousma
