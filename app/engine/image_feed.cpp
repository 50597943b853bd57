#include "app/engine/image_feed.hpp"

#include "app/engine/voices.hpp"
#include "spatial/render/image_splitter.hpp"

#include <deque>

namespace acousma {
namespace {

/// It works a hop at a time. Hops lie on one grid of heard time, so an excerpt is split as the whole is.
class ImageFeed : public Feed {
public:
    ImageFeed(std::unique_ptr<Feed> sources, const Scene& scene, std::span<const SourceImage> images,
              int rate)
        : sources_(std::move(sources)), block_(block_frames(rate)), hop_(block_ * (scene.is_live() ? 1 : 4)),
          read_(blank_block(scene, block_).inputs) {
        for (std::size_t s = 0; s < images.size(); ++s) {
            const VoiceSetup setup = voice_setup(scene, scene.sources[s]);
            Lane& lane = lanes_.emplace_back();
            lane.filling = lane.waiting = lane.ready = Buffer(setup.channels, hop_);
            if (images[s].is_split())
                lane.splitter.emplace(axis_of(setup), setup.cues, rate, hop_);
        }
        filled_ = skipped_ =
            static_cast<std::size_t>(std::max<Frames>(sources_->position(), 0)) / block_ * block_ % hop_;
        given_ = hop_;
    }

    Frames position() const override { return place().position; }
    FeedPlace place() const override { return places_.empty() ? sources_->place() : places_.front(); }
    Seconds margin() const override { return sources_->margin(); }
    bool outdated() const override { return sources_->outdated(); }

    bool read(std::vector<Buffer>& inputs) override {
        while (given_ == hop_)
            if (!read_source_block())
                return false;
        for (std::size_t s = 0; s < lanes_.size(); ++s)
            copy_frames(lanes_[s].ready, given_, inputs[s], 0, block_);
        given_ += block_;
        places_.pop_front();
        return true;
    }

private:
    struct Lane {
        std::optional<ImageSplitter> splitter;
        Buffer filling;
        Buffer waiting; // the hop before, for a source that is not split
        Buffer ready;
    };

    bool read_source_block() {
        const FeedPlace place = sources_->place();
        if (!sources_->read(read_))
            return false;
        places_.push_back(place);
        for (std::size_t s = 0; s < lanes_.size(); ++s)
            copy_frames(read_[s], 0, lanes_[s].filling, filled_, block_);
        filled_ = (filled_ + block_) % hop_;
        if (filled_ > 0)
            return true;
        for (Lane& lane : lanes_)
            if (lane.splitter) {
                lane.ready = lane.splitter->take(lane.filling);
            } else {
                std::swap(lane.ready, lane.waiting);
                std::swap(lane.waiting, lane.filling);
            }
        if (std::exchange(primed_, true))
            given_ = std::exchange(skipped_, 0);
        return true;
    }

    std::unique_ptr<Feed> sources_;
    std::size_t block_;
    std::size_t hop_;
    std::vector<Buffer> read_;
    std::vector<Lane> lanes_;
    std::deque<FeedPlace> places_; // of the blocks that have been read, and not yet given
    std::size_t filled_;           // frames of the hop that is being read
    std::size_t given_;            // frames of the hop that is ready
    std::size_t skipped_;          // frames of the first hop that lie before the start
    bool primed_ = false;
};

} // namespace

std::unique_ptr<Feed> feed_of_images(std::unique_ptr<Feed> sources, const Scene& scene,
                                     std::span<const SourceImage> images, int rate) {
    if (std::ranges::none_of(images, &SourceImage::is_split))
        return sources;
    return std::make_unique<ImageFeed>(std::move(sources), scene, images, rate);
}

SourceBlock blank_block(std::span<const SourceImage> images, std::size_t frames) {
    SourceBlock block;
    for (const SourceImage& image : images)
        block.inputs.emplace_back(image.channels, frames);
    return block;
}

} // namespace acousma
