#include "analysis/parts/song_plan.hpp"

#include "analysis/localisation/image.hpp"
#include "analysis/parts/costs.hpp"
#include "analysis/separation/best_separator.hpp"
#include "analysis/separation/live_separator.hpp"
#include "analysis/songs/excerpt_summary.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

constexpr Seconds passage_length{3};

std::size_t passage_count(const Clip& clip) {
    return static_cast<std::size_t>(std::max(1.0, std::round(clip.duration() / passage_length)));
}

Buffer passage_of(const Clip& clip, std::size_t index, const ChannelCues& fault) {
    const auto edge = [&](std::size_t i) {
        return static_cast<Frames>(i * clip.frames() / passage_count(clip));
    };
    return without_cues(clip.read(edge(index), edge(index + 1) - edge(index)), fault, clip.rate());
}

ExcerptSummary summary_of_stems(std::span<const SharedClip> stems, const ChannelCues& fault,
                                const Progress& progress) {
    const std::size_t count = passage_count(*stems.front());
    Table<Covariance> images(count, stems.size());
    std::vector<double> energies(count);
    parallel_for(count, [&](std::size_t i) {
        progress.report(static_cast<double>(i) / static_cast<double>(count));
        Buffer sum;
        for (std::size_t k = 0; k < stems.size(); ++k) {
            Buffer passage = passage_of(*stems[k], i, fault);
            images[i][k] = image_of(passage);
            add_scaled(sum.samples(), 1, passage.samples());
            sum = std::move(passage);
        }
        energies[i] = energy(sum.samples());
    });
    return {energies, images};
}

/// Passages from all over a clip, end to end: enough to find its directions in, whatever its length and rate.
SharedClip sample_of(const Clip& clip, const ChannelCues& fault) {
    const std::size_t count = passage_count(clip);
    const std::size_t length = clip.frames() / count;
    const std::size_t kept = std::clamp<std::size_t>((std::size_t{1} << 21) / (length + 1), 1, count);
    Buffer sample(2, kept * length);
    for (std::size_t i = 0; i < kept; ++i)
        copy_frames(passage_of(clip, (2 * i + 1) * count / (2 * kept), fault), 0, sample, i * length, length);
    return clip_in_memory(std::move(sample), clip.rate());
}

/// A direction of the recording itself is known more exactly than one found in a part.
Degrees snapped(Degrees azimuth, const Directions& directions) {
    const Degrees known = directions.azimuths[index_of_nearest(azimuth, directions.azimuths)];
    return directions.recording == Recording::panned && abs(azimuth - known) < Degrees{2.5} ? known : azimuth;
}

/// The share of the energy of `sample` at each of `places`, followed by the share of everything else.
std::vector<double> shares_at(std::vector<Degrees> places, const Clip& sample) {
    places.emplace_back();
    std::vector<double> shares(places.size());
    const auto measure = [&](const Stems& stems, std::size_t count) {
        for (std::size_t k = 0; k < stems.size(); ++k)
            shares[k] += energy(stems[k][0].first(count)) + energy(stems[k][1].first(count));
    };
    separate(sample, LiveSeparator(directions_in_rest(places, places.size() - 1, {}), sample.rate()),
             measure);
    const double total = std::reduce(shares.begin(), shares.end()) + 1e-30;
    for (double& share : shares)
        share /= total;
    return shares;
}

std::vector<Degrees> instruments_apart(const Clip& sample, Degrees width) {
    // In the centre, an instrument cannot be told from the residue of the voice, the bass and the drums.
    std::vector<Degrees> places = prominent_places(survey(sample));
    std::erase_if(places, [](Degrees place) { return is_central(place * (1 / 1.5)); });
    places.resize(std::min(places.size(), most_sources_unasked - part_count));
    if (places.empty() || (places.size() == 1 && width < stereo_half_width * 0.5))
        return {};
    // An instrument that makes up most of the accompaniment stays in the remainder, which would otherwise
    // hold only residue.
    const std::vector<double> shares = shares_at(places, sample);
    const auto strongest = std::max_element(shares.begin(), shares.end() - 1);
    if (*strongest > 0.5 && *strongest > 3 * shares.back())
        places.erase(places.begin() + (strongest - shares.begin()));
    std::ranges::sort(places, std::greater());
    return places;
}

} // namespace

