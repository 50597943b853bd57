#include "analysis/informed/packet.hpp"

#include "audio/core/range_coder.hpp"

#include <algorithm>
#include <bit>

namespace acousma {
namespace {

/// Codes a signed integer: its magnitude in unary below 8 and by Exp-Golomb from there, and then its sign.
class NumberModel {
public:
    template <class Coder>
    int code(Coder& coder, int value) {
        constexpr int widest = 20;
        const auto size = static_cast<std::uint32_t>(std::abs(value));
        std::uint32_t coded = 0;
        while (coded < unary && coder.bit(size > coded, beyond_[coded]))
            ++coded;
        if (coded == unary) {
            const std::uint32_t rest = size - unary + 1;
            int width = 0;
            while (width < widest && coder.bit(rest >> (width + 1) != 0, beyond_[unary + width]))
                ++width;
            coded += (1U << width) + code_bits(coder, rest, width) - 1;
        }
        const auto magnitude = static_cast<int>(coded);
        return coded != 0 && code_bits(coder, value < 0 ? 1 : 0, 1) != 0 ? -magnitude : magnitude;
    }

private:
    static constexpr std::uint32_t unary = 8;
    std::array<BitModel, unary + 20> beyond_;
};

template <class Coder>
void code_header(Coder& coder, PacketHeader& header) {
    header.rate = static_cast<int>(code_bits(coder, header.rate, 19));
    header.index = code_bits(coder, header.index, 24);
    header.length = code_bits(coder, header.length, 20);
    header.last = code_bits(coder, header.last ? 1 : 0, 1) != 0;
    header.stems.resize(code_bits(coder, header.stems.size() - 1, 3) + 1);
    for (StemLabel& stem : header.stems) {
        stem.azimuth = {code_bits(coder, std::lround(stem.azimuth.value * 10) + 2048, 12) / 10.0 - 204.8};
        stem.name.resize(code_bits(coder, stem.name.size(), 6));
        for (char& byte : stem.name)
            byte = static_cast<char>(code_bits(coder, static_cast<unsigned char>(byte), 8));
    }
}

/// Codes each level as its difference from a prediction: the previous frame's level, plus half of the change
/// in the band below.
template <class Coder>
void code_levels(Coder& coder, Table<int>& levels, std::array<NumberModel, 4>& models) {
    for (std::size_t t = 0; t < levels.rows(); ++t)
        for (std::size_t b = 0; b < levels.columns(); ++b) {
            const int below = b > 0 ? levels[t][b - 1] : 0;
            const int before = t > 0 ? levels[t - 1][b] : below;
            const int change = t > 0 && b > 0 ? below - levels[t - 1][b - 1] : 0;
            const int expected = std::max(before + change / 2, 0);
            NumberModel& context = models[before + below == 0 ? 0 : 1 + std::min(std::abs(change), 2)];
            levels[t][b] = std::clamp(expected + context.code(coder, levels[t][b] - expected), 0,
                                      StemModel::highest_level);
        }
}

using CorrectionModels = std::array<std::array<NumberModel, 8>, 12>; // by level, and by the last two sizes

template <class Coder>
void code_corrections(Coder& coder, std::span<int> row, std::size_t first, std::size_t end, int level,
                      CorrectionModels& models) {
    auto& of_level = models[std::min(level - 4, 11)];
    for (std::size_t i = first; i < end; ++i) {
        const unsigned near = (i > 0 ? 2 * std::abs(row[i - 1]) : 0) + (i > 1 ? std::abs(row[i - 2]) : 0);
        row[i] = of_level[std::min<unsigned>(std::bit_width(near), 7)].code(coder, row[i]);
    }
}

template <class Coder>
void code_stems(Coder& coder, Packet& packet) {
    std::array<NumberModel, 4> level_models;
    NumberModel angle_model;
    for (StemModel& stem : packet.stems) {
        stem.step_code = static_cast<int>(code_bits(coder, stem.step_code, 8));
        for (int below = 0; int& angle : stem.angle)
            below = angle = (below + angle_model.code(coder, angle - below)) & (StemModel::angles - 1);
        for (Table<int>& levels : stem.level)
            code_levels(coder, levels, level_models);
    }
    const std::vector<std::size_t> edges = band_edges(packet.header.rate);
    CorrectionModels models;
    for (std::size_t t = 0; t < packet.header.frames(); ++t)
        for (std::size_t b = 0; b + 1 < edges.size(); ++b) {
            const StemModel& strongest = packet.stems[packet.strongest(t, b)];
            for (StemModel& stem : packet.stems)
                for (std::size_t axis = 0; axis < 2; ++axis)
                    if (const int level = stem.level[axis][t][b];
                        &stem != &strongest && Packet::corrects(level))
                        code_corrections(coder, stem.correction[axis][t], edges[b], edges[b + 1], level,
                                         models);
        }
}

std::optional<PacketHeader> read_header(RangeDecoder& decoder) {
    PacketHeader header;
    code_header(decoder, header);
    const bool sensible = !decoder.overrun() && header.rate >= 4000 && header.rate <= 384000 &&
                          header.length > 0 &&
                          (header.last ? header.frames() <= 2 * packet_frames
                                       : header.length == packet_frames * informed_frame(header.rate));
    return sensible ? std::optional(header) : std::nullopt;
}

} // namespace

std::size_t informed_frame(int rate) {
    return std::bit_ceil(static_cast<std::size_t>(rate) / 32);
}

std::vector<std::size_t> band_edges(int rate) {
    std::vector<std::size_t> edges{0};
    while (edges.back() < informed_frame(rate))
        edges.push_back(
            std::min(edges.back() + std::max<std::size_t>(4, edges.back() / 6), informed_frame(rate)));
    return edges;
}

StemModel::StemModel(const PacketHeader& header) : angle(band_edges(header.rate).size() - 1) {
    level.fill(Table<int>(header.frames(), angle.size()));
    correction.fill(Table<int>(header.frames(), informed_frame(header.rate)));
}

std::size_t Packet::strongest(std::size_t frame, std::size_t band) const {
    return std::ranges::max_element(stems, {},
                                    [&](const StemModel& stem) {
                                        const int level =
                                            std::max(stem.level[0][frame][band], stem.level[1][frame][band]);
                                        return level == 0 ? 0 : 4 * level + stem.step_code;
                                    }) -
           stems.begin();
}

std::string packet_bytes(Packet packet) {
    RangeEncoder encoder;
    code_header(encoder, packet.header);
    code_stems(encoder, packet);
    return encoder.finish();
}

std::optional<PacketHeader> parse_packet_header(std::string_view bytes) {
    RangeDecoder decoder(bytes);
    return read_header(decoder);
}

std::optional<Packet> parse_packet(std::string_view bytes) {
    RangeDecoder decoder(bytes);
    const std::optional<PacketHeader> header = read_header(decoder);
    if (!header)
        return std::nullopt;
    Packet packet{*header, std::vector(header->stems.size(), StemModel(*header))};
    code_stems(decoder, packet);
    return decoder.overrun() ? std::nullopt : std::optional(std::move(packet));
}

} // namespace acousma
