#include "app/engine/render_file.hpp"

#include "app/engine/feed.hpp"
#include "app/engine/voices.hpp"
#include "audio/core/error.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/spool.hpp"
#include "spatial/render/renderer.hpp"

namespace acousma {
namespace {

constexpr std::size_t blocks_per_batch = 256;

/// How long after its sources have ended a scene may still sound.
Seconds tail_of(const Scene& scene, const Playback& playback) {
    Metres furthest;
    for (const Source& source : scene.sources) {
        furthest = std::max(furthest, source.position.distance);
        for (const Keyframe& key : source.path)
            furthest = std::max(furthest, key.position.distance);
    }
    Seconds slowest;
    if (playback.layout && !playback.preview)
        slowest = std::ranges::max(playback.layout->speakers, {}, &Speaker::delay).delay;
    return slowest + (scene.doppler ? flight_time(furthest) : Seconds{});
}

/// Some of a scene's sources, read and panned a batch of blocks at a time.
class Section {
public:
    Section(Scene scene, std::vector<Source> sources, const Rig& rig)
        : whole_(scene), rig_(&rig), sources_(std::move(sources)),
          panned_(blocks_per_batch, Buffer(rig.panner->outputs(), rig.block)) {
        scene.sources = sources_;
        feed_ = feed_from_clips(scene, rig.rate, 0);
        inputs_ = blank_block(scene, rig.block).inputs;
        voices_ = std::make_unique<VoiceGroup>(rig, voice_setups(scene));
    }

    void advance() {
        for (Buffer& block : panned_) {
            feed_->read(inputs_);
            const Seconds time = rig_->panning_time(feed_->position());
            for (std::size_t s = 0; s < sources_.size(); ++s)
                voices_->play(s, inputs_[s], voice_control(whole_, sources_[s], time), 1);
            block = voices_->finish();
        }
    }

    std::vector<Buffer>& panned() { return panned_; }

private:
    Scene whole_; // a solo elsewhere silences these sources too
    const Rig* rig_;
    std::vector<Source> sources_;
    std::unique_ptr<Feed> feed_;
    std::vector<Buffer> inputs_;
    std::unique_ptr<VoiceGroup> voices_;
    std::vector<Buffer> panned_;
};

/// Always two, not one for each core, so that every machine adds in the same order.
std::vector<Section> sections_of(const Scene& scene, const Rig& rig) {
    std::vector<Section> sections;
    const auto middle = scene.sources.begin() + (std::ssize(scene.sources) + 1) / 2;
    sections.emplace_back(scene, std::vector(scene.sources.begin(), middle), rig);
    if (middle != scene.sources.end())
        sections.emplace_back(scene, std::vector(middle, scene.sources.end()), rig);
    return sections;
}

Frames length_of(const Scene& scene, const Playback& playback, int rate) {
    return frames_in(scene.duration() + tail_of(scene, playback), rate);
}

/// Gives `take` each batch, with the first frame and the count to keep. Returns the limiter's lowest gain.
float render(const Scene& scene, const Playback& playback, int rate,
             const std::function<void(const Buffer&, Frames, Frames)>& take, const Progress& progress) {
    const Frames length = length_of(scene, playback, rate);
    const Rig rig(playback, rate);
    std::vector<Section> sections = sections_of(scene, rig);
    OutputChain chain(rig);
    Buffer block(playback.channels(), rig.block);
    Buffer out(playback.channels(), blocks_per_batch * rig.block);
    const auto out_frames = static_cast<Frames>(out.frames());
    float lowest_gain = 1;
    for (Frames start = -static_cast<Frames>(chain.latency()); start < length; start += out_frames) {
        parallel_for(sections.size(), [&](std::size_t s) { sections[s].advance(); });
        for (std::size_t b = 0; b < blocks_per_batch; ++b) {
            Buffer& panned = sections.front().panned()[b];
            if (sections.size() > 1)
                add_scaled(sections.back().panned()[b].samples(), 1, panned.samples());
            chain.process(panned, block);
            copy_frames(block, 0, out, b * rig.block, rig.block);
            lowest_gain = std::min(lowest_gain, chain.limiter_gain());
        }
        const Frames skipped = std::max<Frames>(0, -start);
        take(out, skipped, std::min(out_frames, length - start) - skipped);
        progress.report(static_cast<double>(start + skipped) / static_cast<double>(length));
    }
    return lowest_gain;
}

} // namespace

RenderReport render_file(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                         std::optional<SampleFormat> samples, const Progress& progress) {
    if (scene.sources.empty() || scene.is_live())
        throw Error(file, "there is nothing to render: the scene has no recorded source");
    const int rate = scene.sources.front().parts.front()->rate();
    const Frames length = length_of(scene, playback, rate);
    SoundWriter writer(file, {rate, playback.channels(), length, samples,
                              playback.layout && !playback.preview ? playback.layout->channel_roles()
                                                                   : std::vector<SpeakerRole>()});
    const float lowest_gain = render(
        scene, playback, rate,
        [&](const Buffer& batch, Frames first, Frames count) { writer.write(batch, first, count); },
        progress);
    writer.commit();
    return {rate, playback.channels(), duration_of(length, rate), abs(decibels(lowest_gain))};
}

SharedClip rendered_clip(const Scene& scene, const Playback& playback, int rate, const Progress& progress) {
    Spool spool(rate, playback.channels());
    const auto append = [&](const Buffer& batch, Frames first, Frames count) {
        Buffer kept(batch.channels(), count);
        copy_frames(batch, first, kept, 0, count);
        spool.append(kept, count);
    };
    render(scene, playback, rate, append, progress);
    return spool.clip();
}

} // namespace acousma
