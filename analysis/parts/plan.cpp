#include "analysis/parts/plan.hpp"

#include "analysis/parts/part_model.hpp"
#include "analysis/parts/part_separators.hpp"
#include "analysis/separation/best_separator.hpp"
#include "audio/core/samples.hpp"
#include "spatial/geometry/stereo.hpp"

#include <numeric>

namespace acousma {
namespace {

/// Up to four stretches from all over a recording, end to end.
Buffer samples_of_piece(const Clip& recording) {
    const Frames count = std::clamp<Frames>(recording.frames() / (10 * recording.rate()), 1, 4);
    const Frames length =
        std::min(recording.frames(), frames_in({count == 1 ? 7.0 : 4.0}, std::min(recording.rate(), 96000)));
    Buffer joined(2, count * length);
    for (Frames i = 0; i < count; ++i)
        copy_frames(recording.read((2 * i + 1) * recording.frames() / (2 * count) - length / 2, length), 0,
                    joined, i * length, length);
    return joined;
}

/// What the part model makes of a sound.
class Contents {
public:
    Contents(const Buffer& sound, int rate) {
        PartModel model(sound, rate);
        model.fit();
        stems_ = model.stems();
        const double total = energy(sound.samples()) + 1e-20;
        for (std::size_t k = 0; k < part_count; ++k)
            shares_[k] = energy(stems_[k].samples()) / total;
        const std::size_t moment = rate / 2;
        for (std::size_t first = 0; first + moment <= sound.frames(); first += moment) {
            std::array<double, part_count> now{};
            for (std::size_t k = 0; k < part_count; ++k)
                now[k] = (energy(stems_[k][0].subspan(first, moment)) +
                          energy(stems_[k][1].subspan(first, moment))) /
                         total;
            beside_strongest_ += std::reduce(now.begin(), now.end()) - std::ranges::max(now);
        }
    }

    /// One instrument may be taken for two parts in turn, or be shared out between two, and then their
    /// energies fall short of its own. Two instruments sound at once, and each is whole.
    bool several() const {
        const double shared = 1 - std::reduce(shares_.begin(), shares_.end());
        return std::ranges::count_if(shares_, [](double share) { return share > 0.06; }) >= 3 ||
               beside_strongest_ - shared / 2 > 0.17;
    }

    /// Drums and other things, which is a band however it is spread out.
    bool band() const { return several() && shares_[static_cast<std::size_t>(Part::percussion)] > 0.04; }

    /// Those worth an entity, the rest last.
    PartList present() const {
        PartList parts;
        for (std::size_t k = 0; k < part_count; ++k)
            if (shares_[k] > 0.015)
                parts.push_back(static_cast<Part>(k));
        return parts;
    }

    const Buffer& stem(Part part) const { return stems_[static_cast<std::size_t>(part)]; }

private:
    Stems stems_;
    std::array<double, part_count> shares_{};
    double beside_strongest_ = 0; // the share of the energy that sounds while a stronger part does
};

/// `contents` are those of `sample`. Each part is put at the nearest of the recording's `directions`.
Plan plan_for_record(Buffer sample, const Contents& contents, int rate, const Directions& directions) {
    PartList parts = contents.present();
    std::erase(parts, Part::rest);
    Plan plan;
    for (const Part part : parts) {
        const Buffer& stem = contents.stem(part);
        const Degrees azimuth = pan_azimuth(std::sqrt(energy(stem[0])), std::sqrt(energy(stem[1])));
        plan.entities.push_back({directions.azimuths[index_of_nearest(azimuth, directions.azimuths)], part});
        add_scaled(stem.samples(), -1, sample.samples());
    }
    const Survey evidence = survey(*clip_in_memory(std::move(sample), rate));
    Localisation found = locate(evidence, {.recording = Recording::panned});
    // Two sources would be solved for exactly, however wide they are, and the stems would hold echoes of
    // each other in opposite phase.
    const std::size_t count = found.directions.size() == 2
                                  ? 3
                                  : std::min(found.directions.size(), most_sources_unasked - parts.size());
    if (count != found.directions.size())
        found = locate(evidence, {Recording::panned, count});
    for (const Degrees azimuth : found.directions.azimuths) {
        const Degrees known = directions.azimuths[index_of_nearest(azimuth, directions.azimuths)];
        plan.entities.push_back({abs(azimuth - known) < Degrees{1.2} ? known : azimuth});
    }
    plan.separator = parts_then_directions(parts, make_separator(Method::best, found, rate), rate);
    return plan;
}

Plan plan_of_lists(const Directions& directions, const std::vector<PartList>& lists, int rate) {
    Plan plan{directions_then_parts(std::make_shared<BestSeparator>(directions, rate), lists, rate), {}};
    for (std::size_t k = 0; k < lists.size(); ++k)
        for (const Part part : lists[k])
            plan.entities.push_back({directions.azimuths[k], part});
    return plan;
}

} // namespace

Plan plan_directions(Method method, const Localisation& found, int rate) {
    Plan plan{make_separator(method, found, rate), {}};
    for (const Degrees azimuth : found.directions.azimuths)
        plan.entities.push_back({azimuth});
    return plan;
}

Plan plan_entities(const Clip& recording, const Localisation& found, const Progress& progress) {
    const Directions& directions = found.directions;
    const int rate = recording.rate();
    const Excerpt sample{samples_of_piece(recording)};
    const std::optional<Contents> record =
        found.produced ? std::optional(Contents(sample.sound, rate)) : std::nullopt;
    if (record && record->band())
        return plan_for_record(sample.sound, *record, rate, directions);

    const Stems drafts = whole_stems(*make_separator(Method::live, found, rate), sample, {});
    std::vector<std::size_t> loudest_first(drafts.size());
    std::iota(loudest_first.begin(), loudest_first.end(), 0);
    std::ranges::stable_sort(loudest_first, std::greater(),
                             [&](std::size_t k) { return energy(drafts[k].samples()); });

    std::vector<PartList> lists(directions.size(), {Part::rest});
    std::size_t count = lists.size();
    for (const std::size_t k : loudest_first) {
        // A quiet direction's draft has so much of its neighbours in it that it would seem several things.
        if (energy(drafts[k].samples()) <= 0.3 * energy(sample.sound.samples()))
            break;
        progress.report(0.5);
        const Contents contents(drafts[k], rate);
        if (!contents.several())
            continue;
        if (record && abs(directions.azimuths[k]) < Degrees{4})
            return plan_for_record(sample.sound, *record, rate, directions);
        if (const PartList parts = contents.present();
            !parts.empty() && count + parts.size() - 1 <= most_sources_unasked) {
            count += parts.size() - 1;
            lists[k] = parts;
        }
    }
    return plan_of_lists(directions, lists, rate);
}

Plan plan_parts(Degrees azimuth, int rate) {
    return plan_of_lists({.azimuths = {azimuth}}, {{Part::lead, Part::bass, Part::percussion, Part::rest}},
                         rate);
}

} // namespace acousma
