#pragma once

#include "app/scene/tags.hpp"
#include "audio/core/clip.hpp"

#include <array>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace acousma {

/// A 128-bit hash (XXH3).
using AssetId = std::array<std::uint64_t, 2>;

struct Recipe;
struct PartialModel;

/// A sound, known by a hash: two assets with one id sound the same. It never changes and copies share it, so
/// any thread may hold one.
class Asset {
public:
    /// Sound that was recorded, or came from elsewhere. Its id is the hash of its samples, so this reads all
    /// of it.
    explicit Asset(SharedClip clip, const std::filesystem::path& file = {}, Tags tags = {});

    /// Sound that is made from other assets, perhaps only as it is read. Its id is the hash of the recipe.
    Asset(SharedClip clip, Recipe recipe);

    /// Only the name of a sound file that has not been read, or not been written yet. It has no clip.
    static Asset unopened(const std::filesystem::path& file);

    /// A file's sound, known only by the file's name. That saves reading it, where nothing will be looked up
    /// by its id.
    static Asset unhashed(SharedClip clip, const std::filesystem::path& file, Tags tags);

    friend bool operator==(const Asset& a, const Asset& b) noexcept { return a.id() == b.id(); }

    const AssetId& id() const noexcept;
    const SharedClip& clip() const noexcept;
    const Tags& tags() const noexcept;
    const Recipe& recipe() const noexcept;
    Seconds duration() const noexcept { return clip() ? clip()->duration() : Seconds(); }

    /// The file that holds exactly this sound; empty if there is none.
    const std::filesystem::path& file() const noexcept;

    /// The same sound, with another `file`.
    Asset stored_in(std::filesystem::path file) const;

    /// Whether its file has more channels, which were folded down as it was read.
    bool is_folded() const noexcept;
    Asset marked_as_folded() const;

    /// The assets that this is the sum of; itself, if it is no sum.
    std::span<const Asset> terms() const noexcept;
    bool has_term(const Asset& term) const noexcept;

private:
    struct Content;
    Asset() = default;

    std::shared_ptr<const Content> content_;
};

/// How an asset was made. The same recipe must always give the same sound.
struct Recipe {
    enum class Step {
        recorded,
        sum,
        stereo,
        stem,
        direct_sound,
        reverberation,
        repair,
        resynthesis,
        partials,
        regions,
        clicks,
        fold_down,
        feeds
    };

    Step step = Step::recorded;
    std::vector<Asset> inputs{};
    std::string settings{}; ///< all else that the sound depends on, in any wording

    /// For `Step::partials`: what it is synthesised from, so that editing can go on.
    std::shared_ptr<const PartialModel> partials{};
};

/// Of one or more assets with one rate and one count of channels.
Asset sum_of(std::span<const Asset> assets);

/// A stereo asset as it is, or a mono one on both channels.
Asset as_stereo(const Asset& asset);

} // namespace acousma
