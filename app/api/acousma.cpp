#include "app/api/acousma.hpp"

#include "app/formats/layout_file.hpp"
#include "app/scene/source_operations.hpp"
#include "app/tasks/exporting.hpp"
#include "app/tasks/model_choice.hpp"
#include "app/tasks/opening.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

void require_finite(std::initializer_list<double> values) {
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
        throw Error("a position or a gain must be a finite number");
}

} // namespace

struct Remix::State {
    std::filesystem::path file;
    Notices notices;
    SceneFile content;

    Scene& scene() { return content.scene; }
    const Source& source(std::size_t index) const { return content.scene.sources.at(index); }
};

Remix::Remix(const std::filesystem::path& file) : state_(std::make_unique<State>()) {
    state_->file = file;
    if (is_scene_file(file))
        state_->content = load_scene_file(file, state_->notices);
    else
        state_->scene().sources = {source_playing(file.stem().string(), open_asset(file, state_->notices))};
    state_->content.separated.reset(); // a saved remix is the user's, which `separate` must not replace
}

Remix::Remix(Remix&&) noexcept = default;
Remix& Remix::operator=(Remix&&) noexcept = default;
Remix::~Remix() = default;

void Remix::separate(const std::string& model, const OnProgress& on_progress) {
    if (is_scene_file(state_->file))
        return;
    const Progress progress(on_progress);
    Opened opened = open_file(state_->file, back_ends_for({model}), progress.part(0, 0.1), {.folds = true});
    finish_separating(opened, progress.part(0.1, 1));
    state_->scene() = opened.scene;
    state_->notices = opened.notices;
}

const std::vector<std::string>& Remix::notices() const {
    return state_->notices;
}

std::size_t Remix::size() const {
    return state_->scene().sources.size();
}

std::string Remix::name(std::size_t source) const {
    return state_->source(source).name;
}

std::string Remix::part(std::size_t source) const {
    return word_for(state_->source(source).part);
}

double Remix::azimuth(std::size_t source) const {
    return state_->source(source).mix.position.azimuth.value;
}

int Remix::rate(std::size_t source) const {
    return state_->source(source).rate();
}

std::size_t Remix::channels(std::size_t source) const {
    return state_->source(source).channels();
}

std::int64_t Remix::frames(std::size_t source) const {
    return state_->source(source).audio()->frames();
}

std::vector<float> Remix::read(std::size_t source, std::int64_t first, std::size_t count) const {
    std::vector<float> samples(count * channels(source));
    interleave(state_->source(source).audio()->read(first, count), 0, samples);
    return samples;
}

void Remix::place(std::size_t source, double azimuth, double elevation, double distance) {
    require_finite({azimuth, elevation, distance});
    const SourceId id = state_->source(source).id;
    move_sources(state_->scene(), id, {{azimuth}, {elevation}, {distance}}, {}, std::array{id});
}

void Remix::set_gain(std::size_t source, double decibels) {
    require_finite({decibels});
    set_control(state_->scene(), state_->source(source).id, control_of(Automated::gain), decibels);
}

void Remix::set_mute(std::size_t source, bool mute) {
    acousma::set_mute(state_->scene(), std::array{state_->source(source).id}, mute);
}

void Remix::render(const std::filesystem::path& file, const std::string& layout,
                   const OnProgress& on_progress) const {
    refuse_to_overwrite(state_->file, file);
    Playback playback{.ambisonic_order = ambisonic_order_named(layout)};
    if (playback.ambisonic_order == 0)
        playback.layout = layout_named(layout);
    if (playback.needs_head())
        playback.hrtf = hrtf_named("");
    export_mix(state_->scene(), playback, file, {}, Progress(on_progress));
}

void Remix::save(const std::filesystem::path& file) {
    if (!is_scene_file(file))
        throw Error(file, "the name of a scene ends in .json");
    use_stored_files(state_->scene(), save_scene(state_->content, file));
}

} // namespace acousma
