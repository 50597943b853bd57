#include "app/engine/feed.hpp"

#include "analysis/notes/tremolo.hpp"
#include "analysis/notes/vibrato.hpp"
#include "analysis/separation/progressive_stems.hpp"
#include "app/scene/practising.hpp"
#include "audio/core/samples.hpp"
#include "spatial/geometry/stereo.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {
namespace {

/// The vibrato, tremolo and place of `sound`, which is that of one source or the sum of several.
Traits traits_of(const SharedClip& sound, std::optional<Degrees> origin) {
    return {vibrato_of(sound),
            [sound, origin] {
                if (!origin) // an entity may be slow to read all over, but its place is known
                    return main_axis(*sound);
                const auto [left, right] = pan_gains(*origin);
                return std::atan2(right, left);
            },
            tremolo_of(sound)};
}

class DelayedClip : public Clip {
public:
    DelayedClip(SharedClip sound, Frames delay)
        : Clip(sound->rate(), sound->channels(), sound->frames() + delay), sound_(std::move(sound)),
          delay_(delay) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        copy_frames(sound_->read(start - delay_, count), 0, out, offset, count);
    }

    SharedClip sound_;
    Frames delay_;
};

/// How many frames of silence before a sound have it begin `phase` after a frame of the output, as nearly as
/// can be. There are enough for the resampler to ring ahead in. `ratio` is the output's rate over the
/// sound's.
Frames silence_for_phase(double phase, double ratio) {
    constexpr Frames least = 256;
    constexpr Frames choices = 640; // the usual rates have a common frame more often than this
    const auto error = [&](Frames silence) {
        return std::abs(std::remainder(phase - static_cast<double>(silence) * ratio, 1.0));
    };
    Frames best = least;
    for (Frames silence = least; silence < least + choices; ++silence)
        best = error(silence) < error(best) - 1e-9 ? silence : best;
    return best;
}

/// As it is heard. Music without a pulse is counted at 120 beats a minute.
Seconds heard_beat(const Scene& scene) {
    const double tempo = scene.music().grid.tempo();
    return {(tempo > 0 ? 60 / tempo : 0.5) * scene.stretch};
}

Frames frames_of_bars(std::size_t bars, const Scene& scene, int rate) {
    return frames_in(heard_beat(scene) * static_cast<double>(bars * scene.music().grid.beats_per_bar()),
                     rate);
}

/// It ends where the music begins.
SharedClip count_in_of(const Scene& scene, int rate) {
    const std::size_t metre = scene.music().grid.beats_per_bar();
    std::vector<Tick> ticks;
    ticks.reserve(scene.count_in_bars * metre);
    for (std::size_t beat = 0; beat < scene.count_in_bars * metre; ++beat)
        ticks.push_back({heard_beat(scene) * static_cast<double>(beat), beat % metre == 0});
    return clicks_at(ticks, rate, duration_of(frames_of_bars(scene.count_in_bars, scene, rate), rate));
}

/// Sources that are read as one, from frame `position` of heard time on. Their clips are those of `played`.
/// Their vibrato and tremolo are measured in those of `studied`, which are read further ahead.
class SourceGroup {
public:
    SourceGroup(const Scene& scene, std::vector<std::size_t> members, int rate, Frames position,
                std::optional<double> phase, const ClipSubstitute& played, const ClipSubstitute& studied)
        : members_(std::move(members)) {
        const Source& first = scene.sources[members_.front()];
        const TimeMap times = scene.time_map();
        if (first.is_metronome()) {
            const auto ticks =
                first.mix.role == Role::click ? ticks_of(scene.music().grid, times) : std::vector<Tick>();
            flow_ = [clicks = clicks_at(ticks, rate, {times.heard(scene.duration()).value}),
                     position](Buffer& out) mutable {
                const Buffer mono =
                    clicks->read(std::exchange(position, position + std::ssize(out[0])), out.frames());
                for (std::size_t c = 0; c < out.channels(); ++c)
                    std::ranges::copy(mono[0], out[c].begin());
            };
            return;
        }
        Frames entry = times.frame_at(first.start(), rate);

        std::vector<SharedClip> sounds;
        std::vector<SharedClip> studies;
        for (const std::size_t s : members_) {
            sounds.push_back(audio_of(*scene.sources[s].regions, played));
            studies.push_back(audio_of(*scene.sources[s].regions, studied));
        }
        if (phase && first.rate() != rate && times == TimeMap() && scene.transform_of(first) == Transform()) {
            const double ratio = static_cast<double>(rate) / first.rate();
            const Frames silence = silence_for_phase(*phase, ratio);
            sounds.front() = std::make_shared<DelayedClip>(sounds.front(), silence);
            entry += std::llround(*phase - static_cast<double>(silence) * ratio);
        }
        silence_ = std::max<Frames>(entry - position, 0);
        Traits traits = traits_of(sum_of(studies), first.origin.azimuth);
        if (sounds.size() > 1)
            traits.axis = [] { return 0.0; };
        const SharedClip sound = sounds.size() > 1 ? side_by_side(sounds) : sounds.front();
        const Frames start = position + silence_ - entry;
        flow_ = times.is_even()
                    ? transformed(sound, rate, start, scene.transform_of(first), times.stretch(), traits)
                    : retimed(sound, rate, start, scene.transform_of(first),
                              retiming_of(times).from(first.start()), traits);
    }

