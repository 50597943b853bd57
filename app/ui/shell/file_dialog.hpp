#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

namespace acousma {

/// Lets the user pick a file or a folder, by browsing or by typing a path.
class FileDialog {
public:
    enum class Purpose { open, save, folder };

    struct Request {
        std::string title;
        Purpose purpose;
        std::vector<std::string> extensions; ///< those listed; a name saved without one gets the first
        std::function<void(const std::filesystem::path&)> chosen;
        std::string suggested_name{};
    };

    void ask(Request request);
    void cancel() { cancelled_ = true; }
    bool is_open() const noexcept { return request_.has_value(); }

    /// Call once a frame.
    void draw();

private:
    struct Entry {
        bool is_file;
        std::string name;
    };

    void enter(const std::filesystem::path& folder, const Request& request);
    bool draw_entries(const Request& request);
    std::optional<std::filesystem::path> resolve(const Request& request);

    std::optional<Request> request_;
    std::filesystem::path folder_;
    std::vector<Entry> entries_;
    std::string name_;
    std::string remark_;
    std::filesystem::path confirmed_; // the file that the user has been warned of replacing
    bool wants_focus_ = false;
    bool cancelled_ = false;
};

} // namespace acousma
