#pragma once

#include "analysis/songs/song_part.hpp"
#include "app/scene/gain_curve.hpp"
#include "audio/core/clip.hpp"
#include "audio/transform/transform.hpp"
#include "spatial/geometry/path.hpp"
#include "spatial/geometry/stereo.hpp"
#include "spatial/geometry/tilt.hpp"
#include "spatial/render/virtual_room.hpp"

#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace acousma {

inline constexpr std::size_t most_scene_sources = 128;
inline constexpr Decibels highest_gain{40};

enum class Role { source, ambience };

/// Tells a source from every other while the program runs. It is not saved.
using SourceId = std::uint64_t;
SourceId new_source_id();

/// What a snapshot keeps of a source.
struct Pose {
    Position position;
    Decibels gain;

    friend bool operator==(const Pose&, const Pose&) = default;
};

/// A controller of a MIDI device. Channels count from 1.
struct MidiKnob {
    std::size_t channel;
    std::size_t controller;

    friend bool operator==(const MidiKnob&, const MidiKnob&) = default;
};

struct Marker {
    Seconds time; ///< before any stretch
    std::string name;

    friend bool operator==(const Marker&, const Marker&) = default;
};

struct Source {
    SourceId id = new_source_id();
    std::string name;

    /// Its sound is their sum; there are several after a merge. Empty for a live source.
    std::vector<SharedClip> parts;
    std::filesystem::path file; ///< where exactly that sound is stored; empty if nowhere yet
    std::optional<std::size_t> live_slot;

    Role role = Role::source;
    std::optional<Degrees> origin;  ///< where it was found; only an entity of a recording has one
    Degrees origin_width;           ///< how wide it was there; this is shown, and changes no sound
    SongPart part = SongPart::rest; ///< of the sound from there
    Recording recording = Recording::panned;
    ChannelCues origin_cues; ///< what its channels differ by, beyond what `origin` and `recording` say

    Seconds start; ///< when its sound enters, before any stretch
    Position position;
    Path path;             ///< if not empty, it overrides `position`
    bool off_path = false; ///< the path is kept, but not followed
    double spread = 0;
    Decibels gain;
    GainCurve gains; ///< added to `gain`
    bool mute = false;
    bool solo = false;
    Transform transform;
    std::map<std::size_t, Pose> snapshots; ///< by the number key that recalls each
    std::map<std::string, MidiKnob> knobs; ///< by the key of what each sets

    std::string unknown_keys; ///< a JSON object, kept so that saving loses nothing

    friend bool operator==(const Source&, const Source&) = default;

    SharedClip audio() const { return sum_of(parts); }
    std::size_t channels() const { return parts.empty() ? 2 : parts.front()->channels(); }
    Position home() const { return {origin.value_or(Degrees{0})}; }
    bool on_path() const noexcept { return !path.empty() && !off_path; }
    void leave_path() noexcept { off_path = !path.empty(); }
    Position position_at(Seconds time) const noexcept {
        return on_path() ? position_on(path, time) : position;
    }

    /// Adds to each coordinate, and takes along any path that it follows.
    void move_by(const Position& change);

    /// Back to where it was recorded, and off its path.
    void go_home();
};

/// Everything that decides what is heard, but for what it is heard on. It is a plain value and cheap to
/// copy, because sounds are shared: undo keeps copies, and the device callback reads one.
struct Scene {
    std::vector<Source> sources;
    double stretch = 1;
    Decibels gain;    ///< of all together
    double pitch = 0; ///< semitones, added to that of every source but percussion
    Degrees yaw;      ///< how far the listener has turned to the left
    Tilt tilt;        ///< of the listener's head
    bool air = true;
    bool doppler = false;
    VirtualRoom room;
    Seconds glide{2}; ///< to a snapshot
    std::vector<Marker> markers;
    std::string title;
    std::string artist;
    std::string unknown_keys;
    std::string unknown_room_keys;
    bool wants_karaoke = false; ///< but has no lead to mute yet; it is not saved

    friend bool operator==(const Scene&, const Scene&) = default;

    Source* find(SourceId id) noexcept;
    const Source* find(SourceId id) const noexcept;

    /// The source's own, with the scene's pitch.
    Transform transform_of(const Source& source) const noexcept;

    /// Until the last source ends, after stretching.
    Seconds duration() const;
    bool is_live() const;
    bool audible(const Source& source) const noexcept;
};

/// The scene as it was recorded: every entity at home and untouched, and added sources silent.
Scene original_of(Scene scene);

/// A source that plays a whole sound file, ahead of the listener.
Source source_from_file(const std::filesystem::path& file, SharedClip clip);

} // namespace acousma