std::optional<Plan> plan_unless_song(const Clip& recording, const Localisation& found,
                                     const SongBackEnds& back_ends, const Progress& progress) {
    if (back_ends.all_are_songs)
        return std::nullopt;
    // A few excerpts are enough to recognise most songs, which saves a quarter of the time.
    constexpr Seconds glanced_whole{20};
    const bool likely = found.produced || found.directions.size() == 1;
    if (likely && recording.duration() > glanced_whole &&
        is_song(found,
                measure_parts(recording, found, *back_ends.network, Coverage::glance, progress.part(0, 0))))
        return std::nullopt;
    const PartStatistics statistics =
        measure_parts(recording, found, *back_ends.network, Coverage::whole, progress);
    if (is_song(found, statistics))
        return std::nullopt;
    return plan_split_directions(found, recording.rate(), statistics, back_ends.network);
}

PlannedEntity place_of(Part part, const Covariance& image, const Directions& directions) {
    return {snapped(middle_of(image), directions), part, width_of(image), part == Part::rest,
            directions.fault};
}

Plan plan_rest(const SharedClip& sample, const Covariance& image, const Directions& directions, int rate) {
    Plan plan;
    PlannedEntity remainder = place_of(Part::rest, image, directions);
    std::vector<Degrees> places =
        sample ? instruments_apart(*sample, remainder.width) : std::vector<Degrees>();
    for (const Degrees place : places) {
        plan.entities.push_back({.azimuth = snapped(place, directions), .cues = directions.fault});
        remainder.azimuth = snapped({}, directions);
    }
    plan.entities.push_back(remainder);
    places.push_back(remainder.azimuth);
    plan.separator = std::make_shared<BestSeparator>(
        directions_in_rest(places, places.size() - 1, directions.fault), rate);
    return plan;
}

std::vector<SongEntity> song_entities(const SongBackEnd& back_end, std::span<const SharedClip> stems,
                                      const Directions& directions, const Progress& progress) {
    const std::vector<SongPart> parts = back_end.parts();
    const ExcerptSummary summary = summary_of_stems(stems, directions.fault, progress.part(0, 0.1));
    std::vector<SongEntity> entities;
    std::vector<SharedClip> left;
    Covariance image_left;
    for (std::size_t k = 0; k < parts.size(); ++k) {
        if (parts[k] != SongPart::rest &&
            back_end.is_present(parts[k], {summary.images[k].trace(), summary.highest[k]})) {
            entities.push_back({parts[k], place_of(Part::rest, summary.images[k], directions), stems[k]});
        } else {
            left.push_back(stems[k]);
            image_left += summary.images[k];
        }
    }
    const bool has_rest = back_end.is_present(SongPart::rest, {image_left.trace(), summary.highest.back()});
    if (!has_rest && !entities.empty()) { // the last part takes what little is left
        left.push_back(entities.back().sound);
        entities.back().sound = sum_of(left);
        return entities;
    }
    const SharedClip rest = sum_of(left);
    const Plan plan = plan_rest(sample_of(*rest, directions.fault), image_left, directions, rest->rate());
    const std::vector<SharedClip> sounds =
        plan.entities.size() == 1 ? std::vector{rest}
                                  : separate_to_spools(*rest, *plan.separator, progress.part(0.1, 1));
    for (std::size_t k = 0; k < sounds.size(); ++k)
        entities.push_back({SongPart::rest, plan.entities[k], sounds[k]});
    return entities;
}

} // namespace acousma
