#pragma once

#include "analysis/songs/song_part.hpp"
#include "app/scene/automation.hpp"
#include "app/scene/channel_format.hpp"
#include "app/scene/region.hpp"
#include "audio/transform/transform.hpp"
#include "spatial/geometry/width.hpp"

#include <map>

namespace acousma {

inline constexpr Decibels lowest_gain{-1000}; ///< in a file
inline constexpr Decibels faintest_fader{-100};
inline constexpr Decibels highest_gain{40};

/// In degrees: room for a path that orbits for days.
inline constexpr double largest_azimuth = 1e9;

/// With each coordinate held within its range.
Position within_reach(const Position& position) noexcept;

/// The last two are the metronome's: see practising.hpp.
enum class Role { source, ambience, click, count_in };

/// Where a source's own two channels place it.
struct Origin {
    std::optional<Degrees> azimuth{}; ///< only an entity, which was separated from a recording, has one
    Degrees width{};                  ///< this is shown, and changes no sound
    Recording recording = Recording::panned;
    ChannelCues cues{}; ///< what else its channels differ by

    friend bool operator==(const Origin&, const Origin&) = default;
};

/// What the listener sets for a source.
struct Mix {
    Role role = Role::source;
    Position position; ///< unless it is on a path
    double spread = 0;
    Degrees width = recorded_width; ///< between its left and its right
    Decibels gain;                  ///< added to that of its automation
    bool mute = false;
    bool solo = false;
    Transform transform;

    /// Within it the source's level is constant, and beyond it falls with distance. At 0, that distance is 1
    /// m and a nearer source is louder.
    Metres reference{};

    friend bool operator==(const Mix&, const Mix&) = default;
};

/// A fader from a source to one of the hall's groups of loudspeakers.
struct GroupSend {
    static constexpr Decibels off{-60};

    std::string group;
    Decibels gain = off;
    Shared<Curve> curve{}; ///< in place of `gain`

    friend bool operator==(const GroupSend&, const GroupSend&) = default;

    Decibels gain_at(Seconds time) const noexcept { return {value_on(*curve, time).value_or(gain.value)}; }
};

inline constexpr std::size_t most_sends = 32; ///< of a source

/// What a snapshot keeps of a source.
struct Pose {
    Position position;
    Decibels gain;
    std::map<std::string, double> faders{}; ///< its others, by their keys: see faders.hpp

    friend bool operator==(const Pose&, const Pose&) = default;
};

/// A controller of a MIDI device. Channels count from 1.
struct MidiKnob {
    /// An endless encoder sends steps. Either 1 is up and 127 or 65 is down, or 65 is up and 63 is down.
    enum class Encoding { absolute, relative, relative_64 };

    std::size_t channel;
    std::size_t controller;
    Encoding encoding = Encoding::absolute;

    friend bool operator==(const MidiKnob&, const MidiKnob&) = default;
};

/// One disc on the stage: what it plays, where that came from, and how it is mixed.
struct Source {
    SourceId id = new_id();
    std::string name;

    Shared<Regions> regions;
    std::optional<Shared<ChannelFormat>> format; ///< of its regions, if it is a multichannel source
    std::optional<std::size_t> live_slot;        ///< a stem of the live input, in place of regions

    /// An input of the device, from 1. While that is open it is heard in place of the regions, which are mono
    /// and hold whatever was recorded of it.
    std::optional<std::size_t> input;

    SongPart part = SongPart::rest;
    Origin origin;
    Mix mix;
    Automation automation;

    // With either of these it is not panned, unless the layout has no such loudspeaker.
    Shared<std::vector<GroupSend>> sends;
    std::optional<std::size_t> output; ///< a channel of the layout

    Shared<std::map<std::size_t, Pose>> snapshots; ///< by `Snapshot::number`
    Shared<std::map<std::string, MidiKnob>> knobs; ///< by the key of what each sets

    Shared<std::string> unknown_keys; ///< a JSON object, kept so that saving loses nothing

    friend bool operator==(const Source&, const Source&) = default;

    /// What its regions play, from `start` on.
    SharedClip audio() const { return audio_of(*regions); }
    Seconds start() const noexcept { return range_of(*regions).start; }
    int rate() const { return rate_of(*regions); }
    std::size_t channels() const { return input ? 1 : regions->empty() ? 2 : channels_of(*regions); }

    /// Whether it has mono or stereo regions of its own, which analyses take.
    bool is_analysable() const noexcept { return !regions->empty() && !format && !input; }

    /// The asset of all its regions; null if they differ, or there is none.
    const Asset* sole_asset() const noexcept;

    /// Whether the asset of any region is `term`, or a sum with it.
    bool plays(const Asset& term) const noexcept;

    /// Has all its regions play `asset`. A source with none gets one for the whole of it.
    void play(const Asset& asset);

    /// Has the regions that play `old` play `fresh`.
    void replace(const Asset& old, const Asset& fresh);

    /// Puts the sum of `others` in the place of a term of its assets. A region that is left with none goes.
    void replace_term(const Asset& term, std::span<const Asset> others);

    bool is_entity() const noexcept { return origin.azimuth.has_value(); }
    bool is_metronome() const noexcept { return mix.role == Role::click || mix.role == Role::count_in; }
    Position home() const noexcept { return {origin.azimuth.value_or(Degrees{0})}; }

    Position position_at(Seconds time) const noexcept {
        return automation.on_path() ? automation.position_at(time) : mix.position;
    }

    double spread_at(Seconds time) const noexcept {
        return automation.value_at(Automated::spread, time).value_or(mix.spread);
    }
    Degrees width_at(Seconds time) const noexcept {
        return {automation.value_at(Automated::width, time).value_or(mix.width.value)};
    }

    /// Adds to each coordinate, and takes along any path that it follows.
    void move_by(const Position& change);

    /// It stops where it is at that time, and keeps its path.
    void leave_path(Seconds time) noexcept;

    /// Moves its path and all its curves in time.
    void delay_automation(Seconds change);

    /// Back to where it was recorded, and off its path.
    void go_home();
};

/// A source that plays all of `asset`, ahead of the listener.
Source source_playing(std::string name, const Asset& asset);

/// The same source with one asset: if its regions have several, they are mixed into one region.
Source consolidated(Source source);

} // namespace acousma
