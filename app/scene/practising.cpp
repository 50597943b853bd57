#include "app/scene/practising.hpp"

#include "audio/core/computed_clip.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>

#include <set>

namespace acousma {
namespace {

constexpr Seconds click_length{0.04};

Asset click_asset(const Scene& scene, Role role) {
    const int rate = scene.sources.empty() ? 48000 : export_rate(scene);
    const std::vector<Tick> ticks =
        role == Role::click ? ticks_of(scene.music().grid, TimeMap()) : std::vector<Tick>();
    const Seconds length =
        ticks.empty() ? click_length : std::min(ticks.back().time + click_length, scene.duration());
    std::string settings = fmt::format("{} {}", rate, length.value);
    for (const auto& [time, accented] : ticks)
        settings += fmt::format(" {}{}", time.value, accented ? "!" : "");
    return {clicks_at(ticks, rate, length), Recipe{Recipe::Step::clicks, {}, settings}};
}

void set_metronome(Scene& scene, Role role, bool on) {
    if (!on)
        std::erase_if(scene.sources, [&](const Source& source) { return source.mix.role == role; });
    if (!on || has_role(scene, role))
        return;
    Source source = source_playing(role == Role::click ? "Click" : "Count-in", click_asset(scene, role));
    source.mix.role = role;
    source.mix.position.azimuth = Degrees{role == Role::click ? -60.0 : 60.0};
    scene.sources.push_back(source);
}

/// `change` is given a grid that has beats.
void edit_grid(Scene& scene, const std::function<void(BeatGrid&)>& change) {
    Music music = scene.music();
    if (music.grid.empty())
        return;
    change(music.grid);
    if (music.grid.beats.size() < 2)
        throw Error("That would leave too few beats");
    set_music(scene, music);
}

std::size_t first_downbeat(const BeatGrid& grid) {
    return grid.downbeats.empty() ? 0 : grid.downbeats.front();
}

void count_bars(BeatGrid& grid, std::size_t downbeat, std::size_t metre) {
    grid.downbeats.clear();
    for (std::size_t beat = downbeat % metre; beat < grid.beats.size(); beat += metre)
        grid.downbeats.push_back(beat);
}

/// The times of every `step` beats from the beat `first` on.
std::vector<Seconds> every(double step, double first, const BeatGrid& grid) {
    std::vector<Seconds> times;
    for (std::size_t k = 0;
         first + static_cast<double>(k) * step <= static_cast<double>(grid.beats.size() - 1); ++k)
        times.push_back(grid.time_of(first + static_cast<double>(k) * step));
    return times;
}

} // namespace

void set_music(Scene& scene, const std::optional<Music>& music) {
    scene.known_music = music;
    for (Source& source : scene.sources)
        if (source.mix.role == Role::click && !source.regions->empty())
            source.regions =
                Regions{{.asset = click_asset(scene, Role::click), .id = source.regions->front().id}};
}

void correct_key(Scene& scene, std::optional<Key> key) {
    scene.known_music = Music{scene.music().grid, key};
}

void halve_tempo(Scene& scene) {
    edit_grid(scene, [](BeatGrid& grid) {
        const std::size_t metre = grid.beats_per_bar();
        const std::size_t downbeat = first_downbeat(grid);
        grid.beats = every(2, static_cast<double>(downbeat % 2), grid);
        count_bars(grid, downbeat / 2, metre);
    });
}

void double_tempo(Scene& scene) {
    edit_grid(scene, [](BeatGrid& grid) {
        if (grid.tempo() > 400)
            throw Error("The tempo can be no faster");
        const std::size_t metre = grid.beats_per_bar();
        grid.beats = every(0.5, 0, grid);
        count_bars(grid, 2 * first_downbeat(grid), metre);
    });
}

void set_metre(Scene& scene, std::size_t beats_per_bar) {
    edit_grid(scene, [&](BeatGrid& grid) {
        count_bars(grid, first_downbeat(grid), std::max<std::size_t>(beats_per_bar, 1));
    });
}

void move_downbeats(Scene& scene, int beats) {
    edit_grid(scene, [&](BeatGrid& grid) {
        const auto metre = static_cast<std::ptrdiff_t>(grid.beats_per_bar());
        std::vector<std::ptrdiff_t> old(grid.downbeats.begin(), grid.downbeats.end());
        old.insert(old.begin(), static_cast<std::ptrdiff_t>(first_downbeat(grid)) - metre);
        old.push_back(old.back() + metre);
        grid.downbeats.clear();
        for (const std::ptrdiff_t downbeat : old)
            if (downbeat + beats >= 0 && downbeat + beats < std::ssize(grid.beats))
                grid.downbeats.push_back(downbeat + beats);
    });
}

void shift_half_a_beat(Scene& scene) {
    edit_grid(scene, [](BeatGrid& grid) {
        grid.beats = every(1, 0.5, grid);
        std::erase(grid.downbeats, grid.beats.size());
    });
}

void set_rhythm(Scene& scene, const Rhythm& rhythm) {
    scene.rhythm = {std::clamp(rhythm.swing, straight_swing, dotted_swing), rhythm.steady};
}

void set_click(Scene& scene, bool on) {
    set_metronome(scene, Role::click, on);
}

void set_count_in(Scene& scene, std::size_t bars) {
    scene.count_in_bars = std::clamp<std::size_t>(bars, 1, 2);
    set_metronome(scene, Role::count_in, bars > 0);
}

bool has_role(const Scene& scene, Role role) {
    return std::ranges::any_of(scene.sources, [&](const Source& source) { return source.mix.role == role; });
}

SharedClip clicks_at(std::vector<Tick> ticks, int rate, Seconds length) {
    const auto read = [ticks = std::move(ticks), rate](Frames start, std::size_t count) {
        Buffer sound(1, count);
        const Frames end = start + static_cast<Frames>(count);
        auto tick = std::ranges::lower_bound(ticks, duration_of(start, rate) - click_length, {}, &Tick::time);
        for (; tick != ticks.end() && frames_in(tick->time, rate) < end; ++tick) {
            const Frames first = frames_in(tick->time, rate);
            for (Frames i = std::max(first, start); i < std::min(first + frames_in(click_length, rate), end);
                 ++i) {
                const double age = duration_of(i - first, rate).value;
                sound[0][i - start] += static_cast<float>(
                    0.4 * std::exp(-160 * age) * std::sin(2 * pi * (tick->accented ? 1760 : 1320) * age));
            }
        }
        return sound;
    };
    return computed_clip(rate, 1, std::max<Frames>(frames_in(length, rate), 1), read);
}

std::vector<Tick> ticks_of(const BeatGrid& grid, const TimeMap& times) {
    std::vector<Tick> ticks;
    ticks.reserve(grid.beats.size());
    for (std::size_t b = 0; b < grid.beats.size(); ++b)
        ticks.push_back({{times.heard(grid.beats[b]).value}, std::ranges::binary_search(grid.downbeats, b)});
    return ticks;
}

Seconds snapped(Seconds time, const BeatGrid& grid, bool to_beat) {
    if (grid.empty())
        return time;
    const double beat = grid.beat_at(time);
    const auto remoteness = [&](std::size_t b) { return std::abs(static_cast<double>(b) - beat); };
    const auto last = static_cast<double>(grid.beats.size() - 1);
    const std::size_t nearest = to_beat || grid.downbeats.empty()
                                    ? static_cast<std::size_t>(std::clamp(std::round(beat), 0.0, last))
                                    : std::ranges::min(grid.downbeats, {}, remoteness);
    return beat > -0.5 && beat < last + 0.5 ? grid.beats[nearest] : time;
}

TimeRange section_at(const Scene& scene, Seconds time, int offset) {
    std::set<Seconds> edges{Seconds{0}};
    for (const Marker& marker : *scene.markers)
        if (marker.time < scene.duration())
            edges.insert(marker.time);
    std::vector<Seconds> starts(edges.begin(), edges.end());
    const auto here = std::ranges::upper_bound(starts, time + Seconds{0.001}) - starts.begin() - 1;
    const auto index = std::clamp<std::ptrdiff_t>(here + offset, 0, std::ssize(starts) - 1);
    starts.push_back(scene.duration());
    return {starts[index], starts[index + 1]};
}

std::optional<Key> heard_key(const Scene& scene) {
    const std::optional<Key>& key = scene.music().key;
    return key ? std::optional(key->transposed(static_cast<int>(std::lround(scene.pitch)))) : std::nullopt;
}

} // namespace acousma
