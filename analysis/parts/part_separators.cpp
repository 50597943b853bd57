#include "analysis/parts/part_separators.hpp"

#include "analysis/localisation/image.hpp"
#include "analysis/songs/song_separator.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

/// Appends the stems of `parts` to `stems`, and returns the rest of `excerpt`.
Buffer take_parts(Excerpt excerpt, const SongSeparator& separator, std::span<const Part> parts, Stems& stems,
                  const Progress& progress) {
    if (parts.empty())
        return excerpt.sound;
    Stems found = whole_stems(separator, excerpt, progress);
    for (const Part part : parts) {
        stems.push_back(std::move(found[static_cast<std::size_t>(part)]));
        add_scaled(stems.back().samples(), -1, excerpt.sound.samples());
    }
    return excerpt.sound;
}

class DirectionsThenParts : public Separator {
public:
    DirectionsThenParts(std::shared_ptr<const Separator> directions, std::vector<PartList> parts, int rate,
                        SongModel model, std::vector<ChannelCues> cues)
        : directions_(std::move(directions)), parts_(std::move(parts)), rate_(rate), model_(std::move(model)),
          cues_(std::move(cues)) {
        cues_.resize(parts_.size());
    }

    std::size_t entities() const override {
        std::size_t count = 0;
        for (const PartList& list : parts_)
            count += list.size();
        return count;
    }

    Blocking blocking(Frames recording_length) const override {
        return directions_->blocking(recording_length);
    }

    Stems split(const Excerpt& excerpt, const Progress& progress) const override {
        Stems by_direction = whole_stems(*directions_, excerpt, progress.part(0, 0.7));
        Stems stems;
        for (std::size_t k = 0; k < parts_.size(); ++k) {
            if (parts_[k].size() == 1) {
                stems.push_back(std::move(by_direction[k]));
                continue;
            }
            const Degrees axis = middle_of(image_of(without_cues(by_direction[k], cues_[k], rate_)));
            const SongSeparator song(model_, rate_, axis, cues_[k]);
            Buffer last =
                take_parts({std::move(by_direction[k])}, song,
                           std::span(parts_[k]).first(parts_[k].size() - 1), stems, progress.part(0.7, 0.7));
            stems.push_back(std::move(last));
        }
        return stems;
    }

private:
    std::shared_ptr<const Separator> directions_;
    std::vector<PartList> parts_;
    int rate_;
    SongModel model_;
    std::vector<ChannelCues> cues_;
};

class PartsThenDirections : public Separator {
public:
    PartsThenDirections(PartList parts, std::shared_ptr<const Separator> directions, int rate,
                        SongModel model, ChannelCues fault)
        : parts_(std::move(parts)), directions_(std::move(directions)),
          song_(std::move(model), rate, {}, fault) {}

    std::size_t entities() const override { return parts_.size() + directions_->entities(); }
    Blocking blocking(Frames recording_length) const override {
        return (directions_->entities() > 1 ? *directions_ : song_).blocking(recording_length);
    }

    Stems split(const Excerpt& excerpt, const Progress& progress) const override {
        Stems stems;
        const Excerpt input = directions_->entities() > 1 ? Excerpt{excerpt.sound} : excerpt;
        const Excerpt rest{take_parts(input, song_, parts_, stems, progress.part(0, 0.5))};
        std::ranges::move(whole_stems(*directions_, rest, progress.part(0.5, 1)), std::back_inserter(stems));
        return stems;
    }

private:
    PartList parts_;
    std::shared_ptr<const Separator> directions_;
    SongSeparator song_;
};

} // namespace

std::shared_ptr<const Separator> directions_then_parts(std::shared_ptr<const Separator> directions,
                                                       std::vector<PartList> parts, int rate, SongModel model,
                                                       std::vector<ChannelCues> cues) {
    return std::make_shared<DirectionsThenParts>(std::move(directions), std::move(parts), rate,
                                                 std::move(model), std::move(cues));
}

std::shared_ptr<const Separator> parts_then_directions(PartList parts,
                                                       std::shared_ptr<const Separator> directions, int rate,
                                                       SongModel model, ChannelCues fault) {
    return std::make_shared<PartsThenDirections>(std::move(parts), std::move(directions), rate,
                                                 std::move(model), fault);
}

} // namespace acousma
