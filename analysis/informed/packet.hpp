#pragma once

#include "analysis/separation/bands.hpp"
#include "audio/core/units.hpp"

#include <optional>
#include <string>

namespace acousma {

// The side information for one stretch of an informed mix. docs/informed-mixes.md specifies the format.

inline constexpr unsigned informed_version = 1;
inline constexpr std::size_t most_informed_stems = 8;
inline constexpr std::size_t longest_stem_name = 63; ///< bytes
inline constexpr std::size_t packet_frames = 16;     ///< but the last packet has up to twice as many

/// The length of a frame of the lapped transform, in samples.
std::size_t informed_frame(int rate);
/// The first coefficient of each band, and the end of the last.
std::vector<std::size_t> band_edges(int rate);

struct StemLabel {
    std::string name;
    Degrees azimuth;
    friend bool operator==(const StemLabel&, const StemLabel&) = default;
};

struct PacketHeader {
    int rate = 0;
    std::uint32_t index = 0;
    std::uint32_t length = 0; ///< in sample frames
    bool last = false;
    std::vector<StemLabel> stems;

    std::size_t frames() const { return (length + informed_frame(rate) - 1) / informed_frame(rate); }
};

/// One stem in one packet. Axis 0 lies along the stem's direction in a band, and axis 1 across it.
struct StemModel {
    static constexpr int angles = 32; ///< in half a turn
    static constexpr int highest_level = 63;

    int step_code = 0;                    ///< 0 to 255
    std::vector<int> angle;               ///< for each band
    std::array<Table<int>, 2> level;      ///< [axis][frame][band]
    std::array<Table<int>, 2> correction; ///< [axis][frame][coefficient], in steps

    explicit StemModel(const PacketHeader& header);
    double step() const { return std::exp2(step_code / 8.0 - 24); }
    double power(int of_level) const {
        return square(step()) * std::exp2(of_level == 0 ? -16 : of_level - 8);
    }
};

struct Packet {
    PacketHeader header;
    std::vector<StemModel> stems;

    /// The strongest stem in a band. It is decoded as the mix less the others, so it needs no corrections
    /// there.
    std::size_t strongest(std::size_t frame, std::size_t band) const;
    /// Whether a band of a stem's axis is strong enough to have corrections.
    static bool corrects(int level) { return level >= 4; }
};

std::string packet_bytes(Packet packet);

// These return nothing for invalid bytes, and never allocate more than a valid packet needs.
std::optional<PacketHeader> parse_packet_header(std::string_view bytes);
std::optional<Packet> parse_packet(std::string_view bytes);

} // namespace acousma
