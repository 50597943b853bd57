#pragma once

#include "analysis/informed/packet.hpp"
#include "analysis/separation/separator.hpp"

namespace acousma {

// Encodes stems as a `Packet`, and decodes them. Every signal here holds the MDCT coefficients of the
// packet's frames, end to end.

/// The stems of `mix`: a two-channel Wiener filter from the packet's model, and then its corrections.
Stems decoded_stems(const Packet& packet, const Buffer& mix);

/// The most accurate packet of at most `capacity` bytes, or nothing if even the coarsest is larger. Each
/// stem's error is proportional to its entry in `levels`, which is an RMS level.
std::optional<std::string> coded_stems(const PacketHeader& header, const Stems& stems,
                                       std::span<const double> levels, std::size_t capacity);

} // namespace acousma
