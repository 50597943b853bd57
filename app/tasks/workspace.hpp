#pragma once

#include "app/tasks/layout_shelf.hpp"
#include "app/tasks/project_writer.hpp"
#include "app/tasks/safety_copy.hpp"

namespace acousma {

/// Holds the open project, and replaces it by another only when no unsaved work would be lost. No call waits
/// for long work, and opening that fails leaves the project as it was.
class Workspace {
public:
    /// The layouts of scenes that are opened go onto `shelf`.
    Workspace(Jobs& jobs, Messages& messages, LayoutShelf& shelf, SongBackEnds back_ends, Hall hall,
              std::chrono::milliseconds safety_interval = std::chrono::seconds(2));

    std::function<void()> on_replaced = [] {};
    std::function<void(const std::filesystem::path&)> on_opened = [](const auto&) {};

    SafetyCopy safety;
    ProjectWriter writer;

    /// What is held back because it would drop unsaved work, until the user has been asked.
    struct Question {
        std::function<void()> discard;      ///< goes on regardless
        std::function<void()> after_saving; ///< goes on, or asks again if there have been edits since
    };
    std::optional<Question> question;

    /// A scene that could not be opened, until the user has been asked where its sound is.
    struct Incomplete {
        std::filesystem::path scene;
        std::filesystem::path missing;
        Relocations found;
    };
    std::optional<Incomplete> incomplete;

    Project& project() noexcept { return *project_; }
    const Project& project() const noexcept { return *project_; }

    /// Any question comes when the file has been read, so that it covers the edits made meanwhile.
    void open(const std::filesystem::path& file, const OpenOptions& options = {});
    bool opening() const noexcept { return opening_.running(); }

    /// Opens what `safety` offers.
    void recover();

    /// Puts `opened` in the place of the project, and then calls `then`. The hall stays: see
    /// `hall_for_scene`.
    void replace(const Opened& opened, const std::filesystem::path& file,
                 const std::function<void()>& then = {});

    /// Calls `action` once nothing is unsaved, or the user has let it go.
    void unless_unsaved(const std::function<void()>& action);

    const SongBackEnds& back_ends() const noexcept { return back_ends_; }

    /// For songs from now on, and for the open one if its stems are still as they were separated.
    void use(const SongBackEnds& back_ends);

    /// Call after `Jobs::poll`. `gesture` says that the user is in the middle of a change.
    void update(bool gesture);

private:
    Hall hall_for(Hall theirs);

    Jobs* jobs_;
    Messages* messages_;
    LayoutShelf* shelf_;
    SongBackEnds back_ends_;
    std::shared_ptr<Project> project_; // a write that waits keeps its own project going
    Job opening_;
};

} // namespace acousma
