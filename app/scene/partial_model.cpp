#include "app/scene/partial_model.hpp"

#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/computed_clip.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/partials/synthesis.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>
#include <random>

namespace acousma {
namespace {

std::vector<Track> tracks_of(std::vector<Partial> partials) {
    std::vector<Track> tracks;
    for (Partial& partial : partials) {
        for (std::size_t i = 1; i < partial.size(); ++i) {
            const Breakpoint& last = partial[i - 1];
            const double expected =
                last.phase + pi * (last.hz + partial[i].hz) * (partial[i].time - last.time);
            partial[i].phase = expected + std::remainder(partial[i].phase - expected, 2 * pi);
        }
        if (partial.size() >= 2)
            tracks.push_back({std::move(partial)});
    }
    return tracks;
}

/// `count` frames in mono, from frame `start` of the tracks' own time.
Buffer synthesise(std::span<const Track> tracks, int rate, Frames start, std::size_t count) {
    const TimeRange times{duration_of(start, rate), duration_of(start + static_cast<Frames>(count), rate)};
    Partials sounding;
    for (const Track& track : tracks)
        if (track.range().start < times.end && track.range().end > times.start)
            sounding.tracks.push_back(track.during(times));
    return synthesise(sounding, rate, start, count);
}

/// What a model adds to its recording, and what it takes away: its tracks and the analysed ones, less those
/// that are in both.
std::pair<std::vector<Track>, std::vector<Track>> changes_in(const PartialModel& model) {
    std::map<const Partial*, const Track*> analysed;
    if (model.amends_recording)
        for (const Track& track : model.analysis->tracks)
            analysed[&*track.shape] = &track;
    std::vector<Track> added;
    for (const Track& track : model.tracks)
        if (track.gain != Decibels{0} || track.cents != 0 || track.delay != Seconds{0} ||
            analysed.erase(&*track.shape) == 0)
            added.push_back(track);
    std::vector<Track> removed;
    for (const Track& track : model.analysis->tracks)
        if (analysed.contains(&*track.shape))
            removed.push_back(track);
    return {std::move(added), std::move(removed)};
}

} // namespace

Breakpoint Track::operator[](std::size_t index) const noexcept {
    const Breakpoint& point = (*shape)[index];
    const double ratio = std::exp2(cents / 1200);
    return {point.time + delay.value, point.hz * ratio, point.amplitude * amplitude(gain),
            point.phase * ratio};
}

Partial Track::during(TimeRange times) const {
    const auto first_after = [&](Seconds time) -> std::size_t {
        return std::ranges::upper_bound(*shape, (time - delay).value, {}, &Breakpoint::time) - shape->begin();
    };
    Partial points;
    const std::size_t end = std::min(first_after(times.end) + 1, size());
    for (std::size_t i = std::max<std::size_t>(first_after(times.start), 1) - 1; i < end; ++i)
        points.push_back((*this)[i]);
    return points;
}

PartialModel model_of(const Clip& sound, Seconds start, const Progress& progress) {
    const int rate = sound.rate();
    const Frames length = std::min(sound.frames(), frames_in(PartialAnalysis::longest, rate));
    const Frames first = std::clamp<Frames>(frames_in(start, rate), 0, sound.frames() - length);
    Buffer mono = mono_of(sound, first, length);
    Partials found = analyse_partials(mono[0], rate, {}, progress);
    Buffer noise = residual_of(mono[0], found);

    std::vector<float> gains;
    const Buffer recorded = sound.read(first, length);
    gains.reserve(recorded.channels());
    for (std::size_t c = 0; c < recorded.channels(); ++c)
        gains.push_back(
            static_cast<float>(std::inner_product(mono[0].begin(), mono[0].end(), recorded[c].begin(), 0.0) /
                               (energy(mono[0]) + 1e-20)));

    const auto analysis = std::make_shared<const PartialAnalysis>(
        PartialAnalysis{rate, duration_of(first, rate), std::move(mono), std::move(noise), gains,
                        tracks_of(std::move(found.tracks))});
    return {analysis, analysis->tracks, true};
}

PartialModel model_of(Partials partials) {
    const int rate = partials.rate > 0 ? partials.rate : 44100;
    prepare_to_play(partials);
    const Seconds length = partials.duration();
    if (partials.tracks.empty() || length <= Seconds{0} || length > Seconds{1200})
        throw Error("the window shows files that have partials, and last up to 20 minutes");
    Buffer sound = synthesise(partials, rate, 0, frames_in(length, rate) + 1);
    const auto analysis = std::make_shared<const PartialAnalysis>(
        PartialAnalysis{.rate = rate,
                        .sound = std::move(sound),
                        .noise = Buffer(1, 0),
                        .tracks = tracks_of(std::move(partials.tracks))});
    return {analysis, analysis->tracks, false};
}

Asset asset_of(PartialModel model) {
    const auto kept = std::make_shared<const PartialModel>(std::move(model));
    const PartialAnalysis& analysis = *kept->analysis;
    const Frames first = frames_in(analysis.start, analysis.rate);
    auto frames = static_cast<Frames>(analysis.sound.frames());
    if (!kept->amends_recording) // it grows for a track that has been delayed
        for (const Track& track : kept->tracks)
            frames = std::max(frames, frames_in(track.range().end, analysis.rate));

    const auto compute = [&analysis, kept, first, changes = changes_in(*kept)](Frames start,
                                                                               std::size_t count) {
        Buffer mono = synthesise(changes.first, analysis.rate, start - first, count);
        add_scaled(synthesise(changes.second, analysis.rate, start - first, count)[0], -1, mono[0]);
        Buffer placed(analysis.channel_gains.size(), count);
        for (std::size_t c = 0; c < placed.channels(); ++c)
            add_scaled(mono[0], analysis.channel_gains[c], placed[c]);
        return placed;
    };
    // Hashing every breakpoint at each step of a drag would be slow, so no two models count as the same.
    std::random_device random;
    return {computed_clip(analysis.rate, analysis.channel_gains.size(), first + frames, compute),
            Recipe{Recipe::Step::partials,
                   {},
                   fmt::format("{} {} {} {}", random(), random(), random(), random()),
                   kept}};
}

SharedClip audio_of(const PartialAnalysis& analysis, std::vector<Track> tracks) {
    return computed_clip(analysis.rate, 1, static_cast<Frames>(analysis.sound.frames()),
                         [rate = analysis.rate, tracks = std::move(tracks)](Frames start, std::size_t count) {
                             return synthesise(tracks, rate, start, count);
                         });
}

Partials partials_of(const PartialAnalysis& analysis, std::span<const Track> tracks) {
    Partials partials{{}, true, analysis.rate, analysis.length()};
    for (const Track& track : tracks) {
        Partial& partial = partials.tracks.emplace_back(track.during({-latest_time, latest_time}));
        for (Breakpoint& point : partial) // files hold phases as 32-bit floats
            point.phase = std::remainder(point.phase, 2 * pi);
    }
    return partials;
}

} // namespace acousma