    void read(std::vector<Buffer>& inputs) {
        Buffer& first = inputs[members_.front()];
        if (members_.size() == 1 && silence_ == 0)
            return flow_(first);
        const Frames silent = std::min(silence_, static_cast<Frames>(first.frames()));
        silence_ -= silent;
        Buffer sound(members_.size() * first.channels(), first.frames() - silent);
        if (sound.frames() > 0)
            flow_(sound);
        for (std::size_t c = 0; c < sound.channels(); ++c) {
            const auto out = inputs[members_[c / first.channels()]][c % first.channels()];
            std::ranges::copy(sound[c], std::fill_n(out.begin(), silent, 0.0F));
        }
    }

private:
    std::vector<std::size_t> members_;
    Frames silence_ = 0; // still to come before the sound enters
    Flow flow_;
};

class ClipFeed : public Feed {
public:
    ClipFeed(Scene scene, int rate, const FeedPlace& start, std::optional<TimeRange> loop,
             const LoopDrill& drill, Unfinished unfinished, std::optional<double> phase)
        : scene_(std::move(scene)), own_times_(scene_.time_map()), rate_(rate), loop_(loop), drill_(drill),
          phase_(phase), waits_(unfinished == Unfinished::wait) {
        begin_round(loop ? start.round : 0);
        move_to(converted(start.position, own_times_, scene_.time_map()), start.wait);
    }

    Frames position() const override { return converted(position_, scene_.time_map(), own_times_); }
    FeedPlace place() const override { return {position(), wait_, round_}; }

    bool outdated() const override { return ready_.outdated(); }

    bool read(std::vector<Buffer>& inputs) override {
        if (inputs.empty())
            return false;
        const auto block = static_cast<Frames>(inputs.front().frames());
        read_on(inputs);
        const TimeMap times = scene_.time_map();
        if (loop_ && wait_ == 0 && position_ >= times.frame_at(loop_->end, rate_)) {
            // The end fades into what leads up to the start, and the loop keeps its exact length.
            const Frames overshoot = std::min(position_ - times.frame_at(loop_->end, rate_), block);
            std::vector<Buffer> lead_in = inputs;
            begin_round(round_ + 1);
            const Frames start = scene_.time_map().frame_at(loop_->start, rate_);
            if (drill_.gap_bars > 0)
                move_to(start, frames_of_bars(drill_.gap_bars, scene_, rate_) + block - overshoot);
            else
                move_to(std::max<Frames>(0, start + overshoot - block), 0);
            read_on(lead_in);
            for (std::size_t s = 0; s < inputs.size(); ++s)
                for (std::size_t c = 0; c < inputs[s].channels(); ++c) {
                    apply_ramp(1, 0, inputs[s][c]);
                    add_ramped(lead_in[s][c], 0, 1, inputs[s][c]);
                }
        }
        return true;
    }

private:
    Frames converted(Frames position, const TimeMap& from, const TimeMap& to) const {
        return from == to ? position : to.frame_at(from.time_of(position, rate_), rate_);
    }

    void begin_round(std::size_t round) {
        round_ = round;
        scene_.stretch = drill_.stretch_in(round, own_times_.stretch());
    }

