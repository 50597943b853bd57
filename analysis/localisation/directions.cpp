#include "analysis/localisation/directions.hpp"

#include "spatial/head/head_model.hpp"

namespace acousma {
namespace {

/// Even a perfect source leaks between bins; this also keeps every covariance invertible in floats.
constexpr double least_scatter = 2e-4;

Covariance direct_sound(const Directions& directions, std::size_t source, double hz) {
    const Degrees azimuth = directions.azimuths[source];
    std::array<double, 2> gains = pan_gains(azimuth);
    if (directions.recording == Recording::spaced)
        gains = directions.pair_cues[source].gains();
    else if (directions.recording == Recording::binaural)
        gains = ChannelCues{.level = {head_cues(hz).level_db(std::sin(radians(azimuth)))}}.gains();
    return Covariance::of(gains[0], gains[1]).turned(directions.phasor(source, hz));
}

/// The coherence of a diffuse field. Reverberation is alike at two microphones where its wavelength is long
/// compared with their spacing, and the same holds for ears (Lindevald and Benade, 1986). Modelling this
/// gains a decibel in rooms.
Covariance diffuse_field(const Directions& directions, double hz) {
    constexpr Metres ear_spacing{0.22}; // acoustic, so wider than the head
    const Metres spacing = directions.recording == Recording::binaural ? ear_spacing : directions.spacing;
    const double x = 2 * pi * hz * spacing.value / speed_of_sound + 1e-6;
    return Covariance{0.5, 0.5, 0.45 * std::sin(x) / x}.turned(std::polar(1.0, directions.fault.phase(hz)));
}

} // namespace

Covariance Directions::diffuse(double hz) const {
    return recording == Recording::panned ? Covariance::diffuse() : diffuse_field(*this, hz);
}

ChannelCues Directions::cues(std::size_t source) const {
    const ChannelCues own = recording == Recording::spaced ? pair_cues[source] : ChannelCues();
    return {own.delay + fault.delay, own.level, fault.inverted};
}

Covariance Directions::covariance(std::size_t source, double hz) const {
    Covariance direct = direct_sound(*this, source, hz);
    if (recording == Recording::panned) {
        const double width = breadths.empty() ? 0 : breadths[source];
        return (direct + Covariance::diffuse() * std::max(scatter + width, least_scatter)).normalised();
    }
    if (recording == Recording::binaural) {
        // The actual head is unknown. Averaging over the heads that it might be lowers the coherence.
        const HeadCues head = head_cues(hz);
        const double level_spread_nepers = head.level_spread_db * std::numbers::ln10 / 20;
        direct.cross *= std::exp(-0.7 * (square(head.phase_spread) + square(level_spread_nepers)) / 2);
    } else {
        constexpr Seconds doubt{6e-6}; // the uncertainty of a delay: a quarter of a sample, not tuned
        direct.cross *= std::exp(-square(2 * pi * hz * doubt.value) / 2);
    }
    return (direct + diffuse_field(*this, hz) * std::max(scatter, least_scatter)).normalised();
}

std::complex<double> Directions::phasor(std::size_t source, double hz) const {
    const double by_head =
        recording == Recording::binaural ? head_cues(hz).phase(std::sin(radians(azimuths[source]))) : 0;
    return std::polar(1.0, by_head + cues(source).phase(hz));
}

std::size_t index_of_nearest(Degrees azimuth, std::span<const Degrees> azimuths) {
    return std::ranges::min_element(azimuths, {}, [&](Degrees other) { return abs(other - azimuth); }) -
           azimuths.begin();
}

double scatter_of(const Directions& directions, const Survey& survey, std::span<const Observation> votes) {
    // From 150 to 900 Hz all heads are alike, so any deviation there is due to the room.
    const bool binaural = directions.recording == Recording::binaural;
    const bool in_room = directions.recording != Recording::panned;
    std::vector<double> misfits;
    for (const Observation& vote : votes) {
        const double hz = survey.hz(vote.bin);
        if (binaural && (hz < 150 || hz > 900))
            continue;
        double nearest = 0;
        for (std::size_t k = 0; k < directions.size(); ++k)
            nearest = std::max(nearest, trace_of_product(vote.direction, direct_sound(directions, k, hz)));
        misfits.push_back(std::max(0.0, 1 - nearest));
    }
    if (misfits.empty())
        return 0;
    // Votes in which two sources overlap deviate too. So a panned mix counts as dry if a third of its votes
    // fit.
    std::ranges::sort(misfits);
    if (in_room)
        return std::min(3.5 * misfits[misfits.size() * 3 / 4], 1.0);
    return std::min(4 * misfits[misfits.size() / 3], 0.05);
}

} // namespace acousma
