#include "app/ui/model/pictures.hpp"

#include <utility>

namespace acousma {

std::shared_ptr<const Overview> Pictures::overview_of(const Source& source) const {
    const auto found = overviews_.find(source.id);
    return found == overviews_.end() ? nullptr : found->second.second;
}

const std::vector<NoteFrame>* Pictures::notes_of(const Source& source) {
    if (source.parts.empty())
        return nullptr;
    if (std::exchange(noted_, source.parts) != source.parts) {
        notes_.reset();
        noting_ = jobs_->start("Finding the notes", [this, sound = source.audio()](const Progress& progress) {
            return [this, found = acousma::notes_of(*sound, progress)] { notes_ = found; };
        });
    }
    return notes_ ? &*notes_ : nullptr;
}

void Pictures::update(const std::vector<Source>& pictured) {
    std::vector<Sound> sounds;
    std::vector<Source> stale;
    for (const Source& source : pictured) {
        sounds.push_back(source.parts);
        if (const auto known = overviews_.find(source.id);
            !source.parts.empty() && (known == overviews_.end() || known->second.first != source.parts))
            stale.push_back(source);
    }
    if (std::exchange(overviewed_, sounds) == sounds)
        return;
    if (std::ranges::count(sounds, noted_) == 0) // or it would keep a draft in the cache
        noted_.clear();
    std::erase_if(overviews_, [&](const auto& entry) {
        return std::ranges::count(pictured, entry.first, &Source::id) == 0;
    });
    overviewing_ = jobs_->start("", [this, stale](const Progress& progress) {
        std::vector<SharedClip> clips;
        clips.reserve(stale.size());
        for (const Source& source : stale)
            clips.push_back(source.audio());
        return [this, stale, made = overviews_of(clips, progress)] {
            for (std::size_t i = 0; i < stale.size(); ++i)
                overviews_[stale[i].id] = {stale[i].parts, std::make_shared<const Overview>(made[i])};
        };
    });
}

} // namespace acousma
