#include "app/scene/asset.hpp"

#include "app/scene/hasher.hpp"

#include <algorithm>

namespace acousma {
namespace {

AssetId hash_of(const Clip& clip) {
    Hasher hasher;
    hasher.add(std::array<Frames, 3>{clip.rate(), static_cast<Frames>(clip.channels()), clip.frames()});
    Buffer block(clip.channels(), 1 << 14);
    for (Frames start = 0; start < clip.frames(); start += static_cast<Frames>(block.frames())) {
        clip.read(start, block);
        hasher.add(block.samples());
    }
    return hasher.id();
}

AssetId hash_of(const Recipe& recipe) {
    Hasher hasher;
    hasher.add(std::array{static_cast<std::size_t>(recipe.step), recipe.inputs.size()});
    for (const Asset& input : recipe.inputs)
        hasher.add(input.id());
    return hasher.add(recipe.settings).id();
}

} // namespace

struct Asset::Content {
    AssetId id;
    SharedClip clip;
    std::filesystem::path file{};
    Tags tags{};
    Recipe recipe{};
    bool folded = false;
};

Asset::Asset(SharedClip clip, const std::filesystem::path& file, Tags tags) {
    const AssetId id = hash_of(*clip);
    content_ = std::make_shared<Content>(
        Content{id, std::move(clip), file.empty() ? file : absolute(file), std::move(tags)});
}

Asset::Asset(SharedClip clip, Recipe recipe) {
    const AssetId id = hash_of(recipe);
    Tags tags = recipe.inputs.empty() ? Tags() : recipe.inputs.front().tags();
    content_ =
        std::make_shared<Content>(Content{id, std::move(clip), {}, std::move(tags), std::move(recipe)});
}

Asset Asset::unopened(const std::filesystem::path& file) {
    return unhashed(nullptr, file, {});
}

Asset Asset::unhashed(SharedClip clip, const std::filesystem::path& file, Tags tags) {
    Asset asset;
    asset.content_ = std::make_shared<Content>(
        Content{Hasher().add(file.native()).id(), std::move(clip), file, std::move(tags)});
    return asset;
}

const AssetId& Asset::id() const noexcept {
    return content_->id;
}

const SharedClip& Asset::clip() const noexcept {
    return content_->clip;
}

const Tags& Asset::tags() const noexcept {
    return content_->tags;
}

const Recipe& Asset::recipe() const noexcept {
    return content_->recipe;
}

const std::filesystem::path& Asset::file() const noexcept {
    return content_->file;
}

Asset Asset::stored_in(std::filesystem::path file) const {
    const auto content = std::make_shared<Content>(*content_);
    content->folded = content->folded && file == content->file;
    content->file = std::move(file);
    Asset stored;
    stored.content_ = content;
    return stored;
}

bool Asset::is_folded() const noexcept {
    return content_->folded;
}

Asset Asset::marked_as_folded() const {
    const auto content = std::make_shared<Content>(*content_);
    content->folded = true;
    Asset marked;
    marked.content_ = content;
    return marked;
}

std::span<const Asset> Asset::terms() const noexcept {
    return recipe().step == Recipe::Step::sum ? std::span(recipe().inputs) : std::span(this, 1);
}

bool Asset::has_term(const Asset& term) const noexcept {
    return std::ranges::count(terms(), term) > 0;
}

Asset sum_of(std::span<const Asset> assets) {
    if (assets.size() == 1)
        return assets.front();
    Recipe recipe{Recipe::Step::sum};
    std::vector<SharedClip> clips;
    for (const Asset& asset : assets)
        for (const Asset& term : asset.terms()) {
            recipe.inputs.push_back(term);
            clips.push_back(term.clip());
        }
    return {sum_of(std::move(clips)), std::move(recipe)};
}

Asset as_stereo(const Asset& asset) {
    return asset.clip()->channels() == 2
               ? asset
               : Asset(as_stereo(asset.clip()), Recipe{Recipe::Step::stereo, {asset}});
}

} // namespace acousma