    /// After a wait, the sound fades in over the whole block before the one in which it is due.
    void move_to(Frames position, Frames wait) {
        const auto block = static_cast<Frames>(block_frames(rate_));
        position_ = position;
        wait_ = wait;
        lead_ = std::min(wait, wait % block + block);
        count_in_ = wait > 0 ? count_in_of(scene_, rate_) : nullptr;
        groups_.clear();
        ready_ = {};
        ReadyStems ahead; // so that reading ahead does not settle the level of what is played later
        const auto from = [this](ReadyStems& stems) -> ClipSubstitute {
            return [this, &stems](const SharedClip& clip) { return waits_ ? clip : stems.instead_of(clip); };
        };
        for (std::vector<std::size_t>& members : source_groups(scene_))
            groups_.emplace_back(scene_, std::move(members), rate_, position - lead_, phase_, from(ready_),
                                 from(ahead));
    }

    void read_on(std::vector<Buffer>& inputs) {
        const auto block = static_cast<Frames>(inputs.front().frames());
        if (wait_ > lead_)
            std::ranges::for_each(inputs, &Buffer::silence);
        else
            for (SourceGroup& group : groups_)
                group.read(inputs);
        for (std::size_t s = 0; s < inputs.size() && wait_ > 0; ++s)
            for (std::size_t c = 0; c < inputs[s].channels(); ++c)
                if (scene_.sources[s].mix.role == Role::count_in)
                    std::ranges::copy(count_in_->read(count_in_->frames() - wait_, block)[0],
                                      inputs[s][c].begin());
                else if (wait_ == lead_ && wait_ >= block)
                    apply_ramp(0, 1, inputs[s][c]);
        const Frames waited = std::min(wait_, block);
        wait_ -= waited;
        position_ += block - waited;
    }

    Scene scene_; // with the stretch of this round
    TimeMap own_times_;
    int rate_;
    std::optional<TimeRange> loop_;
    LoopDrill drill_;
    std::optional<double> phase_;
    bool waits_;
    ReadyStems ready_;
    Frames position_ = 0; // at the stretch of this round
    Frames wait_ = 0;
    Frames lead_ = 0; // the end of the wait, in which the groups are read already
    std::size_t round_ = 0;
    SharedClip count_in_;
    std::vector<SourceGroup> groups_;
};

} // namespace

std::vector<std::vector<std::size_t>> source_groups(const Scene& scene) {
    const auto shifts_phase = [&](const Source& source) {
        return source.is_entity() && source.channels() == 2 && !source.is_metronome() &&
               (scene.time_map() != TimeMap() || scene.transform_of(source).pitch != 0);
    };
    std::vector<std::vector<std::size_t>> groups;
    for (std::size_t s = 0; s < scene.sources.size(); ++s) {
        if (scene.sources[s].input && scene.sources[s].regions->empty())
            continue;
        const auto alike = std::ranges::find_if(groups, [&, &b = scene.sources[s]](const auto& members) {
            const Source& a = scene.sources[members.front()];
            return shifts_phase(a) && shifts_phase(b) && a.start() == b.start() &&
                   scene.transform_of(a) == scene.transform_of(b) && a.rate() == b.rate();
        });
        (alike != groups.end() ? *alike : groups.emplace_back()).push_back(s);
    }
    return groups;
}

Join join_after(const Scene& scene, int rate, double phase) {
    const double end = scene.time_map().heard(scene.duration()).value * rate + phase;
    return {std::llround(end), end - std::round(end)};
}

SourceBlock blank_block(const Scene& scene, std::size_t frames) {
    SourceBlock block;
    for (const Source& source : scene.sources)
        block.inputs.emplace_back(source.channels(), frames);
    return block;
}

std::unique_ptr<Feed> feed_from_clips(const Scene& scene, int rate, Frames start,
                                      std::optional<TimeRange> loop, Unfinished unfinished,
                                      std::optional<double> phase) {
    return std::make_unique<ClipFeed>(scene, rate, FeedPlace{start}, loop, LoopDrill(), unfinished, phase);
}

std::unique_ptr<Feed> feed_to_play(const Scene& scene, int rate, const FeedPlace& start,
                                   std::optional<TimeRange> loop, const LoopDrill& drill,
                                   std::optional<double> phase) {
    return std::make_unique<ClipFeed>(scene, rate, start, loop, drill, Unfinished::play_what_is_ready, phase);
}

Frames count_in_frames(const Scene& scene, int rate) {
    return has_role(scene, Role::count_in) ? frames_of_bars(scene.count_in_bars, scene, rate) : 0;
}

Retiming retiming_of(const TimeMap& times) {
    return {[times](Seconds time) { return Seconds{times.heard(time).value}; },
            [times](Seconds time) { return times.scene_time({time.value}); }, times.stretch()};
}

} // namespace acousma
