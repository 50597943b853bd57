#pragma once

#include "app/ui/shell/desktop_chooser.hpp"

#include <future>
#include <set>
#include <thread>

namespace acousma {

/// Lets the user pick files or a folder: in the desktop's own chooser, beside which the window goes on, or
/// failing that in a dialog of ours.
class FileDialog {
public:
    using Request = FileRequest;
    using Purpose = FileRequest::Purpose;

    /// It replaces any question that is still open.
    void ask(Request request);

    /// Acts on the answer of the desktop's chooser, and tells whether one has come. Call often.
    bool poll();

    /// Whether a name to save under is being asked for, in any chooser.
    bool asks_to_save() const {
        return (asked_ && asked_->request.purpose == Purpose::save) ||
               (request_ && request_->purpose == Purpose::save);
    }

    // These are about our own dialog.

    void cancel() { cancelled_ = true; }
    bool is_open() const noexcept { return request_.has_value(); }

    /// Call once a frame.
    void draw();

private:
    struct Entry {
        bool is_file;
        std::string name;
    };

    void show(Request request);
    void enter(const std::filesystem::path& folder, const Request& request);
    bool draw_entries(const Request& request);
    void pick(std::size_t entry, const Request& request);
    std::optional<std::filesystem::path> resolve(const Request& request);

    struct Asked {
        Request request;
        std::future<ChooserAnswer> answer;
        std::jthread thread;
    };

    std::optional<Asked> asked_;
    std::optional<Request> request_;
    std::filesystem::path folder_;
    std::vector<Entry> entries_;
    std::string name_;
    std::set<std::size_t> several_; // of `entries_`, picked with Ctrl or Shift
    std::size_t anchor_ = 0;        // the entry from which Shift picks
    std::string remark_;
    std::filesystem::path confirmed_; // the file that the user has been warned of replacing
    bool wants_focus_ = false;
    bool cancelled_ = false;
};

} // namespace acousma
