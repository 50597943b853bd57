#include "analysis/informed/carrier.hpp"

#include "analysis/informed/packet.hpp"
#include "audio/core/checksum.hpp"

#include <numeric>
#include <random>

namespace acousma {
namespace {

constexpr std::uint64_t sync_word = 0xAC05'3A9D'71E4'B62F;
constexpr std::size_t sync_bits = 64;
constexpr std::size_t version_bits = 8;
constexpr std::size_t length_bits = 20;
constexpr std::size_t depth_bits = 3;
constexpr std::size_t check_bits = 32;

/// How many interleaved samples of a packet precede its payload. They and the checksum carry one bit each.
std::size_t head_size(std::size_t frames) {
    return sync_bits + version_bits + length_bits + depth_bits * frames;
}

void append_bits(std::vector<bool>& bits, std::uint64_t value, std::size_t count) {
    while (count-- > 0)
        bits.push_back((value >> count & 1) != 0);
}

std::uint64_t low_bits(std::span<const std::int16_t> samples) {
    return std::accumulate(samples.begin(), samples.end(), std::uint64_t{0},
                           [](std::uint64_t bits, std::int16_t sample) { return bits << 1 | (sample & 1); });
}

std::uint32_t check_of(std::span<const std::int16_t> samples) {
    std::string bytes;
    for (const std::int16_t sample : samples)
        bytes.append({static_cast<char>(sample), static_cast<char>(sample >> 8)});
    return crc32(bytes);
}

/// The payload of the packet that begins `samples`, if it is all there and its check holds.
std::optional<std::string> payload_at(std::span<const std::int16_t> samples, std::size_t frame) {
    const std::size_t size = 2 * low_bits(samples.subspan(sync_bits + version_bits, length_bits));
    const std::size_t head = head_size((size / 2 + frame - 1) / frame);
    if (size > samples.size() || size < head + check_bits ||
        check_of(samples.first(size - check_bits)) !=
            low_bits(samples.subspan(size - check_bits, check_bits)))
        return std::nullopt;
    std::string payload;
    std::uint32_t bits = 0;
    for (std::size_t i = head, held = 0; i < size - check_bits; ++i) {
        const std::uint64_t depth = low_bits(samples.subspan(head_size(i / 2 / frame), depth_bits));
        bits = bits << depth | (samples[i] & ((1U << depth) - 1));
        if ((held += depth) >= 8)
            payload.push_back(static_cast<char>(bits >> (held -= 8)));
    }
    return payload;
}

} // namespace

std::size_t carrier_capacity(std::size_t length, std::size_t frame,
                             std::span<const EmbeddingParameters> embeddings) {
    std::size_t bits = 0;
    for (std::size_t i = head_size(embeddings.size()); i + check_bits < 2 * length; ++i)
        bits += embeddings[i / 2 / frame].depth;
    return bits / 8;
}

void embed(Buffer& samples, std::size_t frame, std::span<const EmbeddingParameters> embeddings,
           std::string_view payload) {
    std::vector<bool> bits;
    append_bits(bits, sync_word, sync_bits);
    append_bits(bits, informed_version, version_bits);
    append_bits(bits, samples.frames(), length_bits);
    for (const EmbeddingParameters& embedding : embeddings)
        append_bits(bits, embedding.depth, depth_bits);
    std::mt19937 padding(crc32(payload)); // random, like the payload, so that both act as dither
    for (const char byte : payload)
        append_bits(bits, static_cast<unsigned char>(byte), 8);

    std::vector<std::int16_t> whole(2 * samples.frames());
    std::array<EmbeddingParameters::Filter, 2> errors{};
    for (std::size_t i = 0, next = 0; i < whole.size(); ++i) {
        if (i + check_bits == whole.size()) {
            bits.resize(next);
            append_bits(bits, check_of(std::span(whole).first(i)), check_bits);
        }
        const EmbeddingParameters& embedding = embeddings[i / 2 / frame];
        const int depth =
            i < head_size(embeddings.size()) || i + check_bits >= whole.size() ? 1 : embedding.depth;
        if (bits.size() < next + depth)
            append_bits(bits, padding(), 32);
        int wanted = 0;
        for (int bit = 0; bit < depth; ++bit)
            wanted = wanted << 1 | (bits[next++] ? 1 : 0);

        float& sample = samples[i % 2][i / 2];
        EmbeddingParameters::Filter& past = errors[i % 2];
        const double target = sample * 32768.0 + std::inner_product(past.begin(), past.end(),
                                                                    embedding.feedback[i % 2].begin(), 0.0);
        const int steps = 32768 >> depth;
        whole[i] = static_cast<std::int16_t>(
            std::clamp<long>(std::lround((target - wanted) / (1 << depth)), -steps, steps - 1) *
                (1 << depth) +
            wanted);
        std::shift_right(past.begin(), past.end(), 1);
        past[0] = whole[i] - sample * 32768.0;
        sample = static_cast<float>(whole[i]) / 32768;
    }
}

std::vector<EmbeddedPacket> find_packets(const Buffer& samples, int rate) {
    std::vector<std::int16_t> whole(2 * samples.frames());
    for (std::size_t i = 0; i < whole.size(); ++i)
        whole[i] = static_cast<std::int16_t>(
            std::floor(std::clamp(samples[i % 2][i / 2] * 32768 + 0.5F, -32768.0F, 32767.0F)));
    std::vector<EmbeddedPacket> found;
    std::uint64_t recent = 0;
    for (std::size_t i = 0; i + head_size(0) < whole.size(); ++i) {
        recent = recent << 1 | (whole[i] & 1);
        if (recent != sync_word || i % 2 == 0 || i + 1 < sync_bits)
            continue;
        const auto packet = std::span(whole).subspan(i + 1 - sync_bits);
        EmbeddedPacket embedded{static_cast<Frames>((i + 1 - sync_bits) / 2),
                                static_cast<unsigned>(low_bits(packet.subspan(sync_bits, version_bits))),
                                {}};
        if (const auto payload = payload_at(packet, informed_frame(rate))) {
            embedded.payload = embedded.version == informed_version ? *payload : "";
            found.push_back(std::move(embedded));
        }
    }
    return found;
}

} // namespace acousma
