#include "app/scene/region.hpp"

#include "audio/core/computed_clip.hpp"
#include "audio/core/samples.hpp"
#include "audio/filters/resampler.hpp"

#include <map>

namespace acousma {
namespace {

/// Long enough to hide a click, and too short to hear as a fade.
constexpr Seconds loop_crossfade{0.005};

/// A clip that goes back to frame `first` whenever it reaches frame `end`. If the clip has sound before
/// `first`, each pass fades over into that; else what follows `end` fades out over the next pass.
class LoopedClip : public Clip {
public:
    LoopedClip(SharedClip clip, Frames first, Frames end, Frames frames)
        : Clip(clip->rate(), clip->channels(), frames), clip_(std::move(clip)), first_(first),
          end_(std::max(end, first + 1)) {
        const Frames longest = std::min(frames_in(loop_crossfade, rate()), (end_ - first_) / 2);
        lead_in_ = std::min(longest, first_);
        run_out_ = lead_in_ > 0 ? 0 : std::clamp<Frames>(clip_->frames() - end_, 0, longest);
    }

private:
    /// Moves `piece`, which begins at frame `at`, towards the sound `shift` frames away. That has none of the
    /// mix at frame `none`, and all of it at frame `all`.
    void crossfade(Buffer& piece, Frames at, Frames shift, Frames none, Frames all) const {
        const Frames from = std::max(at, std::min(none, all));
        const Frames to = std::min(at + static_cast<Frames>(piece.frames()), std::max(none, all));
        if (from >= to)
            return;
        const Buffer other = clip_->read(from + shift, to - from);
        for (std::size_t c = 0; c < channels(); ++c)
            for (Frames i = from; i < to; ++i)
                piece[c][i - at] = std::lerp(piece[c][i - at], other[c][i - from],
                                             static_cast<float>(i - none) / static_cast<float>(all - none));
    }

    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        const Frames period = end_ - first_;
        for (std::size_t done = 0; done < count;) {
            const Frames unrolled = start + static_cast<Frames>(done);
            const Frames at = unrolled < end_ ? unrolled : first_ + (unrolled - first_) % period;
            Buffer piece = clip_->read(at, std::min<std::size_t>(count - done, end_ - at));
            crossfade(piece, at, -period, end_ - lead_in_, end_);
            if (unrolled >= end_)
                crossfade(piece, at, period, first_ + run_out_, first_);
            copy_frames(piece, 0, out, offset + done, piece.frames());
            done += piece.frames();
        }
    }

    SharedClip clip_;
    Frames first_;
    Frames end_;
    Frames lead_in_;
    Frames run_out_;
};

/// A region in frames.
struct PlacedClip {
    SharedClip clip;
    Frames start;
    Frames end;
    Frames offset;
    Frames fade_in;
    Frames fade_out;

    /// Adds what it plays from frame `first` on.
    void add_to(Buffer& sum, Frames first) const {
        const Frames from = std::max(first, start);
        const Frames to = std::min(first + static_cast<Frames>(sum.frames()), end);
        if (from >= to)
            return;
        Buffer piece = clip->read(offset + from - start, to - from);
        for (std::size_t c = 0; c < sum.channels(); ++c) {
            for (Frames i = from; i < std::min(to, start + fade_in); ++i)
                piece[c][i - from] *= static_cast<float>(i - start) / static_cast<float>(fade_in);
            for (Frames i = std::max(from, end - fade_out); i < to; ++i)
                piece[c][i - from] *= static_cast<float>(end - 1 - i) / static_cast<float>(fade_out);
            add_scaled(piece[c], 1, sum[c].subspan(from - first));
        }
    }
};

class RegionsClip : public Clip {
public:
    explicit RegionsClip(std::vector<PlacedClip> placed)
        : Clip(placed.front().clip->rate(), placed.front().clip->channels(),
               std::ranges::max(placed, {}, &PlacedClip::end).end),
          placed_(std::move(placed)) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        Buffer sum(channels(), count);
        for (const PlacedClip& region : placed_)
            region.add_to(sum, start);
        copy_frames(sum, 0, out, offset, count);
    }

