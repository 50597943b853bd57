#include "analysis/informed/stem_coding.hpp"

#include "audio/core/samples.hpp"

#include <numeric>

namespace acousma {
namespace {

using Pair = std::array<float, 2>;

/// The left and right gains of one of a stem's two axes in a band.
Pair axis_of(const StemModel& stem, std::size_t band, std::size_t axis) {
    static const auto table = [] {
        std::array<Pair, StemModel::angles> made{};
        for (int i = 0; i < StemModel::angles; ++i)
            made[i] = {static_cast<float>(std::cos(pi * i / StemModel::angles)),
                       static_cast<float>(std::sin(pi * i / StemModel::angles))};
        return made;
    }();
    const auto [left, right] = table[stem.angle[band]];
    return axis == 0 ? Pair{left, right} : Pair{-right, left};
}

/// One axis of one stem in one band of one frame, whose best estimate is `filter` times the mix.
struct Component {
    std::size_t stem;
    std::size_t axis;
    std::size_t first; // coefficient of the frame
    std::size_t end;
    std::size_t frame;
    Pair direction;
    Pair filter;
    std::size_t strongest; // the stem that takes the rest
    bool corrected;
};

/// Calls `use` with every component but those of each band's strongest stem.
template <class Use>
void for_each_component(const Packet& packet, const Use& use) {
    const std::vector<std::size_t> edges = band_edges(packet.header.rate);
    std::vector<double> powers(2 * packet.stems.size());
    for (std::size_t t = 0; t < packet.header.frames(); ++t)
        for (std::size_t b = 0; b + 1 < edges.size(); ++b) {
            Covariance total;
            for (std::size_t j = 0; j < powers.size(); ++j) {
                const StemModel& stem = packet.stems[j / 2];
                const auto [left, right] = axis_of(stem, b, j % 2);
                powers[j] = stem.power(stem.level[j % 2][t][b]);
                total += Covariance::of(left, right) * powers[j];
            }
            // The mix also holds the mark, and perhaps a codec's noise, which must not be amplified.
            const Covariance inverse = (total + Covariance::diffuse() * (total.trace() / 500)).inverse();
            const std::size_t strongest = packet.strongest(t, b);
            for (std::size_t j = 0; j < powers.size(); ++j) {
                if (j / 2 == strongest)
                    continue;
                const StemModel& stem = packet.stems[j / 2];
                const Pair u = axis_of(stem, b, j % 2);
                const Pair filter{
                    static_cast<float>(powers[j] * (inverse.left * u[0] + inverse.cross.real() * u[1])),
                    static_cast<float>(powers[j] * (inverse.cross.real() * u[0] + inverse.right * u[1]))};
                use(Component{j / 2, j % 2, edges[b], edges[b + 1], t, u, filter, strongest,
                              Packet::corrects(stem.level[j % 2][t][b])});
            }
        }
}

float along_axis(const Pair& gains, const Buffer& stereo, std::size_t at) {
    return gains[0] * stereo[0][at] + gains[1] * stereo[1][at];
}

/// Sets a stem's direction in each band, and returns its mean powers as [axis][frame][band].
std::array<Table<double>, 2> measure_stem(const Buffer& stem, const PacketHeader& header, StemModel& model) {
    const std::vector<std::size_t> edges = band_edges(header.rate);
    const Table<double> blank(header.frames(), model.angle.size());
    std::array powers{blank, blank};
    std::vector<Covariance> covariances(header.frames());
    for (std::size_t b = 0; b < model.angle.size(); ++b) {
        for (std::size_t t = 0; t < header.frames(); ++t) {
            covariances[t] = {};
            for (std::size_t i = t * edges.back() + edges[b]; i < t * edges.back() + edges[b + 1]; ++i)
                covariances[t] += Covariance::of(stem[0][i], stem[1][i]);
        }
        const Covariance sum = std::accumulate(covariances.begin(), covariances.end(), Covariance());
        model.angle[b] = static_cast<int>(std::lround(std::atan2(2 * sum.cross.real(), sum.left - sum.right) /
                                                      (2 * pi) * StemModel::angles)) &
                         (StemModel::angles - 1);
        for (std::size_t axis = 0; axis < 2; ++axis)
            for (std::size_t t = 0; t < header.frames(); ++t) {
                const auto [left, right] = axis_of(model, b, axis);
                powers[axis][t][b] = trace_of_product(covariances[t], Covariance::of(left, right)) /
                                     static_cast<double>(edges[b + 1] - edges[b]);
            }
    }
    return powers;
}

void set_levels(StemModel& model, const std::array<Table<double>, 2>& powers) {
    const double unit = model.power(8);
    for (std::size_t axis = 0; axis < 2; ++axis)
        std::ranges::transform(powers[axis].cells(), model.level[axis].cells().begin(), [&](double power) {
            return std::clamp<int>(std::lround(std::log2(std::max(power / unit, 1e-9))) + 8, 0,
                                   StemModel::highest_level);
        });
}

void set_corrections(Packet& packet, const Stems& stems, const Buffer& mix) {
    const std::size_t frame = informed_frame(packet.header.rate);
    for (StemModel& model : packet.stems)
        for (Table<int>& corrections : model.correction)
            std::ranges::fill(corrections.cells(), 0);
    for_each_component(packet, [&](const Component& part) {
        StemModel& model = packet.stems[part.stem];
        const auto scale = static_cast<float>(1 / model.step());
        for (std::size_t i = part.first; part.corrected && i < part.end; ++i) {
            const std::size_t at = part.frame * frame + i;
            const float miss =
                scale * (along_axis(part.direction, stems[part.stem], at) - along_axis(part.filter, mix, at));
            // Rounded a little towards zero, which saves more bits than it costs.
            model.correction[part.axis][part.frame][i] =
                static_cast<int>(std::clamp(miss + std::copysign(0.4F, miss), -1e6F, 1e6F));
        }
    });
}

} // namespace

Stems decoded_stems(const Packet& packet, const Buffer& mix) {
    const std::size_t frame = informed_frame(packet.header.rate);
    const std::vector<std::size_t> edges = band_edges(packet.header.rate);
    Stems stems = silent_stems(packet.stems.size(), mix.frames());
    for (std::size_t t = 0; t < packet.header.frames(); ++t)
        for (std::size_t b = 0; b + 1 < edges.size(); ++b)
            copy_frames(mix, t * frame + edges[b], stems[packet.strongest(t, b)], t * frame + edges[b],
                        edges[b + 1] - edges[b]);
    for_each_component(packet, [&](const Component& part) {
        const StemModel& model = packet.stems[part.stem];
        const auto step = static_cast<float>(model.step());
        for (std::size_t i = part.first; i < part.end; ++i) {
            const std::size_t at = part.frame * frame + i;
            const float value = along_axis(part.filter, mix, at) +
                                step * static_cast<float>(model.correction[part.axis][part.frame][i]);
            for (std::size_t c = 0; c < 2; ++c) {
                stems[part.stem][c][at] += value * part.direction[c];
                stems[part.strongest][c][at] -= value * part.direction[c];
            }
        }
    });
    return stems;
}

std::optional<std::string> coded_stems(const PacketHeader& header, const Stems& stems,
                                       std::span<const double> levels, std::size_t capacity) {
    Packet packet{header, std::vector(stems.size(), StemModel(header))};
    Buffer mix(2, stems[0].frames());
    std::vector<std::array<Table<double>, 2>> powers;
    for (std::size_t k = 0; k < stems.size(); ++k) {
        add_scaled(stems[k].samples(), 1, mix.samples());
        powers.push_back(measure_stem(stems[k], header, packet.stems[k]));
    }
    // Steps from 2^-8 to 2^8 of each stem's level, by halving that range.
    std::optional<std::string> best;
    for (int too_fine = -64, fits = 64; fits - too_fine > 1;) {
        const int trial = (too_fine + fits) / 2;
        for (std::size_t k = 0; k < stems.size(); ++k) {
            packet.stems[k].step_code =
                std::clamp<int>(std::lround(8 * (std::log2(levels[k] + 1e-9) + 24)) + trial, 0, 255);
            set_levels(packet.stems[k], powers[k]);
        }
        set_corrections(packet, stems, mix);
        std::string bytes = packet_bytes(packet);
        (bytes.size() <= capacity ? fits : too_fine) = trial;
        if (bytes.size() <= capacity)
            best = std::move(bytes);
    }
    return best;
}

} // namespace acousma
