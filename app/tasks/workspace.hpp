#pragma once

#include "app/tasks/piece.hpp"
#include "app/tasks/safety_copy.hpp"
#include "app/tasks/write_queue.hpp"

namespace acousma {

/// The open piece, and all that keeps its work from being lost: the question before it is dropped, the queue
/// of writes and the safety copy. No call waits for long work, and work that fails leaves the piece as it
/// was.
class Workspace {
public:
    /// Writes something of the work as it was when asked for, on any thread, and says what it has done.
    using Export = std::function<std::string(const Work&, const Progress&)>;

    Workspace(Jobs& jobs, Messages& messages, SongBackEnds back_ends, std::optional<Layout> layout,
              std::chrono::milliseconds safety_interval = std::chrono::seconds(2));

    std::function<void()> on_replaced = [] {};
    std::function<void(const std::filesystem::path&)> on_file_used = [](const auto&) {};

    /// Is given the layout of a piece that was opened in another hall.
    std::function<void(const Layout&)> on_layout_passed_over = [](const auto&) {};

    /// Comes before a piece is dropped or the program quits, and calls its argument if that may go on.
    std::function<void(const std::function<void()>&)> before_dropping = [](const auto& go_on) { go_on(); };

    SafetyCopy safety;
    WriteQueue writes;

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

    /// A save that is held back, because something else has changed the piece's file.
    struct Conflict {
        std::filesystem::path file;
        std::function<void()> then;
    };
    std::optional<Conflict> conflict;

    Piece& piece() noexcept { return *piece_; }
    Work& work() noexcept { return piece_->document().work(); }

    /// Any question comes when the file has been read, so that it covers the edits made meanwhile.
    void open(const std::filesystem::path& file, const Relocations& relocations = {});
    bool opening() const noexcept { return opening_.running(); }

    /// For songs from now on, and for the open one if its stems are still as they were separated.
    void use(const SongBackEnds& back_ends);

    /// Opens what `safety` offers.
    void recover();

    /// Puts `opened` in the place of the piece, and then calls `then`. A hall of the user's own stays.
    void replace(const Opened& opened, const std::filesystem::path& file,
                 const std::function<void()>& then = {});

    /// In order, and spread out. `then` is given each that has been added.
    void add_sources(const std::vector<std::filesystem::path>& files,
                     const std::function<void(SourceId)>& then);

    /// Calls `then` once nothing is unsaved, or the user has let it go.
    void before_quitting(const std::function<void()>& then);

    // These wait until the separation is refined, unless the user cancels that.
    enum class Overwrite { if_unchanged, always };
    void save(const std::filesystem::path& file, const std::function<void()>& then = {},
              Overwrite overwrite = Overwrite::if_unchanged);
    void export_to(const std::filesystem::path& file, std::string label, Export write);

    /// Call after `Jobs::poll`. `gesture` says that the user is in the middle of a change.
    void update(bool gesture);

    /// For a program that is being stopped: waits until unsaved work has a safety copy.
    void keep_safe() { safety.flush(piece_->document(), piece_->growing_song()); }

private:
    using Labour = std::function<Jobs::Finish(const Work&, const Progress&)>;

    void unless_dropping(const std::function<bool()>& drops_work, const std::function<void()>& action);
    void queue(std::string label, Labour labour);

    Jobs* jobs_;
    Messages* messages_;
    SongBackEnds back_ends_;
    std::shared_ptr<Piece> piece_; // a write that waits keeps its own piece going
    Job opening_;
    std::list<Job> adding_;
};

} // namespace acousma
