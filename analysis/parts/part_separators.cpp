#include "analysis/parts/part_separators.hpp"

#include "analysis/parts/part_model.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

/// Appends `parts` of `sound` to `stems`, and returns what they leave.
Buffer take_parts(Buffer sound, int rate, std::span<const Part> parts, Stems& stems) {
    if (parts.empty())
        return sound;
    PartModel model(sound, rate);
    model.fit();
    Stems found = model.stems();
    for (const Part part : parts) {
        stems.push_back(std::move(found[static_cast<std::size_t>(part)]));
        add_scaled(stems.back().samples(), -1, sound.samples());
    }
    return sound;
}

class DirectionsThenParts : public Separator {
public:
    DirectionsThenParts(std::shared_ptr<const Separator> directions, std::vector<PartList> parts, int rate)
        : directions_(std::move(directions)), parts_(std::move(parts)), rate_(rate) {}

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
            Buffer last = take_parts(std::move(by_direction[k]), rate_,
                                     std::span(parts_[k]).first(parts_[k].size() - 1), stems);
            stems.push_back(std::move(last));
        }
        return stems;
    }

private:
    std::shared_ptr<const Separator> directions_;
    std::vector<PartList> parts_;
    int rate_;
};

class PartsThenDirections : public Separator {
public:
    PartsThenDirections(PartList parts, std::shared_ptr<const Separator> directions, int rate)
        : parts_(std::move(parts)), directions_(std::move(directions)), rate_(rate) {}

    std::size_t entities() const override { return parts_.size() + directions_->entities(); }
    Blocking blocking(Frames recording_length) const override {
        return directions_->blocking(recording_length);
    }

    Stems split(const Excerpt& excerpt, const Progress& progress) const override {
        Stems stems;
        const Excerpt rest{take_parts(excerpt.sound, rate_, parts_, stems)};
        std::ranges::move(whole_stems(*directions_, rest, progress.part(0.3, 1)), std::back_inserter(stems));
        return stems;
    }

private:
    PartList parts_;
    std::shared_ptr<const Separator> directions_;
    int rate_;
};

} // namespace

std::shared_ptr<const Separator> directions_then_parts(std::shared_ptr<const Separator> directions,
                                                       std::vector<PartList> parts, int rate) {
    return std::make_shared<DirectionsThenParts>(std::move(directions), std::move(parts), rate);
}

std::shared_ptr<const Separator>
parts_then_directions(PartList parts, std::shared_ptr<const Separator> directions, int rate) {
    return std::make_shared<PartsThenDirections>(std::move(parts), std::move(directions), rate);
}

} // namespace acousma
