#include "analysis/rhythm/music.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace acousma {
namespace {

std::string pitch_class_name(int semitones, bool flats) {
    constexpr std::array sharp{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
    constexpr std::array flat{"C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"};
    return (flats ? flat : sharp).at((semitones % 12 + 12) % 12);
}

} // namespace

int Key::sharps() const noexcept {
    const int fifths = (tonic + (minor ? 3 : 0)) * 7 % 12;
    return fifths > (minor ? 5 : 6) ? fifths - 12 : fifths;
}

std::string Key::name() const {
    return pitch_class_name(tonic, sharps() < 0) + (minor ? " minor" : " major");
}

std::optional<Key> Key::named(const std::string& name) {
    for (int semitones = 0; semitones < 12; ++semitones)
        for (const bool is_minor : {false, true})
            for (const bool flats : {false, true})
                if (name == pitch_class_name(semitones, flats) + (is_minor ? " minor" : " major"))
                    return Key{semitones, is_minor};
    return {};
}

std::string note_name(int note, const std::optional<Key>& key) {
    return pitch_class_name(note, key && key->sharps() < 0) + std::to_string(note / 12 - 1);
}

double BeatGrid::tempo() const {
    if (beats.size() < 2)
        return 0;
    const std::size_t span = std::min<std::size_t>(8, beats.size() - 1); // which evens out their jitter
    std::vector<Seconds> lengths;
    for (std::size_t b = span; b < beats.size(); ++b)
        lengths.push_back(beats[b] - beats[b - span]);
    std::ranges::sort(lengths);
    return 60 * static_cast<double>(span) / lengths[lengths.size() / 2].value;
}

std::size_t BeatGrid::beats_per_bar() const {
    std::map<std::size_t, std::size_t> bars{{4, 0}};
    for (std::size_t bar = 1; bar < downbeats.size(); ++bar)
        ++bars[downbeats[bar] - downbeats[bar - 1]];
    return std::ranges::max_element(bars, {}, [](const auto& entry) { return entry.second; })->first;
}

double BeatGrid::beat_at(Seconds time) const noexcept {
    const auto next = std::upper_bound(beats.begin() + 1, beats.end() - 1, time);
    return static_cast<double>(next - beats.begin() - 1) + (time - next[-1]) / (*next - next[-1]);
}

Seconds BeatGrid::time_of(double beat) const noexcept {
    const double whole = std::clamp(std::floor(beat), 0.0, static_cast<double>(beats.size() - 2));
    const auto b = static_cast<std::size_t>(whole);
    return beats[b] + (beats[b + 1] - beats[b]) * (beat - whole);
}

} // namespace acousma
