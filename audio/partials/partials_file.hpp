#pragma once

#include "audio/partials/partials.hpp"

#include <filesystem>
#include <span>
#include <string>
#include <unordered_map>

// Not needed here, but programs may rely on this header to include it.
#include <map>

namespace acousma {

/// SDIF (1TRC, 1HRM or Loris's RBEP), either of SPEAR's text formats or our compact file, by content. Throws
/// `Error`.
Partials load_partials(const std::filesystem::path& file);

/// SDIF 1TRC; or for a name that ends in .txt SPEAR's text, and in .partials the compact file. Neither has
/// phases.
void save_partials(const Partials& partials, const std::filesystem::path& file);

// The formats themselves. The readers throw `Error`, and never allocate by a size that a file claims.

Partials parse_sdif(std::string_view bytes);
Partials parse_spear(std::string_view text);
std::string sdif_bytes(const Partials& partials);
std::string spear_text(const Partials& partials);

/// The compact file holds each partial's frequency and level as polynomials and cosines, with errors under
/// the thresholds of modulation and of masking (Marchand 2008, 5.1).
inline constexpr std::string_view compact_magic = "ACOUSMA-PARTIALS";
Partials parse_compact(std::string_view bytes);
std::string compact_bytes(const Partials& partials);

/// Gathers breakpoints that a file lists by index into partials, and checks that they make sense.
class PartialCollector {
public:
    /// Formats that list frames reuse an index once it has been absent: `frame` counts them.
    void add(double index, const Breakpoint& point, std::size_t frame = 0);

    std::vector<Partial> take() { return std::move(tracks_); }

private:
    struct Open {
        double index;
        std::size_t track;
        std::size_t frame; // this and the time are of its last breakpoint
        double time;
    };

    std::vector<Open> open_;
    std::unordered_map<std::uint64_t, std::size_t> places_; // in `open_`, by the bits of the index
    std::size_t last_ = 0;                                  // the place of the last breakpoint
    std::vector<Partial> tracks_;
};

} // namespace acousma
