#pragma once

#include "app/scene/request.hpp"
#include "app/scene/source.hpp"
#include "spatial/geometry/tilt.hpp"
#include "spatial/render/virtual_room.hpp"

namespace acousma {

inline constexpr std::size_t most_scene_sources = 128;
inline constexpr std::size_t most_regions = 10'000;      ///< in a source
inline constexpr std::size_t most_keyframes = 1'000'000; ///< in a path, or points in a curve
inline constexpr std::size_t most_markers = 10'000;
inline constexpr std::size_t most_snapshots = 999;
inline constexpr std::size_t most_inputs = 128;
inline constexpr std::size_t most_beats = 1'000'000;
inline constexpr double least_stretch = 0.25;
inline constexpr double greatest_stretch = 4;
inline constexpr double furthest_transposition = 24; ///< semitones
inline constexpr Seconds longest_glide{600};

struct Marker {
    Seconds time;
    std::string name;

    friend bool operator==(const Marker&, const Marker&) = default;
};

/// An entry of the cue list. Each source holds its own `Pose` for it.
struct Snapshot {
    std::size_t number; ///< 1 to 9 are on the number keys
    std::string name{};
    std::optional<Seconds> glide{}; ///< in place of the scene's

    friend bool operator==(const Snapshot&, const Snapshot&) = default;
};

/// Everything that decides what is heard, but for what it is heard on. It is a plain value and cheap to
/// copy, because all that is large in it is shared: undo keeps copies, and the device callback reads one.
struct Scene {
    std::vector<Source> sources;
    double stretch = 1;
    Rhythm rhythm;
    std::optional<Shared<Music>>
        known_music;                ///< its beats and its key; nothing until they have been looked for
    std::size_t count_in_bars = 1;  ///< that a source with the role `count_in` counts
    Decibels gain;                  ///< of all together
    double pitch = 0;               ///< semitones, added to that of every source but percussion
    Degrees yaw;                    ///< how far the listener has turned to the left
    Tilt tilt;                      ///< of the listener's head
    Position seat{.distance = {0}}; ///< of the listener, from the centre of the stage
    bool air = true;
    bool doppler = false;
    bool upmix = false; ///< the surrounds, the heights and the LFE are fed: see upmix.hpp
    VirtualRoom room;
    Seconds glide{2};                   ///< to a snapshot
    Shared<std::vector<Snapshot>> cues; ///< every snapshot, in the order of the cue list
    Shared<std::vector<Marker>> markers;
    Tags tags;
    std::optional<int> rate; ///< of exports, in Hz; by default the highest of its sources
    Shared<std::string> unknown_keys;
    Shared<std::string> unknown_room_keys;
    std::vector<Request> requests; ///< edits that are still to be carried out, in order; they are not saved

    friend bool operator==(const Scene&, const Scene&) = default;

    Source* find(SourceId id) noexcept;
    const Source* find(SourceId id) const noexcept;

    TimeMap time_map() const noexcept {
        return TimeMap(stretch, rhythm, known_music.value_or(Shared<Music>()));
    }

    /// With no beats and no key while they are unknown.
    const Music& music() const noexcept { return known_music ? **known_music : *Shared<Music>(); }

    /// Whether it cannot be played as it is set until its beats have been looked for.
    bool awaits_beats() const noexcept { return rhythm != Rhythm() && !known_music; }

    /// The source's own, with the scene's pitch.
    Transform transform_of(const Source& source) const noexcept;

    /// Until the last source ends.
    Seconds duration() const;
    bool is_live() const;

    /// The highest that a source plays; 0 for none.
    std::size_t inputs() const noexcept;

    bool audible(const Source& source) const noexcept;
    bool has_room_for(std::size_t more_sources) const noexcept {
        return sources.size() + more_sources <= most_scene_sources;
    }

    /// After an edit that may have taken a source's last region.
    void remove_empty_sources();

    template <class Kind>
    bool has_request() const {
        return std::ranges::any_of(requests, &Request::is<Kind>);
    }

    template <class Kind>
    void withdraw_requests() {
        std::erase_if(requests, [](const Request& request) { return request.is<Kind>(); });
    }
};

/// Throws `Error` if the scene holds more of anything than can be played and saved.
void check_limits(const Scene& scene);

/// Whether they have the same sources, playing the same regions.
bool same_regions(const Scene& a, const Scene& b);

/// The scene's `rate`, or the highest of its sources.
int export_rate(const Scene& scene);

/// The scene's own tags; if it has none, those that its sounds share. A scene's file holds no cover, so that
/// comes from a sound of the same record.
Tags tags_of(const Scene& scene);

/// The scene as it was recorded: every entity at home and untouched, and added sources silent. It keeps its
/// speed, its rhythm, its key and its metronome.
Scene original_of(Scene scene);

/// The assets of all its regions, each file and each sound without one once, in the order of their first use.
std::vector<Asset> assets_of(const Scene& scene);

/// Gives each region the asset that `exchange` returns for its own.
void exchange_assets(Scene& scene, const std::function<Asset(const Asset&)>& exchange);

} // namespace acousma
