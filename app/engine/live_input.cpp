#include "app/engine/live_input.hpp"

#include "analysis/separation/band_transform.hpp"
#include "analysis/separation/live_separator.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/karaoke.hpp"
#include "app/scene/replacing_stems.hpp"
#include "audio/core/denormals.hpp"
#include "audio/core/samples.hpp"
#include "audio/transform/stages.hpp"
#include "spatial/panning/panner.hpp"

namespace acousma {
namespace {

using namespace std::chrono_literals;

constexpr Seconds tracked_past{4};
constexpr Seconds longest_stall{1}; // a feed that is further behind skips to the present
constexpr Seconds kept_past = longest_stall + transposing_lag * 2;
constexpr std::size_t slot_count = SourceTracker::slot_count;

void shift_left(Buffer& buffer, std::size_t frames) {
    for (std::size_t c = 0; c < buffer.channels(); ++c)
        std::fill(std::shift_left(buffer[c].begin(), buffer[c].end(), static_cast<std::ptrdiff_t>(frames)),
                  buffer[c].end(), 0.0F);
}

} // namespace

/// A `LiveFilter` between a sliding window and an overlap-add for each slot.
class LiveInput::Separation {
public:
    Separation(std::size_t window, int rate)
        : rate_(rate), transform_(window, 0.03F), input_(2, window), sums_(silent_stems(slot_count, window)),
          mix_(transform_.bands()) {}

    /// Afterwards the first hop of every sum is complete.
    const Stems& take(const Buffer& hop, const SourceTracker::Sources& sources) {
        if (!filter_ || sources.slots != sources_.slots ||
            sources.directions.azimuths != sources_.directions.azimuths ||
            sources.directions.fault != sources_.directions.fault) {
            sources_ = sources;
            filter_ = std::make_unique<LiveFilter>(
                expected_with_room(sources.directions, input_.frames(), rate_), sources.directions, rate_);
            images_ = Table<StereoBand>(mix_.size(), sources.slots.size());
        }
        shift_left(input_, hop.frames());
        copy_frames(hop, 0, input_, input_.frames() - hop.frames(), hop.frames());
        constexpr std::size_t frame_at_zero = Stft::overlap - 1;
        transform_.analyse(input_, frame_at_zero, mix_);
        for (std::size_t band = 0; band < mix_.size(); ++band)
            filter_->split(band, mix_[band], images_[band]);
        for (Buffer& sum : sums_)
            shift_left(sum, hop.frames());
        for (std::size_t k = 0; k < sources.slots.size(); ++k)
            transform_.add_to(sums_[sources.slots[k]], frame_at_zero, images_, k);
        return sums_;
    }

private:
    int rate_;
    BandTransform transform_;
    Buffer input_;
    Stems sums_;
    std::vector<StereoBand> mix_;
    Table<StereoBand> images_;
    SourceTracker::Sources sources_;
    std::unique_ptr<LiveFilter> filter_;
};

class LiveInput::SlotFeed : public Feed {
public:
    SlotFeed(const LiveInput& owner, const Scene& scene, Frames start)
        : owner_(owner), position_(start),
          lag_(scene.pitch != 0 ? frames_in(transposing_lag, owner.rate_) : 0) {
        // A slot that the scene does not know yet sounds from the first source, so nothing drops out.
        for (std::size_t s = 0; s < scene.sources.size(); ++s)
            source_of_slot_[scene.sources[s].live_slot.value_or(0)] = s;
        std::vector<std::size_t> pitched;
        for (const Source& source : scene.sources)
            if (scene.pitch != 0 && source.part != SongPart::percussion)
                pitched.push_back(source.live_slot.value_or(0));
        if (!pitched.empty())
            transpose(std::move(pitched), scene.pitch);
    }

    Frames position() const override { return position_; }

    Seconds margin() const override { return owner_.burst_; }

    bool read(std::vector<Buffer>& inputs) override {
        const std::size_t count = inputs.front().frames();
        std::unique_lock lock(owner_.mutex_);
        if (const Frames behind = owner_.produced_ - position_;
            behind > frames_in(longest_stall, owner_.rate_)) {
            position_ += behind;
            transposed_to_ += behind;
        }
        if (position_ + static_cast<Frames>(count) > owner_.produced_)
            return false;
        for (Buffer& input : inputs)
            input.silence();
        for (std::size_t slot = 0; slot < slot_count; ++slot)
            for (std::size_t c = 0; c < 2 && std::ranges::count(pitched_, slot) == 0; ++c)
                add_past(2 * slot + c, position_ - lag_, inputs[source_of_slot_[slot]][c]);
        lock.unlock();
        Buffer shifted(2 * pitched_.size(), count);
        if (transposed_)
            transposed_(shifted);
        for (std::size_t c = 0; c < shifted.channels(); ++c)
            add_scaled(shifted[c], 1, inputs[source_of_slot_[pitched_[c / 2]]][c % 2]);
        position_ += static_cast<Frames>(count);
        return true;
    }

private:
    /// Adds what a channel had from frame `first` on, if that is still kept. The owner's mutex must be held.
    void add_past(std::size_t channel, Frames first, std::span<float> out) const {
        const Frames age = owner_.produced_ - first;
        if (age >= std::ssize(out) && age <= frames_in(kept_past, owner_.rate_))
            add_scaled(owner_.separated_[channel].delayed(age - out.size(), out.size()), 1, out);
    }

