#pragma once

#include "analysis/informed/packet.hpp"
#include "analysis/separation/separator.hpp"

namespace acousma {

// Between the stems of a packet and their `Packet`. Every signal here is the packet's frames of the
// lapped transform, end to end.

/// The stems of `mix`: a two-channel Wiener filter from the packet's model, and then its corrections.
Stems decoded_stems(const Packet& packet, const Buffer& mix);

/// The most exact packet of at most `capacity` bytes; nothing if even the coarsest is larger.
/// Each stem's error is kept in proportion to its entry of `levels`, an RMS.
std::optional<std::string> coded_stems(const PacketHeader& header, const Stems& stems,
                                       std::span<const double> levels, std::size_t capacity);

} // namespace acousma
