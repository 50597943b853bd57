#include "app/engine/feed.hpp"

#include "analysis/notes/tremolo.hpp"
#include "analysis/notes/vibrato.hpp"
#include "analysis/separation/progressive_stems.hpp"
#include "audio/core/samples.hpp"
#include "spatial/geometry/stereo.hpp"

namespace acousma {
namespace {

Traits traits_of(const Source& source) {
    return {vibrato_of(source.audio()),
            [source] {
                if (!source.origin) // an entity may be slow to read all over, but its place is known
                    return main_axis(*source.audio());
                const auto [left, right] = pan_gains(*source.origin);
                return std::atan2(right, left);
            },
            tremolo_of(source.audio())};
}

Scene with_ready_stems(Scene scene, ReadyStems& ready) {
    for (Source& source : scene.sources)
        for (SharedClip& part : source.parts)
            part = ready.instead_of(part);
    return scene;
}

/// Sources that are read as one, from frame `position` of the scene on. Their vibrato and tremolo are
/// measured in `studied`, which is the same scene, and is read further ahead.
class Strand {
public:
    Strand(const Scene& scene, const Scene& studied, std::vector<std::size_t> members, int rate,
           Frames position)
        : members_(std::move(members)) {
        const Source& first = scene.sources[members_.front()];
        const Frames entry = frames_in(first.start * scene.stretch, rate);
        silence_ = std::max<Frames>(entry - position, 0);
        std::vector<SharedClip> sounds;
        std::vector<SharedClip> studies;
        for (const std::size_t s : members_) {
            sounds.push_back(scene.sources[s].audio());
            studies.push_back(studied.sources[s].audio());
        }
        const bool alone = sounds.size() == 1;
        flow_ = transformed(
            alone ? sounds.front() : side_by_side(sounds), rate, position + silence_ - entry,
            scene.transform_of(first), scene.stretch,
            alone ? traits_of(studied.sources[members_.front()])
                  : Traits{vibrato_of(sum_of(studies)), [] { return 0.0; }, tremolo_of(sum_of(studies))});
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
    Frames silence_; // still to come before the sound enters
    Flow flow_;
};

class ClipFeed : public Feed {
public:
    ClipFeed(Scene scene, int rate, Frames start, std::optional<Loop> loop, Unfinished unfinished)
        : scene_(std::move(scene)), rate_(rate), loop_(loop), waits_(unfinished == Unfinished::wait) {
        move_to(start);
    }

    Frames position() const override { return position_; }

    bool outdated() const override { return ready_.outdated(); }

    bool read(std::vector<Buffer>& inputs) override {
        if (inputs.empty())
            return false;
        const auto block = static_cast<Frames>(inputs.front().frames());
        read_on(inputs);
        if (loop_ && position_ >= frames_in(loop_->end, rate_)) {
            // The end fades into what leads up to the start, and the loop keeps its exact length.
            const Frames overshoot = std::min(position_ - frames_in(loop_->end, rate_), block);
            std::vector<Buffer> lead_in = inputs;
            move_to(std::max<Frames>(0, frames_in(loop_->start, rate_) + overshoot - block));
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
    void move_to(Frames position) {
        position_ = position;
        strands_.clear();
        ready_ = {};
        ReadyStems ahead; // so that reading ahead does not settle the level of what is played later
        const Scene played = waits_ ? scene_ : with_ready_stems(scene_, ready_);
        const Scene studied = waits_ ? scene_ : with_ready_stems(scene_, ahead);
        for (std::vector<std::size_t>& members : strands_of(scene_))
            strands_.emplace_back(played, studied, std::move(members), rate_, position);
    }

    void read_on(std::vector<Buffer>& inputs) {
        for (Strand& strand : strands_)
            strand.read(inputs);
        position_ += static_cast<Frames>(inputs.front().frames());
    }

    Scene scene_;
    int rate_;
    std::optional<Loop> loop_;
    bool waits_;
    ReadyStems ready_;
    Frames position_ = 0;
    std::vector<Strand> strands_;
};

} // namespace

std::vector<std::vector<std::size_t>> strands_of(const Scene& scene) {
    const auto shifts_phase = [&](const Source& source) {
        return source.origin && source.channels() == 2 &&
               (scene.stretch != 1 || scene.transform_of(source).pitch != 0);
    };
    std::vector<std::vector<std::size_t>> strands;
    for (std::size_t s = 0; s < scene.sources.size(); ++s) {
        const auto alike = std::ranges::find_if(strands, [&, &b = scene.sources[s]](const auto& members) {
            const Source& a = scene.sources[members.front()];
            return shifts_phase(a) && shifts_phase(b) && a.start == b.start &&
                   scene.transform_of(a) == scene.transform_of(b) &&
                   a.parts.front()->rate() == b.parts.front()->rate();
        });
        (alike != strands.end() ? *alike : strands.emplace_back()).push_back(s);
    }
    return strands;
}

SourceBlock blank_block(const Scene& scene, std::size_t frames) {
    SourceBlock block;
    for (const Source& source : scene.sources)
        block.inputs.emplace_back(source.channels(), frames);
    return block;
}

std::unique_ptr<Feed> feed_from_clips(const Scene& scene, int rate, Frames start, std::optional<Loop> loop,
                                      Unfinished unfinished) {
    return std::make_unique<ClipFeed>(scene, rate, start, loop, unfinished);
}

} // namespace acousma
