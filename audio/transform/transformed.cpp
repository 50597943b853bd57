#include "audio/transform/transformed.hpp"

#include "audio/filters/resampler.hpp"
#include "audio/transform/level_of_sum.hpp"
#include "audio/transform/retimed.hpp"
#include "audio/transform/timbre.hpp"

#include <utility>

namespace acousma {
namespace {

class SideBySide : public Clip {
public:
    SideBySide(std::vector<SharedClip> clips, Frames frames)
        : Clip(clips.front()->rate(), 2 * clips.size(), frames), clips_(std::move(clips)) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        for (std::size_t k = 0; k < clips_.size(); ++k) {
            const Buffer pair = clips_[k]->read(start, count);
            for (std::size_t c = 0; c < 2; ++c)
                std::ranges::copy(pair[c], out[2 * k + c].subspan(offset).begin());
        }
    }

    std::vector<SharedClip> clips_;
};

Flow flow_from(const SharedClip& clip, int rate, Frames start) {
    return [reader = std::make_shared<ResampledReader>(clip, rate, start)](Buffer& out) {
        reader->read(out, 0, out.frames());
    };
}

/// The modulation to apply after stretching, so that the vibrato or tremolo from `start` on keeps its rate.
std::function<double(Seconds)> restoring(const Vibrato& swing, Seconds start, const Retiming& timing) {
    return [=, stretch = timing.mean_stretch, last = swing(start),
            angle = std::arg(swing(start))](Seconds time) mutable {
        const std::complex<double> now = swing(start + timing.input_time(time));
        angle += stretch * std::arg(now * std::conj(std::exchange(last, now)));
        return std::abs(now) * std::cos(angle);
    };
}

/// From frame `first` of the clip on. `varying` is what is left of such a stretch from there, or null for an
/// even one.
Flow transformed_from(const SharedClip& clip, int rate, Frames first, const Transform& transform,
                      double stretch, const Retiming* varying, const Traits& traits) {
    const Retiming timing =
        varying != nullptr ? *varying
                           : Retiming{{}, [stretch](Seconds time) { return time * (1 / stretch); }, stretch};
    const bool stretches = stretch != 1 || varying != nullptr;
    const Seconds first_time = duration_of(first, rate);
    const FlowFormat format{rate, clip->channels()};
    const bool transposes = transform.pitch != 0;
    const Vibrato& vibrato = traits.vibrato;
    // The stretcher does not treat its two channels quite alike, so a source between them would move.
    const auto stretched_in_place = [&](Flow input, double semitones) {
        const auto stage = [&, axis = traits.axis()](Flow sound) {
            const Flow on_axis = turned(std::move(sound), axis);
            return turned(varying != nullptr
                              ? retimed_flow(on_axis, format, timing, semitones, transform.keep_formants)
                              : stretched(on_axis, format, stretch, semitones, transform.keep_formants),
                          -axis);
        };
        return format.channels > 2 ? keeping_level_of_sum(std::move(input), format, stretch, stage)
                                   : stage(std::move(input));
    };

    Flow flow = flow_from(shaped(clip, transform, transposes ? Layer::pitched : Layer::whole), rate, first);
    const bool keeps_tremolo = stretch != 1 && traits.tremolo;
    if (keeps_tremolo)
        flow = swelled(std::move(flow), format, [tremolo = traits.tremolo, first_time](Seconds time) {
            return 1 / (1 + tremolo(first_time + time).real());
        });
    if (const double change = stretch != 1 ? -1 : transform.vibrato - 1; change != 0)
        flow = warped(std::move(flow), format,
                      [=](Seconds time) { return Seconds{change * vibrato(first_time + time).real()}; });
    if (transposes || stretches)
        flow = stretched_in_place(std::move(flow), transform.pitch);
    if (stretch != 1)
        flow = warped(std::move(flow), format,
                      [swing = restoring(vibrato, first_time, timing),
                       depth = transform.vibrato](Seconds time) { return Seconds{depth * swing(time)}; });
    if (keeps_tremolo)
        flow = swelled(std::move(flow), format,
                       [swing = restoring(traits.tremolo, first_time, timing)](Seconds time) {
                           return 1 + swing(time);
                       });
    if (transposes) {
        const Flow noise = flow_from(shaped(clip, transform, Layer::unpitched), rate, first);
        flow = mixed(std::move(flow), stretches ? stretched_in_place(noise, 0) : noise);
    }
    if (transform.enrichment > 0)
        flow = enriched(std::move(flow), format, transform.enrichment);

    return flow;
}

/// Every stage needs some input from before the first frame that is wanted.
Frames run_up_start(Frames wanted, int rate) {
    return std::max<Frames>(0, wanted - rate / 10);
}

Flow skipping(Flow flow, std::size_t channels, Frames frames) {
    Buffer run_up(channels, frames);
    flow(run_up);
    return flow;
}

} // namespace

SharedClip side_by_side(std::vector<SharedClip> clips) {
    const Frames frames = sum_of(clips)->frames();
    return std::make_shared<SideBySide>(std::move(clips), frames);
}

double main_axis(const Clip& clip) {
    constexpr Frames places = 32;
    std::complex<double> sum; // squaring doubles the angle, so that opposite samples agree
    for (Frames place = 0; place < places; ++place) {
        const Buffer sound = clip.read(clip.frames() * place / places, 2048);
        for (std::size_t i = 0; i < sound.frames(); ++i)
            sum += square(std::complex<double>(sound[0][i], sound[sound.channels() - 1][i]));
    }
    return std::arg(sum) / 2;
}

Flow transformed(const SharedClip& clip, int rate, Frames start, const Transform& transform, double stretch,
                 const Traits& traits) {
    if (transform == Transform{.keep_formants = transform.keep_formants} && stretch == 1)
        return flow_from(clip, rate, start);
    const Frames first = run_up_start(std::llround(static_cast<double>(start) / stretch), rate);
    return skipping(transformed_from(clip, rate, first, transform, stretch, nullptr, traits),
                    clip->channels(), start - std::llround(static_cast<double>(first) * stretch));
}

Flow retimed(const SharedClip& clip, int rate, Frames start, const Transform& transform,
             const Retiming& timing, const Traits& traits) {
    const Frames first = run_up_start(frames_in(timing.input_time(duration_of(start, rate)), rate), rate);
    const Retiming rest = timing.from(duration_of(first, rate));
    return skipping(transformed_from(clip, rate, first, transform, timing.mean_stretch, &rest, traits),
                    clip->channels(), start - frames_in(timing.output_time(duration_of(first, rate)), rate));
}

} // namespace acousma
