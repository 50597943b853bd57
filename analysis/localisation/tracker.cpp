#include "analysis/localisation/tracker.hpp"

#include "analysis/localisation/readings.hpp"

namespace acousma {
namespace {

constexpr int full_patience = 6; // a player may rest for a few bars

} // namespace

void SourceTracker::update(const Clip& recent) {
    const Evidence evidence = evidence_of(recent);
    if (evidence.peaks.observations.empty())
        return;
    const Directions found = readings_of(evidence).found.directions;
    Directions& directions = sources_.directions;
    const bool first = std::ranges::none_of(tracks_, [](const auto& track) { return track.has_value(); });
    if (found.recording != directions.recording) {
        if (!first && ++contrary_updates_ < 3)
            return;
        tracks_ = {};
        directions.recording = found.recording;
    }
    contrary_updates_ = 0;
    directions.scatter = found.scatter;
    directions.spacing = found.spacing;
    directions.reverberant = found.reverberant;
    if (found.fault.inverted != directions.fault.inverted ||
        abs(found.fault.delay - directions.fault.delay) > Seconds{15e-6})
        directions.fault = found.fault;

    std::array<bool, slot_count> matched{};
    for (std::size_t k = 0; k < found.size(); ++k)
        associate(found.azimuths[k], found.pair_cues.empty() ? ChannelCues() : found.pair_cues[k], matched);
    directions.pair_cues.clear();
    directions.azimuths.clear();
    sources_.slots.clear();
    for (std::size_t slot = 0; slot < slot_count; ++slot) {
        std::optional<Track>& track = tracks_[slot];
        if (track && !matched[slot] && --track->patience <= 0)
            track.reset();
        if (track) {
            directions.azimuths.push_back(track->azimuth);
            directions.pair_cues.push_back(track->cues);
            sources_.slots.push_back(slot);
        }
    }
}

void SourceTracker::associate(Degrees azimuth, const ChannelCues& cues,
                              std::array<bool, slot_count>& matched) {
    const Degrees same_source = widest_azimuth(sources_.directions.recording) * 0.12;
    const auto gap = [&](const std::optional<Track>& track) {
        return track ? abs(track->azimuth - azimuth) : same_source;
    };
    auto* nearest = std::ranges::min_element(tracks_, {}, gap); // a free slot, unless a track is nearer
    if (gap(*nearest) > same_source)
        return;
    // A small change of azimuth is ignored, since every change makes the player rebuild its renderer.
    const Track old = nearest->value_or(Track{azimuth, 0, cues});
    const bool moved = abs(azimuth - old.azimuth) > same_source * 0.15;
    *nearest = Track{moved ? azimuth : old.azimuth, std::min(old.patience + 2, full_patience),
                     moved ? cues : old.cues};
    matched[nearest - tracks_.begin()] = true;
}

} // namespace acousma
