#include "app/engine/deck.hpp"

#include "app/engine/image_feed.hpp"

#include <utility>

namespace acousma {
namespace {

/// Half a second: enough to ride out a slow disk, or a block being separated on demand.
constexpr std::size_t ring_blocks = 96;

/// A live feed comes in bursts of up to five blocks, and this many more are its margin.
constexpr std::size_t usual_margin = 9;

std::size_t blocks_to_fill(const Rig& rig) {
    Seconds slowest;
    if (rig.playback.layout)
        slowest = std::ranges::max(rig.playback.layout->speakers, {}, &Speaker::delay).delay;
    return 3 + (rig.panner->shape().grid.fft_size + frames_in(slowest, rig.rate)) / rig.block;
}

} // namespace

Deck::Deck(const Scene& scene, const std::shared_ptr<const Rig>& rig, std::unique_ptr<Feed> feed,
           const Cue& cue, bool endless)
    : cue_(cue), join_(join_after(scene, rig->rate, cue.phase.value_or(0))),
      warm_up_blocks_(blocks_to_fill(*rig)),
      blocks_to_begin_(
          std::min(usual_margin + frames_in(feed->margin(), rig->rate) / rig->block, 3 * ring_blocks / 4)),
      times_(scene.time_map()),
      end_(endless ? INT64_MAX
                   : times_.frame_at(scene.duration(), rig->rate) + static_cast<Frames>(rig->block)),
      images_(images_of(scene, rig->playback)), ring_(ring_blocks, blank_block(images_, rig->block)),
      feed_(feed_of_images(std::move(feed), scene, images_, rig->rate)), fed_serial_(cue.serial), rig_(rig),
      voices_(scene, *rig, images_), chain_(output_chain_of(scene, *rig)),
      silence_(blank_block(images_, rig->block)), input_(1, rig->block),
      output_(rig->playback.channels(), rig->block), serial_(cue.serial), position_(cue.place.position) {
    voices_.keep_in_time();
    for (const Source& source : scene.sources) {
        ids_.push_back(source.id);
        inputs_.push_back(source.input.value_or(0));
        controls_.push_back(source_control(scene, source, *rig, panning_time(*rig, position_)));
    }
}

bool Deck::fill() {
    for (std::size_t count = 0; count < usual_margin; ++count) {
        SourceBlock* block = ring_.vacant();
        const FeedPlace place = feed_->place();
        if (block == nullptr || !feed_->read(block->inputs))
            return count > 0;
        block->place = place;
        block->serial = fed_serial_++;
        fed_places_.push_back(place);
        if (fed_places_.size() > ring_blocks)
            fed_places_.pop_front();
        ring_.push();
    }
    return true;
}

Cue Deck::next_cue() const {
    const std::size_t waiting = ring_.size();
    return {cue_.seeks, fed_serial_ - waiting,
            waiting > 0 ? fed_places_[fed_places_.size() - waiting] : feed_->place(), cue_.song, cue_.phase};
}

bool Deck::ready_at(std::uint64_t serial, bool joining) noexcept {
    for (const SourceBlock* block = nullptr; (block = ring_.front()) != nullptr && block->serial < serial;) {
        serial_ = block->serial + 1;
        ring_.pop();
    }
    cued_ = ring_.size() >= (joining ? usual_margin / 2 : blocks_to_begin_);
    return cued_ || ids_.empty();
}

void Deck::take_controls(const Scene& scene) noexcept {
    const HeardTime time = panning_time(*rig_, position_);
    voices_.set_room(scene);
    if (!finished())
        ringing_ = frames_in(scene.room.ringing() + Seconds{scene.doppler ? 0.5 : 0.1}, rig_->rate) +
                   static_cast<Frames>(warm_up_blocks_ * rig_->block);
    for (std::size_t v = 0; v < ids_.size(); ++v) {
        const bool in_place = v < scene.sources.size() && scene.sources[v].id == ids_[v];
        // One that has just been removed keeps its controls as it fades, as do all when the stretch has
        // changed.
        if (const Source* source = in_place ? &scene.sources[v] : scene.find(ids_[v]);
            source != nullptr && scene.time_map() == times_)
            controls_[v] = source_control(scene, *source, *rig_, time);
    }
}

void Deck::render(const Scene* scene, const Buffer& inputs, bool playing,
                  std::optional<std::size_t> identified) noexcept {
    // The last block in the ring is spent on fading out, so even running dry does not click.
    const bool wanted = playing && !finished();
    const bool under_way = std::exchange(cued_, false) || !silent();
    const bool flowing = wanted && ring_.size() >= (under_way ? 2 : blocks_to_begin_);
    starved_ = wanted && !flowing && !silent();
    const SourceBlock* block = flowing || !silent() ? ring_.front() : nullptr;
    fade_ = flowing ? 1 : 0;
    played_ = flowing && block != nullptr ? std::optional(block->place) : std::nullopt;
    if (block != nullptr) {
        position_ = block->place.position +
                    std::max<Frames>(static_cast<Frames>(output_.frames()) - block->place.wait, 0);
        serial_ = block->serial + 1;
    }

    if (scene != nullptr)
        take_controls(*scene);
    if (finished())
        ringing_ -= static_cast<Frames>(output_.frames());
    for (std::size_t v = 0; v < ids_.size(); ++v) {
        if (inputs_[v] == 0 || inputs_[v] > inputs.channels()) {
            voices_.play(v, (block != nullptr ? *block : silence_).inputs[v], controls_[v], fade_);
            continue;
        }
        std::ranges::copy(inputs[inputs_[v] - 1], input_[0].begin());
        voices_.play(v, input_, controls_[v], 1);
    }
    chain_.process(voices_.finish(), output_, identified);
    if (block != nullptr)
        ring_.pop();
}

} // namespace acousma
