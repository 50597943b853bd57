#include "app/engine/offline_render.hpp"

#include "app/engine/image_feed.hpp"
#include "app/engine/scene_voices.hpp"
#include "audio/core/computed_clip.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "spatial/render/renderer.hpp"

#include <deque>
#include <mutex>

namespace acousma {
namespace {

constexpr std::size_t blocks_per_batch = 64;
constexpr std::size_t batches_ahead = 4; // of the one that is being written

/// How long after its sources have ended a scene may still sound.
Seconds tail_of(const Scene& scene, const Playback& playback) {
    Metres furthest;
    for (const Source& source : scene.sources) {
        furthest = std::max(furthest, source.mix.position.distance);
        for (const Keyframe& key : *source.automation.path)
            furthest = std::max(furthest, key.position.distance);
    }
    Seconds slowest;
    if (playback.layout && !playback.preview)
        slowest = std::ranges::max(playback.layout->speakers, {}, &Speaker::delay).delay;
    else if (playback.layout)
        slowest = playback.layout->preview_tail();
    return slowest + scene.room.ringing() + (scene.doppler ? flight_time(furthest) : Seconds{});
}

/// Some of a scene's sources, read and panned a batch of blocks at a time.
class Section {
public:
    Section(Scene scene, std::vector<Source> sources, std::span<const SourceImage> images, const Rig& rig,
            Frames start, std::optional<double> phase)
        : whole_(scene), rig_(&rig), sources_(std::move(sources)) {
        scene.sources = sources_;
        feed_ = feed_of_images(feed_from_clips(scene, rig.rate, start, {}, Unfinished::wait, phase), scene,
                               images, rig.rate);
        inputs_ = blank_block(images, rig.block).inputs;
        voices_ = std::make_unique<SceneVoices>(scene, rig, images);
    }

    /// Pans the next batch. Threads that call this take turns.
    void advance() {
        const std::scoped_lock lock(advancing_);
        for (Buffer& block : batch(batches_made_++)) {
            feed_->read(inputs_);
            const HeardTime time = panning_time(*rig_, feed_->position());
            for (std::size_t s = 0; s < sources_.size(); ++s)
                voices_->play(s, inputs_[s], source_control(whole_, sources_[s], *rig_, time), 1);
            block = voices_->finish();
        }
    }

