#pragma once

#include "app/scene/scene.hpp"

namespace acousma {

/// The sources that the user has picked. The last is the one that is inspected.
class Selection {
public:
    SourceId last() const noexcept { return ids_.empty() ? 0 : ids_.back(); }
    bool has(SourceId id) const noexcept { return std::ranges::count(ids_, id) > 0; }

    void only(SourceId id) { ids_.assign(id != 0 ? 1 : 0, id); }

    /// As a click does. One that is picked already keeps the others, so that they can be moved together.
    void pick(SourceId id, bool adding) {
        const bool had = std::erase(ids_, id) > 0;
        if (!adding && !had)
            ids_.clear();
        if (id != 0 && !(adding && had))
            ids_.push_back(id);
    }

    /// Those that a change to `source` is also meant for, and itself.
    std::vector<Source*> along_with(const Source& source, Scene& scene) const {
        std::vector<Source*> sources;
        for (Source& other : scene.sources)
            if (other.id == source.id || (has(source.id) && has(other.id)))
                sources.push_back(&other);
        return sources;
    }

private:
    std::vector<SourceId> ids_;
};

} // namespace acousma
