#include "demucs/back_end.hpp"

#include "analysis/separation/other_rate.hpp"
#include "audio/core/error.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"

#include <mutex>
#include <optional>

namespace acousma::demucs {
namespace {

struct Model {
    std::vector<Member> members; // each source's weights add up to 1
    std::vector<SongPart> parts;
    std::vector<std::size_t> sources; // of each part but the rest

    const Shape& shape() const { return members.front().network->shape(); }
};

/// The mean and the deviation of a whole song's mid channel, by which all its segments are scaled alike.
struct SongLevel {
    float mean = 0;
    float deviation = 1;
};

SongLevel level_of(const Clip& recording, const Progress& progress) {
    constexpr Frames step = 1 << 16;
    Moments moments;
    for (Frames start = 0; start < recording.frames(); start += step) {
        progress.report(0);
        Buffer sound = recording.read(start, std::min(step, recording.frames() - start));
        add_scaled(sound[1], 1, sound[0]);
        moments.take(sound[0]);
    }
    const double variance = moments.variance() * moments.count / std::max(moments.count - 1, 1.0);
    return {static_cast<float>(moments.mean() / 2), static_cast<float>(std::sqrt(variance) / 2 + 1e-8)};
}

/// At the model's own rate.
class SegmentSeparator : public Separator {
public:
    SegmentSeparator(std::shared_ptr<const Model> model, SharedClip recording)
        : model_(std::move(model)), recording_(std::move(recording)) {}

    std::size_t entities() const override { return model_->parts.size(); }

    /// Segments overlap by a quarter. The makers weigh each by a triangle, which comes to a straight fade.
    Blocking blocking(Frames /*recording_length*/) const override {
        const std::size_t segment = model_->shape().segment;
        const std::size_t length = 3 * segment / 4;
        return {.length = length, .fade = segment - length, .before = segment / 2, .after = 0};
    }

    Stems split(const Excerpt& excerpt, const Progress& progress) const override {
        // A short last block stands in the middle of its segment.
        const std::size_t length = model_->shape().segment;
        const std::size_t lead_in = (length - std::min(excerpt.kept, length)) / 2;
        const std::size_t context = std::min(lead_in, excerpt.first_kept);
        const std::size_t from = excerpt.first_kept - context;
        const std::size_t to = lead_in - context;
        const std::size_t count = std::min(excerpt.sound.frames() - from, length - to);

        const auto [mean, deviation] = level(progress);
        Buffer segment(2, length);
        for (std::size_t c = 0; c < 2; ++c)
            for (std::size_t i = 0; i < count; ++i)
                segment[c][to + i] = (excerpt.sound[c][from + i] - mean) / deviation;

        std::vector<Stems> found(model_->members.size());
        parallel_for(found.size(), [&](std::size_t m) {
            if (std::ranges::any_of(model_->sources, [&](std::size_t source) {
                    return model_->members[m].weights[source] != 0;
                }))
                found[m] = model_->members[m].network->separate(segment, progress);
        });
        Stems stems = silent_stems(model_->sources.size(), excerpt.sound.frames());
        for (std::size_t k = 0; k < stems.size(); ++k)
            for (std::size_t c = 0; c < 2; ++c) {
                const std::span<float> stem = stems[k][c].subspan(from, count);
                std::ranges::fill(stem, mean);
                for (std::size_t m = 0; m < found.size(); ++m)
                    if (const std::size_t source = model_->sources[k]; !found[m].empty())
                        add_scaled(found[m][source][c].subspan(to, count),
                                   deviation * model_->members[m].weights[source], stem);
            }
        if (std::ranges::any_of(stems,
                                [](const Buffer& stem) { return !std::isfinite(energy(stem.samples())); }))
            throw Error("this model's weights give no sound, but numbers out of all range");
        return with_remainder(std::move(stems), excerpt.sound);
    }

private:
    SongLevel level(const Progress& progress) const {
        const std::scoped_lock lock(measuring_);
        if (!level_)
            level_ = level_of(*recording_, progress);
        return *level_;
    }

    std::shared_ptr<const Model> model_;
    SharedClip recording_;
    mutable std::mutex measuring_;
    mutable std::optional<SongLevel> level_;
};

class BackEnd : public SongBackEnd {
public:
    BackEnd(Model model, std::string fingerprint)
        : SongBackEnd(std::move(fingerprint)), model_(std::make_shared<const Model>(std::move(model))) {}

    std::vector<SongPart> parts() const override { return model_->parts; }

    std::shared_ptr<const Separator> separator(const SharedClip& recording, Degrees /*axis*/,
                                               const ChannelCues& /*cues*/) const override {
        return at_other_rate(std::make_shared<SegmentSeparator>(model_, recording), model_->shape().rate,
                             recording->rate());
    }

    /// A part is kept unless it stays 30 dB under the song. That is a cautious guess, and tuned on nothing.
    bool is_present(SongPart part, PartLevel level) const override {
        return part == SongPart::rest || level.highest > 1e-3;
    }

private:
    std::shared_ptr<const Model> model_;
};

} // namespace

SharedBackEnd back_end_of(std::vector<Member> members, std::string fingerprint) {
    Model model{std::move(members), {}, {}};
    const Shape& shape = model.shape();
    for (const Member& member : model.members)
        if (const Shape& other = member.network->shape();
            other.sources != shape.sources || other.rate != shape.rate || other.segment != shape.segment)
            throw Error("its networks differ in their sources, their rate or their segment");
    for (std::size_t source = 0; source < shape.sources.size(); ++source) {
        float total = 0;
        for (const Member& member : model.members)
            total += member.weights[source];
        if (!(total > 0) || !std::isfinite(total))
            throw Error("its \"weights\" give " + shape.sources[source] + " to no network");
        for (Member& member : model.members)
            member.weights[source] /= total;
    }
    for (const auto& [name, part] : {std::pair{"vocals", SongPart::lead},
                                     {"bass", SongPart::bass},
                                     {"drums", SongPart::percussion},
                                     {"guitar", SongPart::guitar},
                                     {"piano", SongPart::piano}})
        if (const auto found = std::ranges::find(shape.sources, name); found != shape.sources.end()) {
            model.parts.push_back(part);
            model.sources.push_back(found - shape.sources.begin());
        }
    if (model.parts.empty())
        throw Error("its \"sources\" include none of vocals, bass, drums, guitar and piano");
    model.parts.push_back(SongPart::rest);
    return std::make_shared<BackEnd>(std::move(model), std::move(fingerprint));
}

} // namespace acousma::demucs
