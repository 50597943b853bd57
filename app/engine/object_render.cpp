#include "app/engine/object_render.hpp"

#include "app/engine/image_feed.hpp"
#include "app/engine/voices.hpp"
#include "app/scene/channel_operations.hpp"
#include "app/scene/speaker_labels.hpp"
#include "audio/core/computed_clip.hpp"
#include "audio/core/samples.hpp"
#include "spatial/render/placement.hpp"

namespace acousma {
namespace {

/// Keeps as few points as leave a renderer within a degree or so, and a fraction of a decibel.
class PointThinner {
public:
    void add(const ObjectPoint& point) {
        if (kept_.empty()) {
            kept_.push_back(point);
        } else {
            const bool moves = differ(point, last_, 0);
            if (moves != moved_ && last_.time > kept_.back().time) // it has just set off, or stopped
                kept_.push_back(last_);
            if (differ(point, kept_.back(), 1))
                kept_.push_back(point);
            moved_ = moves;
        }
        last_ = point;
    }

    std::vector<ObjectPoint> points() const {
        std::vector<ObjectPoint> all = kept_;
        if (last_.time > all.back().time)
            all.push_back(last_);
        return all;
    }

private:
    /// By more than `steps` of 3 degrees, 3% of the spread or 0.5 dB.
    static bool differ(const ObjectPoint& a, const ObjectPoint& b, double steps) {
        const Vector3 chord = a.direction.unit() - b.direction.unit();
        return std::sqrt(dot(chord, chord)) > steps * radians(Degrees{3}) ||
               std::abs(a.spread - b.spread) > steps * 0.03 ||
               std::abs(a.gain - b.gain) > steps * 0.06 * std::max({a.gain, b.gain, 1e-3});
    }

    std::vector<ObjectPoint> kept_;
    ObjectPoint last_{};
    bool moved_ = false;
};

/// A track while it is being made.
struct TrackRecorder {
    Spool spool;
    PointThinner thinner{};
    float highest = 1;

    void append(std::span<const float> samples) {
        Buffer block(1, samples.size());
        std::ranges::copy(samples, block[0].begin());
        spool.append(block, block.frames());
        highest = std::max(highest, peak(samples));
    }

    /// A sound that passes full scale is turned down, and its gains up.
    ObjectTrack finished(std::string name) const {
        ObjectTrack track{std::move(name), thinner.points(), with_gain(spool.clip(), 1 / highest)};
        for (ObjectPoint& point : track.points)
            point.gain *= highest;
        return track;
    }
};

/// Does for one source what a `Voice` does, but for the gain and the panning.
class ObjectRecorder {
public:
    ObjectRecorder(const Scene& scene, const Source& source, SourceImage image, const Rig& rig)
        : scene_(&scene), source_(&source), image_(std::move(image)), rig_(&rig),
          propagation_(rig.air, image_.channels, rig.block, rig.rate, scene.doppler) {
        for (const ImagePoint& point : image_.points) {
            signals_.emplace_back(point, rig.rate, rig.block);
            tracks_.push_back({Spool(rig.rate, 1)});
        }
    }

    /// `input` begins at frame `start`, and what lies outside `extent` is dropped.
    void record(Buffer& input, Frames start, Extent extent) {
        const Frames block_end = start + static_cast<Frames>(input.frames());
        const Frames first = std::max(start, extent.first);
        const Frames end = std::min(block_end, extent.end);
        propagation_.process(input, placement_of(control_at(block_end).voice, {}).distance, scene_->air);
        for (std::size_t i = 0; i < tracks_.size(); ++i)
            if (const auto signal = signals_[i].of(input, 1, 1); first < end)
                tracks_[i].append(signal.subspan(first - start, end - first));
        if (first == extent.first && first < end)
            note_points(first, extent);
        if (first < end)
            note_points(end, extent);
    }

    SoundObject finished() const {
        SoundObject object{source_->name, {}};
        for (std::size_t i = 0; i < tracks_.size(); ++i)
            object.tracks.push_back(tracks_[i].finished(
                source_->name + (tracks_.size() > 1 ? std::string(", ") + image_.points[i].name : "")));
        return object;
    }

private:
    SourceControl control_at(Frames frame) const {
        return source_control(*scene_, *source_, *rig_, {duration_of(frame, rig_->rate).value});
    }

    void note_points(Frames frame, Extent extent) {
        const SourceControl control = control_at(frame);
        const VoiceControl& voice = control.voice;
        const Degrees width = control.width;
        const Placement placement = placement_of(voice, {});
        for (std::size_t i = 0; i < tracks_.size(); ++i) {
            const Aim aim = image_.points[i].aim(placement.aim, width);
            tracks_[i].thinner.add({duration_of(frame - extent.first, rig_->rate),
                                    voice.tilt.heard(aim.direction), aim.spread,
                                    voice.gain * placement.gain * image_.gain(width)});
        }
    }

