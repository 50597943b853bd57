#include "app/formats/music_file.hpp"

#include "app/scene/scene.hpp"

namespace acousma {

std::optional<Music> read_music(JsonReader& json) {
    constexpr Seconds shortest_beat{0.01};
    if (!json.has("beats"))
        return {};
    Music music;
    BeatGrid& grid = music.grid;
    for (const double time : json.numbers("beats", 0, latest_time.value, most_beats)) {
        if (!grid.empty() && Seconds{time} < grid.beats.back() + shortest_beat)
            json.fail("beats", "must be in order, and at least 0.01 s apart");
        grid.beats.push_back({time});
    }
    if (grid.beats.size() == 1)
        json.fail("beats", "must have at least two times, or none");
    for (const double time : json.numbers("downbeats", 0, latest_time.value, most_beats))
        if (!grid.empty())
            grid.downbeats.push_back(
                std::clamp<std::int64_t>(std::llround(grid.beat_at({time})), 0, std::ssize(grid.beats) - 1));
    std::ranges::sort(grid.downbeats);
    grid.downbeats.erase(std::unique(grid.downbeats.begin(), grid.downbeats.end()), grid.downbeats.end());
    if (const auto name = json.text("key")) {
        music.key = Key::named(*name);
        if (!music.key)
            json.fail("key", R"(must be like "F# minor" or "Bb major")");
    }
    return music;
}

void write_music(JsonWriter& json, const Music& music) {
    std::vector<double> beats;
    beats.reserve(music.grid.beats.size());
    for (const Seconds time : music.grid.beats)
        beats.push_back(std::round(time.value * 1e5) / 1e5);
    std::vector<double> downbeats;
    downbeats.reserve(music.grid.downbeats.size());
    for (const std::size_t beat : music.grid.downbeats)
        downbeats.push_back(beats[beat]);
    json.numbers("beats", beats).numbers("downbeats", downbeats);
    music.key ? json.text("key", music.key->name()) : json.null("key");
}

std::string music_text(const Music& music) {
    JsonWriter json;
    music.grid.empty() ? json.null("tempo") : json.number("tempo", std::round(music.grid.tempo() * 10) / 10);
    write_music(json, music);
    return json.str();
}

} // namespace acousma