    /// One of the latest `batches_ahead`.
    std::span<Buffer> batch(std::size_t index) { return panned_[index % batches_ahead]; }

private:
    Scene whole_; // a solo elsewhere silences these sources too
    const Rig* rig_;
    std::vector<Source> sources_;
    std::unique_ptr<Feed> feed_;
    std::vector<Buffer> inputs_;
    std::unique_ptr<SceneVoices> voices_;
    std::mutex advancing_;
    std::size_t batches_made_ = 0;
    std::array<std::array<Buffer, blocks_per_batch>, batches_ahead> panned_;
};

/// Always two, not one for each core, so that every machine adds in the same order. No group is cut.
std::deque<Section> sections_of(const Scene& scene, const Rig& rig, Frames start,
                                std::optional<double> phase) {
    const std::vector<SourceImage> all = images_of(scene, rig.playback);
    std::array<std::vector<Source>, 2> halves;
    std::array<std::vector<SourceImage>, 2> images;
    for (const std::vector<std::size_t>& group : source_groups(scene)) {
        const std::size_t half = 2 * halves[0].size() < scene.sources.size() ? 0 : 1;
        for (const std::size_t s : group) {
            halves[half].push_back(scene.sources[s]);
            images[half].push_back(all[s]);
        }
    }
    std::deque<Section> sections;
    for (std::size_t half = 0; half < 2 && !halves[half].empty(); ++half)
        sections.emplace_back(scene, halves[half], images[half], rig, start, phase);
    return sections;
}

/// Only one of them may have the loudspeakers' feeds. `other` is spoilt.
void add_sections(Buffer& sum, Buffer& other) {
    if (other.channels() > sum.channels())
        std::swap(sum, other);
    add_scaled(other.samples(), 1, sum.samples().first(other.samples().size()));
}

} // namespace

Extent extent_of(const Scene& scene, const Playback& playback, int rate) {
    return {0, frames_in(Seconds{scene.time_map().heard(scene.duration()).value} + tail_of(scene, playback),
                         rate)};
}

RenderSink sink_into(Spool& spool) {
    return [&spool](const Buffer& batch, Frames first, Frames count) {
        Buffer kept(batch.channels(), count);
        copy_frames(batch, first, kept, 0, count);
        spool.append(kept, count);
    };
}

Frames start_of_run_up(const Scene& scene, const Rig& rig, Extent extent) {
    const auto step = static_cast<Frames>(rig.block);
    const Frames run_up = frames_in(Seconds{1} + tail_of(scene, rig.playback), rig.rate);
    return std::min(std::max<Frames>(extent.first - run_up, 0) / step * step, extent.first);
}

Decibels render_offline(const Scene& scene, const Playback& playback, int rate, Extent extent,
                        const RenderSink& take, const Progress& progress) {
    const Rig rig(playback, rate);
    const Frames begin = start_of_run_up(scene, rig, extent);
    std::deque<Section> sections = sections_of(scene, rig, begin, extent.phase);
    OutputChain chain = output_chain_of(scene, rig);
    Buffer block(playback.channels(), rig.block);
    Buffer out(playback.channels(), blocks_per_batch * rig.block);
    const auto out_frames = static_cast<Frames>(out.frames());
    float least_gain = 1;
    const Frames first = begin - static_cast<Frames>(chain.latency());
    const auto finish = [&](std::size_t batch) {
        for (std::size_t b = 0; b < blocks_per_batch; ++b) {
            Buffer& panned = sections.front().batch(batch)[b];
            if (sections.size() > 1)
                add_sections(panned, sections.back().batch(batch)[b]);
            chain.process(panned, block);
            copy_frames(block, 0, out, b * rig.block, rig.block);
            least_gain = std::min(least_gain, chain.limiter_gain());
        }
        const Frames start = first + static_cast<Frames>(batch) * out_frames;
        const Frames skipped = std::clamp<Frames>(extent.first - start, 0, out_frames);
        take(out, skipped, std::min(out_frames, extent.end - start) - skipped);
        progress.report(static_cast<double>(std::max<Frames>(start - begin, 0)) /
                        static_cast<double>(extent.end - begin));
    };
    // There is a step for each section of each batch. One more thread can finish batches meanwhile.
    const std::size_t steps = sections.size();
    const auto batches =
        static_cast<std::size_t>((std::max<Frames>(extent.end - first, 0) + out_frames - 1) / out_frames);
    parallel_in_order(
        batches * steps, steps + 1, (batches_ahead - 1) * steps,
        [&](std::size_t step) { sections[step % steps].advance(); },
        [&](std::size_t step) {
            if (step % steps + 1 == steps)
                finish(step / steps);
        });
    return abs(decibels(least_gain));
}

Decibels SongSplicer::add(const Scene& scene, const Progress& progress) {
    const Frames ringing = blocks_before_join * static_cast<Frames>(block_frames(rate_));
    const Frames whole = extent_of(scene, playback_, rate_).end;
    const Extent extent =
        pieces_.empty() ? Extent{0, whole + ringing} : Extent{-ringing, whole + ringing, phase_};
    pieces_.push_back({spool_.frames(), join_ + extent.first, extent.end - extent.first});
    end_ = std::max(end_, join_ + whole);
    const Join next = join_after(scene, rate_, phase_);
    join_ += next.frame;
    phase_ = next.phase;
    return render_offline(scene, playback_, rate_, extent, sink_into(spool_), progress);
}

SharedClip SongSplicer::clip() const {
    const auto read = [pieces = pieces_, spooled = spool_.clip()](Frames start, std::size_t count) {
        Buffer sum(spooled->channels(), count);
        for (const Piece& piece : pieces) {
            const Frames first = std::max(start, piece.in_result);
            const Frames length =
                std::min(start + static_cast<Frames>(count), piece.in_result + piece.length) - first;
            const Buffer part =
                length > 0 ? spooled->read(piece.in_spool + first - piece.in_result, length) : Buffer();
            for (std::size_t c = 0; c < part.channels(); ++c)
                add_scaled(part[c], 1, sum[c].subspan(first - start, length));
        }
        return sum;
    };
    return computed_clip(rate_, playback_.channels(), end_, read);
}

SharedClip rendered_clip(const Scene& scene, const Playback& playback, int rate, const Progress& progress) {
    SongSplicer splicer(playback, rate);
    splicer.add(scene, progress);
    return splicer.clip();
}

} // namespace acousma