    const Scene* scene_;
    const Source* source_;
    SourceImage image_;
    const Rig* rig_;
    Propagation propagation_;
    std::vector<PointSignal> signals_;
    std::vector<TrackRecorder> tracks_;
};

/// A track for each loudspeaker, which stands where that does. `read` is `limiter_headroom` down.
SoundObject fixed_object(const std::string& name, const Layout& layout, double spread, int rate,
                         Extent extent, const ComputeBlock& read) {
    constexpr Frames batch = 1 << 16;
    SoundObject object{name, {}};
    for (const Speaker& speaker : layout.speakers) {
        TrackRecorder track{Spool(rate, 1)};
        for (Frames start = extent.first; start < extent.end; start += batch) {
            Buffer block = read(start, std::min(batch, extent.end - start));
            apply_ramp(amplitude(limiter_headroom), amplitude(limiter_headroom), block[speaker.channel - 1]);
            track.append(block[speaker.channel - 1]);
        }
        for (const Frames frame : {Frames{0}, extent.end - extent.first})
            track.thinner.add({duration_of(frame, rate), speaker.position.direction(), spread});
        object.tracks.push_back(track.finished(name + ", " + number_and_name(speaker)));
    }
    return object;
}

/// What the room adds to four loudspeakers.
SoundObject room_object(Scene scene, const Playback& quad, int rate, Extent extent,
                        const Progress& progress) {
    scene.gain = scene.gain - limiter_headroom;
    const SharedClip wet = rendered_clip(scene, quad, rate, progress.part(0, 0.5));
    scene.room.on = false;
    const SharedClip dry = rendered_clip(scene, quad, rate, progress.part(0.5, 1));
    return fixed_object("Room", quad.layout.value_or(Layout()), 0.25, rate, extent,
                        [&](Frames start, std::size_t count) {
                            Buffer block = wet->read(start, count);
                            add_scaled(dry->read(start, count).samples(), -1, block.samples());
                            return block;
                        });
}

/// A bed on the loudspeakers that it was made for, or a field on 7.1.4.
SoundObject multichannel_object(Scene scene, const Source& source, int rate, Extent extent,
                                const Progress& progress) {
    Layout layout = source.format.value_or(ChannelFormat())->layout;
    if (layout.speakers.empty())
        layout = preset_layout("7.1.4").value_or(layout);
    layout.crossover_hz = 0;
    for (Speaker& speaker : layout.speakers) // with none of a hall's corrections
        speaker = {.channel = speaker.channel, .position = speaker.position, .subwoofer = speaker.subwoofer};
    scene.sources = {source};
    scene.gain = scene.gain - limiter_headroom;
    scene.room.on = scene.upmix = false;
    const SharedClip feeds = rendered_clip(scene, {layout}, rate, progress);
    return fixed_object(source.name, layout, 0, rate, extent,
                        [&](Frames start, std::size_t count) { return feeds->read(start, count); });
}

} // namespace

std::vector<SoundObject> render_objects(Scene scene, int rate, Extent extent, const Progress& progress) {
    for (const Source& source : scene.sources) // another hall has other loudspeakers
        feed_output(scene, source.id, std::nullopt);
    const Rig rig({preset_layout("quad")}, rate);
    const std::vector<SourceImage> images = images_of(scene, rig.playback);
    const Frames begin = start_of_run_up(scene, rig, extent);
    const auto feed = feed_of_images(feed_from_clips(scene, rate, begin), scene, images, rate);
    std::vector<Buffer> inputs = blank_block(images, rig.block).inputs;
    std::map<std::size_t, ObjectRecorder> recorders;
    for (std::size_t s = 0; s < images.size(); ++s)
        if (const Source& source = scene.sources[s];
            scene.audible(source) && !source.format && !source.regions->empty())
            recorders.try_emplace(s, scene, source, images[s], rig);
    const double share = scene.room.on ? 0.4 : 1;
    for (Frames start = begin; start < extent.end; start += static_cast<Frames>(rig.block)) {
        feed->read(inputs);
        for (auto& [s, recorder] : recorders)
            recorder.record(inputs[s], start, extent);
        progress.report(share * static_cast<double>(start - begin) / static_cast<double>(extent.end - begin));
    }
    std::vector<SoundObject> objects;
    for (std::size_t s = 0; s < images.size(); ++s)
        if (const Source& source = scene.sources[s]; recorders.contains(s))
            objects.push_back(recorders.at(s).finished());
        else if (source.format && scene.audible(source))
            objects.push_back(multichannel_object(scene, source, rate, extent, progress.part(share, share)));
    if (scene.room.on)
        objects.push_back(room_object(scene, rig.playback, rate, extent, progress.part(share, 1)));
    return objects;
}

} // namespace acousma
