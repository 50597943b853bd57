#pragma once

#include "app/scene/shared.hpp"
#include "audio/core/units.hpp"

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace acousma {

/// What a sound file says of its music.
struct Tags {
    /// By the names that Vorbis comments use: TITLE, ARTIST, ALBUM, TRACKNUMBER, LYRICS and so on. UTF-8.
    using Fields = std::map<std::string, std::vector<std::string>>;

    Shared<Fields> fields{};
    Shared<std::string> cover{}; ///< the bytes of a JPEG or PNG file
    std::optional<Seconds>
        time_reference{}; ///< when the first sample was, since midnight, as in Broadcast WAV

    friend bool operator==(const Tags&, const Tags&) = default;

    /// The field's first value; empty if there is none.
    std::string text(const std::string& name) const;

    /// Empty text removes the field.
    void set(const std::string& name, const std::string& text);

    /// For a sound that was made from this one. The title says `what` was made, as in "Harbour (Bass)", and
    /// the ReplayGain goes, because the level is another.
    Tags for_version(const std::string& what) const;
};

enum class ReplayGain { off, track, album };

/// The gain that brings a song to ReplayGain's reference level; 0 if its tags do not say. If they give only
/// the other kind of gain, that is used.
Decibels replay_gain(const Tags& tags, ReplayGain kind);

/// "Harbour" for "Harbour (Bass)".
std::string without_version(const std::string& title);

/// What all of them agree on. The titles "Harbour (Bass)" and "Harbour (Lead)" agree on "Harbour".
Tags common_tags(std::span<const Tags> all);

} // namespace acousma