    std::vector<PlacedClip> placed_;
};

SharedClip clip_of(const Asset& asset, const ClipSubstitute& substitute) {
    if (!substitute)
        return asset.clip();
    std::vector<SharedClip> clips;
    for (const Asset& term : asset.terms())
        clips.push_back(substitute(term.clip()));
    return sum_of(std::move(clips));
}

SharedClip converted(SharedClip clip, int rate, std::size_t channels) {
    if (clip->rate() != rate)
        clip = computed_clip(rate, clip->channels(), frames_at(*clip, rate),
                             [clip, rate](Frames start, std::size_t count) {
                                 Buffer block(clip->channels(), count);
                                 ResampledReader(clip, rate, start).read(block, 0, count);
                                 return block;
                             });
    return channels == 2 ? as_stereo(clip) : clip;
}

} // namespace

bool Region::is_whole() const noexcept {
    return offset == Seconds{0} && !length && !loop && fade_in == Seconds{0} && fade_out == Seconds{0};
}

Seconds Region::asset_time(Seconds time) const noexcept {
    const Seconds unrolled = offset + std::clamp(time - start, Seconds{0}, duration());
    if (!loop || unrolled < loop->end)
        return unrolled;
    return loop->start + Seconds{std::fmod((unrolled - loop->start).value, loop->length().value)};
}

double Region::fade_at(Seconds time) const noexcept {
    const auto ramp = [](Seconds inside, Seconds fade) { return inside < fade ? inside / fade : 1; };
    return range().contains(time) ? ramp(time - start, fade_in) * ramp(end() - time, fade_out) : 0;
}

TimeRange range_of(const Regions& regions) noexcept {
    TimeRange all = regions.empty() ? TimeRange() : regions.front().range();
    for (const Region& region : regions)
        all = {std::min(all.start, region.start), std::max(all.end, region.end())};
    return all;
}

const Region& region_at(const Regions& regions, Seconds time) {
    return *std::ranges::min_element(regions, {}, [&](const Region& region) {
        return region.range().contains(time) ? Seconds{-1}
                                             : std::max(region.start - time, time - region.end());
    });
}

bool same_timing(const Regions& a, const Regions& b) {
    const auto timing = [](const Region& r) {
        return std::tie(r.start, r.offset, r.length, r.fade_in, r.fade_out, r.loop);
    };
    return std::ranges::equal(a, b, {}, timing, timing);
}

int rate_of(const Regions& regions) {
    int highest = 0;
    for (const Region& region : regions)
        highest = std::max(highest, region.asset.clip()->rate());
    return highest;
}

std::size_t channels_of(const Regions& regions) {
    std::size_t most = 0;
    for (const Region& region : regions)
        most = std::max(most, region.asset.clip()->channels());
    return most;
}

SharedClip audio_of(const Regions& regions, const ClipSubstitute& substitute) {
    if (regions.size() == 1 && regions.front().is_whole())
        return clip_of(regions.front().asset, substitute);

    const int rate = rate_of(regions);
    const std::size_t channels = channels_of(regions);
    const auto frames = [rate](Seconds time) { return frames_in(time, rate); };
    const Frames first = frames(range_of(regions).start);
    std::map<AssetId, SharedClip> clips;
    std::vector<PlacedClip> placed;
    for (const Region& region : regions) {
        SharedClip& clip = clips[region.asset.id()];
        if (!clip)
            clip = converted(clip_of(region.asset, substitute), rate, channels);
        const Frames start = frames(region.start) - first;
        PlacedClip& here = placed.emplace_back(PlacedClip{clip, start, start + frames(region.duration()),
                                                          frames(region.offset), frames(region.fade_in),
                                                          frames(region.fade_out)});
        if (region.loop)
            here.clip =
                std::make_shared<LoopedClip>(clip, frames(region.loop->start), frames(region.loop->end),
                                             here.offset + here.end - here.start);
    }
    return std::make_shared<RegionsClip>(std::move(placed));
}

} // namespace acousma
