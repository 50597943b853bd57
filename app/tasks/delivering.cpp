#include "app/tasks/delivering.hpp"

#include "app/engine/normalising.hpp"
#include "app/formats/stem_files.hpp"
#include "audio/core/computed_clip.hpp"
#include "audio/core/error.hpp"

namespace acousma {
namespace {

/// Files that are whole, and have not yet appeared.
struct WrittenMix {
    std::unique_ptr<MixWriter> writer;
    RenderReport report;

    RenderReport committed() const {
        writer->commit();
        return report;
    }
};

WrittenMix write_mix(const MixSupply& supply, int rate, Frames frames, const Destination& to,
                     const Progress& progress) {
    std::unique_ptr<MixWriter> writer =
        open_mix_writer(to.file, to.delivery, to.playback, rate, frames, to.tags);
    LoudnessMeter meter(to.playback, rate);
    const auto take = [&](const Buffer& batch, Frames first, Frames count) {
        writer->write(batch, first, count);
        meter.add(batch, first, count);
    };
    const Decibels limiting = supply(take, progress);
    const SharedClip decoded = writer->close();
    RenderReport report{rate,
                        to.playback.channels(),
                        duration_of(frames, rate),
                        limiting,
                        decoded ? loudness_of(*decoded, to.playback) : meter.loudness(),
                        writer->notices()};
    return {std::move(writer), std::move(report)};
}

WrittenMix write_mix(const Clip& mix, const Destination& to, const Progress& progress) {
    const auto supply = [&](const RenderSink& take, const Progress& supplying) {
        constexpr Frames batch = 1 << 15;
        for (Frames start = 0; start < mix.frames(); start += batch) {
            const Buffer block = mix.read(start, std::min(batch, mix.frames() - start));
            take(block, 0, static_cast<Frames>(block.frames()));
            supplying.report(static_cast<double>(start) / static_cast<double>(mix.frames()));
        }
        return Decibels();
    };
    return write_mix(supply, mix.rate(), mix.frames(), to, progress);
}

} // namespace

RenderReport deliver(const MixSupply& supply, int rate, Frames frames, const Destination& to,
                     const Progress& progress) {
    return write_mix(supply, rate, frames, to, progress).committed();
}

RenderReport deliver(const SharedClip& mix, const Destination& to, const Progress& progress) {
    return write_mix(*with_gain(mix, 1 / std::max(peak_of(*mix), 1.0F)), to, progress).committed();
}

RenderReport deliver_at(Decibels lufs, SharedClip mix, const Destination& to, const Progress& progress) {
    constexpr Decibels peak_margin{0.2}; // meters differ by about this much
    constexpr Decibels tolerance{0.15};
    constexpr int most_rounds = 8;
    const Normaliser normaliser(std::move(mix), to.playback, progress.part(0, 0.1));
    Decibels aim = lufs;
    Decibels ceiling = highest_true_peak - peak_margin * 1.5;
    for (int round = 1; round <= most_rounds; ++round) {
        const Progress step = progress.part(1 - 0.9 / round, 1 - 0.9 / (round + 1));
        const TruePeakLimiter::Limited limited = normaliser.at(aim, ceiling, step.part(0, 0.3));
        WrittenMix written = write_mix(*limited.sound, to, step.part(0.3, 1));
        written.report.limiting = limited.reduction;
        const Loudness& reached = written.report.loudness;
        const Decibels overshoot = reached.true_peak - (highest_true_peak - peak_margin);
        if (overshoot <= Decibels{0} && abs(reached.integrated - lufs) <= tolerance)
            return written.committed();
        aim = aim + lufs - reached.integrated;
        if (overshoot > Decibels{0})
            ceiling = std::min(ceiling, decibels(peak_of(*limited.sound)) + peak_margin) - overshoot -
                      peak_margin * round;
    }
    throw Error(to.file, "its coding keeps raising the peaks; ask for less loudness, or use .flac");
}

} // namespace acousma
