#pragma once

#include "spatial/layout/layout.hpp"

#include <filesystem>

namespace acousma {

/// The layouts that the user has imported, measured or edited, by name. Each is a file in one folder, so they
/// stay between runs.
class LayoutShelf {
public:
    /// A file that is no layout is passed over.
    explicit LayoutShelf(std::filesystem::path folder);

    const std::vector<Layout>& layouts() const noexcept { return layouts_; }

    /// Call between gestures, to keep the layout in use. An edited preset, and a newcomer whose name is
    /// taken, get a name of their own first. Throws `Error`, once for each change.
    void follow(std::optional<Layout>& in_use);

    /// Says that the next to be followed comes from elsewhere, and is no edit of the last.
    void expect_newcomer() { followed_.reset(); }

    /// Adds one that is not in use, under a name of its own if that is taken. Throws `Error`.
    void add(Layout layout);

    void forget(const std::string& name);

private:
    void keep(const Layout& layout);
    std::string unused_name(const Layout& layout) const;
    std::filesystem::path file_of(const std::string& name) const;

    std::filesystem::path folder_;
    std::vector<Layout> layouts_;
    std::optional<Layout> followed_;
};

} // namespace acousma
