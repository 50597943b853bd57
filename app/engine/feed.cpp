#include "app/engine/feed.hpp"

#include "analysis/notes/vibrato.hpp"
#include "audio/core/samples.hpp"
#include "spatial/geometry/stereo.hpp"

namespace acousma {
namespace {

Traits traits_of(const Source& source) {
    return {vibrato_of(source.audio()), [source] {
                if (!source.origin) // an entity may be slow to read all over, but its place is known
                    return main_axis(*source.audio());
                const auto [left, right] = pan_gains(*source.origin);
                return std::atan2(right, left);
            }};
}

class ClipFeed : public Feed {
public:
    ClipFeed(Scene scene, int rate, Frames start, std::optional<Loop> loop)
        : scene_(std::move(scene)), rate_(rate), loop_(loop) {
        move_to(start);
    }

    Frames position() const override { return position_; }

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
        flows_.clear();
        for (const Source& source : scene_.sources)
            flows_.push_back(transformed(source.audio(), rate_, position, source.transform, scene_.stretch,
                                         traits_of(source)));
    }

    void read_on(std::vector<Buffer>& inputs) {
        for (std::size_t s = 0; s < inputs.size(); ++s)
            flows_[s](inputs[s]);
        position_ += static_cast<Frames>(inputs.front().frames());
    }

    Scene scene_;
    int rate_;
    std::optional<Loop> loop_;
    Frames position_ = 0;
    std::vector<Flow> flows_;
};

} // namespace

SourceBlock blank_block(const Scene& scene, std::size_t frames) {
    SourceBlock block;
    for (const Source& source : scene.sources)
        block.inputs.emplace_back(source.channels(), frames);
    return block;
}

std::unique_ptr<Feed> feed_from_clips(const Scene& scene, int rate, Frames start, std::optional<Loop> loop) {
    return std::make_unique<ClipFeed>(scene, rate, start, loop);
}

} // namespace acousma
