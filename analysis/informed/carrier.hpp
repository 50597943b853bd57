#pragma once

#include "analysis/informed/embedding_parameters.hpp"
#include "audio/core/units.hpp"

#include <string>

namespace acousma {

// Packets in the low bits of 16-bit stereo samples, as docs/informed-mixes.md specifies.

/// How many bytes `length` sample frames can carry.
std::size_t carrier_capacity(std::size_t length, std::size_t frame,
                             std::span<const EmbeddingParameters> embeddings);

/// Rounds the stereo `samples` of one packet to 16 bits, so that they carry `payload`.
void embed(Buffer& samples, std::size_t frame, std::span<const EmbeddingParameters> embeddings,
           std::string_view payload);

struct EmbeddedPacket {
    Frames start = 0;
    unsigned version = 0;
    std::string payload; ///< with padding; empty if the version is not ours
};

/// Every complete packet in stereo `samples` whose checksum holds, in order.
std::vector<EmbeddedPacket> find_packets(const Buffer& samples, int rate);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/informed/hiding_place.hpp"
#include "analysis/old_names/carrier.hpp"
