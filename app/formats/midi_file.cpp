#include "app/formats/midi_file.hpp"

#include "audio/core/checksum.hpp"

#include <algorithm>
#include <map>

namespace acousma {
namespace {

constexpr std::int64_t ticks_per_beat = 960;

using MidiEvents = std::multimap<std::int64_t, std::string>; // by tick

std::string big_endian(std::uint64_t number, std::size_t count) {
    std::string bytes = bytes_of_number(number, count);
    std::ranges::reverse(bytes);
    return bytes;
}

/// Seven bits a byte, with the top bit set in all but the last.
std::string variable_length(std::uint64_t number) {
    std::string bytes(1, static_cast<char>(number & 0x7F));
    while ((number >>= 7) > 0)
        bytes.insert(bytes.begin(), static_cast<char>(number | 0x80));
    return bytes;
}

std::string meta_event(char type, const std::string& content) {
    return std::string{'\xFF', type} + variable_length(content.size()) + content;
}

std::string track_chunk(const MidiEvents& events) {
    std::string content;
    for (std::int64_t now = 0; const auto& [tick, event] : events)
        content += variable_length(tick - std::exchange(now, tick)) + event;
    content += variable_length(0) + meta_event(0x2F, "");
    return "MTrk" + big_endian(content.size(), 4) + content;
}

/// The grid with beats put before it, so that it begins at time 0.
BeatGrid from_the_start(const BeatGrid& grid) {
    if (grid.empty())
        return {{{0}, {0.5}}, {0}};
    const double before = -grid.beat_at({0});
    const auto added = static_cast<std::size_t>(before < 0.05 ? 0 : std::max(std::round(before), 1.0));
    BeatGrid whole = grid;
    for (std::size_t b = added; b-- > 0;)
        whole.beats.insert(whole.beats.begin(),
                           grid.beats.front() * (static_cast<double>(b) / static_cast<double>(added)));
    whole.beats.front() = {};
    for (std::size_t& downbeat : whole.downbeats)
        downbeat += added;
    const std::size_t metre = grid.beats_per_bar();
    while (whole.downbeats.empty() || whole.downbeats.front() > 0) // the first bar may be an upbeat
        whole.downbeats.insert(
            whole.downbeats.begin(),
            whole.downbeats.empty() ? 0 : whole.downbeats.front() - std::min(whole.downbeats.front(), metre));
    return whole;
}

MidiEvents conductor_track(const BeatGrid& grid, std::size_t usual_metre, const std::optional<Key>& key) {
    MidiEvents events;
    if (key)
        events.emplace(0,
                       meta_event(0x59, {static_cast<char>(key->sharps()), static_cast<char>(key->minor)}));
    for (std::size_t bar = 0, metre = 0; bar < grid.downbeats.size(); ++bar) {
        const std::size_t length =
            bar + 1 < grid.downbeats.size() ? grid.downbeats[bar + 1] - grid.downbeats[bar] : usual_metre;
        if (std::exchange(metre, length) != length)
            events.emplace(
                grid.downbeats[bar] * ticks_per_beat,
                meta_event(0x58, {static_cast<char>(std::min<std::size_t>(length, 127)), 2, 24, 8}));
    }
    for (std::size_t b = 0; b + 1 < grid.beats.size(); ++b) {
        const auto microseconds = std::llround(1e6 * (grid.beats[b + 1] - grid.beats[b]).value);
        events.emplace(b * ticks_per_beat,
                       meta_event(0x51, big_endian(std::min(microseconds, 0xFFFFFFLL), 3)));
    }
    return events;
}

MidiEvents note_events(const NoteTrack& track, int channel, const BeatGrid& grid) {
    MidiEvents events{{0, meta_event(0x03, track.name)}};
    const Decibels loudest =
        track.notes.empty() ? Decibels() : std::ranges::max(track.notes, {}, &Note::level).level;
    for (std::int64_t now = 0; const Note& note : track.notes) {
        const auto number = static_cast<char>(std::clamp(note.number, 0, 127));
        // General MIDI's level goes with the square of the velocity.
        const auto velocity =
            static_cast<char>(std::max(110 * std::pow(10, (note.level - loudest).value / 40), 1.0));
        for (const auto& [time, status] : {std::pair{note.start, 0x90}, {note.end, 0x80}}) {
            now = std::max<std::int64_t>(now, std::llround(grid.beat_at(time) * ticks_per_beat));
            events.emplace(now, std::string{static_cast<char>(status | channel), number, velocity});
        }
    }
    return events;
}

} // namespace

std::string midi_bytes(std::span<const NoteTrack> tracks, const Music& music) {
    constexpr int drum_channel = 9;
    const BeatGrid grid = from_the_start(music.grid);
    std::string bytes = "MThd" + big_endian(6, 4) + big_endian(1, 2) + big_endian(tracks.size() + 1, 2) +
                        big_endian(ticks_per_beat, 2) +
                        track_chunk(conductor_track(grid, music.grid.beats_per_bar(), music.key));
    for (int channel = 0; const NoteTrack& track : tracks) {
        bytes += track_chunk(note_events(track, channel, grid));
        channel = (channel + (channel + 1 == drum_channel ? 2 : 1)) % 16;
    }
    return bytes;
}

} // namespace acousma
