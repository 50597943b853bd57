#include "audio/core/weighted_rows.hpp"
#include "spatial/geometry/harmonics.hpp"
#include "spatial/panning/field_decoders.hpp"
#include "spatial/panning/gains.hpp"
#include "spatial/panning/panners.hpp"
#include "spatial/panning/vbap.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// The order whose beam is about as wide as the gaps between the loudspeakers. A higher one would shrink a
/// source to a point at each of them, as VBAP does. Below the third, sound spills to the opposite side.
std::size_t order_for(std::span<const Speaker> speakers) {
    std::vector<Vector3> units;
    for (const Speaker& speaker : speakers)
        units.push_back(speaker.position.direction().unit());
    const double gap = 2 * std::asin(std::min(mean_spacing(units) / 2, 1.0)); // radians
    return std::clamp<std::size_t>(std::lround(pi / gap), 3, highest_ambisonic_order);
}

/// For each harmonic, a gain to each loudspeaker. The paper's virtual loudspeakers are a t-design; ours are a
/// fine grid, each weighted by its area, which keeps a mirrored layout's symmetry.
Buffer allrad_decoder(std::span<const Speaker> speakers, std::size_t order) {
    constexpr int rings = 60;
    constexpr int per_ring = 240; // about one for each loudspeaker of the densest ring
    const Vbap vbap(speakers);
    Buffer by_speaker(speakers.size(), std::tuple_size_v<Harmonics>);
    std::vector<float> gains(speakers.size());
    for (int ring = 0; ring < rings; ++ring) {
        const Degrees elevation{180 * (ring + 0.5) / rings - 90};
        const auto area = static_cast<float>(std::cos(radians(elevation)));
        for (int place = 0; place < per_ring; ++place) {
            const Aim aim{{{360 * (place + 0.5) / per_ring}, elevation}};
            const Harmonics harmonics = harmonics_of(aim, order);
            vbap.gains(aim, gains);
            for (std::size_t s = 0; s < gains.size(); ++s)
                if (gains[s] != 0)
                    add_scaled(harmonics, area * gains[s], by_speaker[s]);
        }
    }

    // The weights that make the energy vector longest, by the paper's approximation. The factor 2n + 1 turns
    // the product of two SN3D harmonics into that of orthonormal ones.
    const auto max_re =
        legendre_polynomials(std::cos(radians(Degrees{137.9 / (static_cast<double>(order) + 1.51)})));
    Buffer decoder(ambisonic_channels(order), speakers.size());
    for (std::size_t h = 0; h < decoder.channels(); ++h) {
        const std::size_t n = order_of_channel(h);
        for (std::size_t s = 0; s < speakers.size(); ++s)
            decoder[h][s] = by_speaker[s][h] * static_cast<float>(static_cast<double>(2 * n + 1) * max_re[n]);
    }
    return decoder;
}

/// A source is encoded to Ambisonics, decoded to virtual loudspeakers all round, and those are panned by
/// VBAP. A decoder alone is louder where the loudspeakers are sparse; here each source's direction is
/// known, so its power is put right.
class AllradPanner : public Panner {
public:
    AllradPanner(std::span<const Speaker> speakers, int rate)
        : Panner(speakers.size(), 0, short_filters(rate, 0)), order_(order_for(speakers)),
          decoder_(allrad_decoder(speakers, order_)) {}

    void route(const Aim& aim, Routing& routing) const noexcept override {
        const Harmonics harmonics = harmonics_of(aim, order_);
        std::ranges::fill(routing.gains, 0.0F);
        add_weighted_rows(decoder_[0].data(), std::ssize(decoder_[0]),
                          std::span(harmonics).first(decoder_.channels()), routing.gains);
        normalise_power(routing.gains);
    }

private:
    std::size_t order_;
    Buffer decoder_;
};

} // namespace

Buffer speaker_decoder(std::span<const Speaker> speakers, std::size_t order) {
    Buffer decoder = allrad_decoder(speakers, std::min(order, order_for(speakers)));
    double power = 0; // the mean square of an SN3D harmonic is 1 / (2n + 1)
    for (std::size_t h = 0; h < decoder.channels(); ++h)
        power += energy(decoder[h]) / static_cast<double>(2 * order_of_channel(h) + 1);
    const auto scale = static_cast<float>(1 / std::sqrt(power));
    apply_ramp(scale, scale, decoder.samples());
    return decoder;
}

std::unique_ptr<Panner> make_allrad_panner(std::span<const Speaker> speakers, int rate) {
    return std::make_unique<AllradPanner>(speakers, rate);
}

} // namespace acousma
