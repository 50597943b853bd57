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

    // The next two return the layout under the name that it has here. An edited preset gets a name of its
    // own, and an
    // unedited one is not kept. They throw `Error`, once for each change.

    /// One that comes from elsewhere. It takes no other's place.
    Layout add(Layout layout);

    /// One that has been edited. It takes the place of the one of its name.
    Layout update(const Layout& layout);

    void forget(const std::string& name);

private:
    void keep(const Layout& layout);
    std::string unused_name(const Layout& layout) const;
    std::filesystem::path file_of(const std::string& name) const;

    std::filesystem::path folder_;
    std::vector<Layout> layouts_;
};

} // namespace acousma
