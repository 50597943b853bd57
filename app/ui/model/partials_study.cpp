#include "app/ui/model/partials_study.hpp"

#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/spool.hpp"
#include "audio/partials/partials_file.hpp"
#include "audio/partials/synthesis.hpp"

#include <numeric>

namespace acousma {

PartialsStudy::PartialsStudy(const Source& source, Seconds start, const Progress& progress)
    : source_(source) {
    const SharedClip clip = source.audio();
    const Seconds length = std::min(clip->duration(), longest);
    start_ = std::clamp(start - source.start, Seconds{0}, clip->duration() - length);
    sound_ = mono_of(*clip, frames_in(start_, clip->rate()), frames_in(length, clip->rate()));
    versions_ = {std::make_shared<Partials>(analyse_partials(sound_[0], clip->rate(), {}, progress))};
    go_to(0);
}

PartialsStudy::PartialsStudy(const std::filesystem::path& file) {
    Partials read = load_partials(file);
    read.rate = read.rate > 0 ? read.rate : 44100;
    prepare_to_play(read);
    read.length = read.duration();
    if (read.tracks.empty() || read.length <= Seconds{0} || read.length > Seconds{1200})
        throw Error(file, "the window shows files that have partials, and last up to 20 minutes");
    source_.name = file.stem().string();
    sound_ = synthesise(read, read.rate, 0, frames_in(read.length, read.rate) + 1);
    versions_ = {std::make_shared<Partials>(std::move(read))};
    go_to(0);
}

Partials PartialsStudy::chosen() const {
    Partials some = partials();
    some.tracks.clear();
    for (std::size_t i = 0; i < selected.size(); ++i)
        if (selected[i])
            some.tracks.push_back(partials().tracks[i]);
    return some.tracks.empty() ? partials() : some;
}

void PartialsStudy::remove() {
    edit([](Partial& partial) { partial.clear(); });
}

void PartialsStudy::shift(Seconds change) {
    edit([&](Partial& partial) {
        const double by = std::max(change.value, -partial.front().time);
        for (Breakpoint& point : partial)
            point.time += by;
    });
}

void PartialsStudy::transpose(double semitones) {
    edit([ratio = std::exp2(semitones / 12)](Partial& partial) {
        for (Breakpoint& point : partial)
            point.hz *= ratio;
        integrate_phase(partial);
    });
}

void PartialsStudy::fade(double first_gain, double last_gain) {
    const Partials some = chosen();
    double first = INFINITY;
    double last = 0;
    for (const Partial& partial : some.tracks) {
        first = std::min(first, partial.front().time);
        last = std::max(last, partial.back().time);
    }
    edit([&, span = std::max(last - first, 1e-6)](Partial& partial) {
        for (Breakpoint& point : partial)
            point.amplitude *= std::lerp(first_gain, last_gain, (point.time - first) / span);
    });
}

void PartialsStudy::edit(const std::function<void(Partial&)>& change) {
    if (std::ranges::count(selected, true) == 0)
        return;
    Partials next = partials();
    for (std::size_t i = 0; i < selected.size(); ++i)
        if (selected[i])
            change(next.tracks[i]);
    std::erase_if(next.tracks, [](const Partial& partial) { return partial.empty(); });
    versions_.resize(now_ + 1);
    versions_.push_back(std::make_shared<Partials>(std::move(next)));
    go_to(now_ + 1);
}

void PartialsStudy::go_to(std::size_t version) {
    now_ = version;
    if (selected.size() != partials().tracks.size())
        selected.assign(partials().tracks.size(), false);
}

Buffer PartialsStudy::sound_of(const Partials& some) const {
    return synthesise(some, some.rate, 0, sound_.frames());
}

SharedClip PartialsStudy::audition() const {
    Buffer heard =
        listening == to_partials ? Buffer(1, sound_.frames()) : residual_of(sound_[0], *versions_.front());
    if (listening != to_noise)
        add_scaled(sound_of(chosen())[0], 1, heard[0]);
    return clip_in_memory(std::move(heard), partials().rate);
}

Source PartialsStudy::edited_source() const {
    Source edited = source_;
    edited.file.clear();
    Buffer change = sound_of(partials());
    if (source_.parts.empty()) {
        edited.parts = {clip_in_memory(std::move(change), partials().rate)};
        return edited;
    }
    add_scaled(sound_of(*versions_.front())[0], -1, change[0]);
    const SharedClip clip = source_.audio();
    const Frames first = frames_in(start_, clip->rate());
    const Buffer recorded = clip->read(first, sound_.frames());
    Buffer placed(clip->channels(), sound_.frames());
    for (std::size_t c = 0; c < placed.channels(); ++c) {
        const double share =
            std::inner_product(sound_[0].begin(), sound_[0].end(), recorded[c].begin(), 0.0) /
            (energy(sound_[0]) + 1e-20);
        add_scaled(change[0], static_cast<float>(share), placed[c]);
    }
    Spool added(clip->rate(), clip->channels());
    for (const Buffer silence(clip->channels(), 1 << 16); added.frames() < first;)
        added.append(silence, std::min<std::size_t>(silence.frames(), first - added.frames()));
    added.append(placed, placed.frames());
    edited.parts.push_back(added.clip());
    return edited;
}

} // namespace acousma
