#include "tests/support/scenes.hpp"

#include "app/tasks/exporting.hpp"
#include "audio/core/samples.hpp"
#include "tests/support/files.hpp"

namespace acousma::test {

Source source_of(Buffer samples, Position position, int sample_rate) {
    Source source;
    source.play(Asset(clip_in_memory(std::move(samples), sample_rate)));
    source.mix.position = position;
    return source;
}

Asset another_stem(Buffer samples) {
    return {clip_in_memory(std::move(samples), rate),
            Recipe{Recipe::Step::stem, {}, std::to_string(new_id())}};
}

Scene opened_scene(const std::filesystem::path& file, const Progress& progress,
                   const Relocations& relocations) {
    Notices notices;
    return load_scene_file(file, notices, progress, relocations).scene;
}

Scene scene_of(std::vector<Source> sources) {
    Scene scene;
    scene.sources = std::move(sources);
    return scene;
}

std::shared_ptr<const Hrtf> kemar() {
    static const auto hrtf = std::make_shared<const Hrtf>(load_default_hrtf());
    return hrtf;
}

const Buffer& kemar_response(Degrees azimuth) {
    for (const Hrtf::Measurement& measurement : kemar()->measurements)
        if (dot(measurement.direction.unit(), Direction{azimuth}.unit()) > 0.99999)
            return measurement.response;
    throw std::runtime_error("KEMAR was not measured there");
}

Playback on_headphones() {
    return {.hrtf = kemar()};
}

Playback on_preset(std::string_view name, PanningLaw law) {
    return {preset_layout(name), law, false, kemar()};
}

Buffer rendered(const Scene& scene, const Playback& playback) {
    const Scratch scratch;
    export_mix(scene, playback, scratch / "out.wav");
    return samples_of(scratch / "out.wav");
}

Buffer pull(Player& player, std::size_t channels, std::size_t frames, std::size_t portion) {
    Buffer heard(channels, frames);
    std::vector<float> block;
    for (std::size_t done = 0; done < frames; done += portion) {
        block.resize(channels * std::min(portion, frames - done));
        player.process({}, block);
        deinterleave(block, heard, done);
        std::this_thread::sleep_for(
            std::chrono::duration<double>(static_cast<double>(portion) / player.rate() / 2));
    }
    return heard;
}

void settle(Player& player, std::size_t channels) {
    while (!player.settled())
        pull(player, channels, block_frames(player.rate()));
}

} // namespace acousma::test