    /// All as one, so that what they share stays in phase.
    void transpose(std::vector<std::size_t> slots, double semitones) {
        pitched_ = std::move(slots);
        const Frames run_up = owner_.rate_ / 10;
        transposed_to_ = position_ - lag_ - run_up;
        const Flow past = [this](Buffer& out) {
            const std::scoped_lock lock(owner_.mutex_);
            out.silence();
            for (std::size_t c = 0; c < out.channels(); ++c)
                add_past(2 * pitched_[c / 2] + c % 2, transposed_to_, out[c]);
            transposed_to_ += static_cast<Frames>(out.frames());
        };
        transposed_ = stretched(past, {owner_.rate_, 2 * pitched_.size()}, 1, semitones, false);
        Buffer unheard(2 * pitched_.size(), run_up);
        transposed_(unheard);
    }

    const LiveInput& owner_;
    Frames position_;
    Frames lag_;
    std::array<std::size_t, slot_count> source_of_slot_{};
    std::vector<std::size_t> pitched_; // the slots that are transposed
    Flow transposed_;
    Frames transposed_to_ = 0; // how far that has read
};

LiveInput::LiveInput(int rate, const SongModel& model)
    : rate_(rate), window_(standard_window(rate)),
      parts_(model ? std::make_unique<LiveParts>(model, rate) : nullptr),
      hops_(32, Buffer(2, window_ / Stft::overlap)), recent_(2, History(frames_in(tracked_past, rate))),
      separated_(2 * slot_count, History(frames_in(kept_past, rate))),
      separator_([this](const std::stop_token& stop) { separate(stop); }),
      tracker_([this](const std::stop_token& stop) { track(stop); }) {}

void LiveInput::capture(std::span<const float> input) noexcept {
    for (Buffer* hop = nullptr; !input.empty() && (hop = hops_.vacant()) != nullptr;) {
        const std::size_t frames = std::min(hop->frames() - captured_, input.size() / 2);
        deinterleave(input.first(2 * frames), *hop, captured_);
        input = input.subspan(2 * frames);
        captured_ = (captured_ + frames) % hop->frames();
        if (captured_ == 0)
            hops_.push();
    }
}

void LiveInput::follow(Scene& scene) const {
    if (parts_) {
        if (!has_lead(scene))
            scene.sources = centred_parts(
                std::array{SongPart::lead, SongPart::bass, SongPart::percussion, SongPart::rest});
        for (std::size_t k = 0; k < scene.sources.size(); ++k)
            scene.sources[k].live_slot = k;
        return;
    }
    std::unique_lock lock(mutex_);
    const SourceTracker::Sources now = sources_;
    lock.unlock();
    if (has_lead(scene)) // it has been in parts until now
        scene.sources.clear();
    std::vector<Source> sources;
    for (std::size_t k = 0; k < now.slots.size(); ++k) {
        Source fresh = entity_at(now.directions.azimuths[k], now.directions.recording);
        fresh.live_slot = now.slots[k];
        fresh.origin.cues = now.directions.cues(k);
        const auto known = std::ranges::find(scene.sources, fresh.live_slot, &Source::live_slot);
        sources.push_back(known != scene.sources.end() ? with_settings_of(*known, fresh) : fresh);
    }
    scene.sources = std::move(sources);
}

std::unique_ptr<Feed> LiveInput::feed(const Scene& scene, std::optional<Frames> start) const {
    std::unique_lock lock(mutex_);
    const Frames first = start.value_or(produced_);
    lock.unlock();
    return std::make_unique<SlotFeed>(*this, scene, first);
}

Seconds LiveInput::latency() const {
    // A window must fill, and then a deck waits for two more hops before it begins.
    const std::size_t hop = window_ / Stft::overlap;
    const std::size_t separating = parts_ ? parts_->delay() + hop : window_;
    return duration_of(static_cast<Frames>(separating + 2 * hop + block_frames(rate_)), rate_) +
           burst_.load();
}

void LiveInput::separate(const std::stop_token& stop) {
    const FlushDenormals flush;
    Separation separation(window_, rate_);
    while (!stop.stop_requested()) {
        Buffer* hop = hops_.front();
        if (hop == nullptr) {
            std::this_thread::sleep_for(1ms);
            continue;
        }
        if (!(peak(hop->samples()) < 1000)) // not sound: one NaN would stay in the filter for good
            hop->silence();
        std::unique_lock lock(mutex_);
        const SourceTracker::Sources sources = sources_;
        lock.unlock();
        const Stems& sums = parts_ ? parts_->take(*hop) : separation.take(*hop, sources);
        lock.lock();
        for (std::size_t c = 0; c < 2; ++c) {
            recent_[c].push((*hop)[c]);
            for (std::size_t slot = 0; slot < sums.size(); ++slot)
                separated_[2 * slot + c].push(sums[slot][c].first(hop->frames()));
        }
        produced_ += static_cast<Frames>(hop->frames());
        hops_.pop();
    }
}

void LiveInput::track(const std::stop_token& stop) {
    SourceTracker tracker;
    Frames tracked_at = 0;
    while (!parts_ && !stop.stop_requested()) {
        std::this_thread::sleep_for(10ms);
        std::unique_lock lock(mutex_);
        if (produced_ - tracked_at < rate_)
            continue;
        tracked_at = produced_;
        Buffer past(2, frames_in(tracked_past, rate_));
        for (std::size_t c = 0; c < 2; ++c)
            std::ranges::copy(recent_[c].last(past.frames()), past[c].begin());
        lock.unlock();
        tracker.update(*clip_in_memory(std::move(past), rate_));
        lock.lock();
        sources_ = tracker.sources();
    }
}

} // namespace acousma
