#include "app/ui/model/pictures.hpp"

#include <utility>

namespace acousma {

std::shared_ptr<const Overview> Pictures::overview_of(const Source& source, const Region& region) const {
    if (const auto found = overviews_.find(region.asset.id()); found != overviews_.end())
        return found->second;
    const auto earlier = latest_.find(source.id);
    return earlier == latest_.end() ? nullptr : earlier->second;
}

const Melody* Pictures::melody_of(const Source& source) {
    if (source.regions->empty() || source.format)
        return nullptr;
    if (std::exchange(noted_, source.regions) != source.regions) {
        notes_.reset();
        noting_ = jobs_->start("Finding the notes", [this, sound = source.audio()](const Progress& progress) {
            const std::vector<NoteFrame> line = notes_of(*sound, progress);
            return [this, found = Melody{line, transcribed(line)}] { notes_ = found; };
        });
    }
    return notes_ ? &*notes_ : nullptr;
}

void Pictures::update(const Project& project, bool gesture) {
    sources_ = project.scene().sources;
    const Draft* growing = project.refinement.growing();
    if (const Source* part = growing != nullptr ? source_playing(*growing, project.scene()) : nullptr) {
        Source whole = *part;
        whole.id = stand_in_;
        whole.play(growing->entities.front().sole_asset()->recipe().inputs.front());
        std::erase_if(sources_, [&](const Source& source) { return plays_draft(source, *growing); });
        sources_.push_back(whole);
    }

    std::vector<Asset> assets;
    std::map<SourceId, std::shared_ptr<const Overview>> latest;
    for (const Source& source : sources_) {
        for (const Region& region : *source.regions)
            if (std::ranges::count(assets, region.asset) == 0)
                assets.push_back(region.asset);
        if (source.sole_asset() != nullptr)
            latest[source.id] = overview_of(source, source.regions->front());
    }
    latest_ = std::move(latest);
    if (std::ranges::count(sources_, noted_, &Source::regions) == 0) // or it would keep a draft in the cache
        noted_ = {};
    if (!gesture)
        make_overviews(assets);
}

void Pictures::make_overviews(const std::vector<Asset>& assets) {
    std::vector<AssetId> ids;
    std::ranges::transform(assets, std::back_inserter(ids), &Asset::id);
    if (std::exchange(wanted_, ids) == ids)
        return;
    std::erase_if(overviews_, [&](const auto& entry) { return std::ranges::count(ids, entry.first) == 0; });
    std::vector<AssetId> missing;
    std::vector<SharedClip> clips;
    for (const Asset& asset : assets)
        if (!overviews_.contains(asset.id())) {
            missing.push_back(asset.id());
            clips.push_back(asset.clip());
        }
    overviewing_ = jobs_->start("", [this, missing, clips](const Progress& progress) {
        return [this, missing, made = overviews_of(clips, progress)] {
            for (std::size_t i = 0; i < missing.size(); ++i)
                overviews_[missing[i]] = std::make_shared<const Overview>(made[i]);
        };
    });
}

} // namespace acousma
