#pragma once

#include "app/scene/region_operations.hpp"

namespace acousma {

/// The sources that the user has picked, of which the last is inspected, and any regions of theirs.
class Selection {
public:
    SourceId last() const noexcept { return sources_.empty() ? 0 : sources_.back(); }
    const std::vector<SourceId>& sources() const noexcept { return sources_; }
    const std::vector<RegionRef>& regions() const noexcept { return regions_; }
    bool has(SourceId id) const noexcept { return std::ranges::count(sources_, id) > 0; }
    bool has(RegionRef region) const noexcept { return std::ranges::count(regions_, region) > 0; }

    void only(SourceId id) {
        sources_.assign(id != 0 ? 1 : 0, id);
        regions_.clear();
    }

    /// These regions, and their sources.
    void only(std::vector<RegionRef> regions) {
        regions_ = std::move(regions);
        sources_.clear();
        for (const RegionRef region : regions_) {
            std::erase(sources_, region.source);
            sources_.push_back(region.source);
        }
    }

    // As a click does. What is picked already keeps the others, so that they can be moved together.

    void pick(SourceId id, bool adding) {
        regions_.clear();
        pick_among(sources_, id, adding);
        std::erase(sources_, 0);
    }

    void pick(RegionRef region, bool adding) {
        pick_among(regions_, region, adding);
        only(regions_);
    }

    /// A source, and those that a change to it is also meant for.
    std::vector<SourceId> along_with(SourceId id) const { return has(id) ? sources_ : std::vector{id}; }

private:
    template <class Item>
    static void pick_among(std::vector<Item>& items, Item item, bool adding) {
        const bool had = std::erase(items, item) > 0;
        if (!adding && !had)
            items.clear();
        if (!(adding && had))
            items.push_back(item);
    }

    std::vector<SourceId> sources_;
    std::vector<RegionRef> regions_;
};

} // namespace acousma
