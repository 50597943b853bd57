#pragma once

#include "analysis/informed/hiding_place.hpp"
#include "audio/core/units.hpp"

#include <string>

namespace acousma {

// Packets in the low bits of 16-bit stereo samples, as docs/informed-mixes.md specifies.

/// How many bytes `length` sample frames can carry.
std::size_t carrier_room(std::size_t length, std::size_t frame, std::span<const HidingPlace> places);

/// Rounds the stereo `samples` of one packet to 16 bits, so that they carry `payload`.
void embed(Buffer& samples, std::size_t frame, std::span<const HidingPlace> places, std::string_view payload);

struct Carried {
    Frames start = 0;
    unsigned version = 0;
    std::string payload; ///< with padding; empty if the version is not ours
};

/// Every packet that lies whole and unharmed in stereo `samples`, in order.
std::vector<Carried> find_packets(const Buffer& samples, int rate);

} // namespace acousma
