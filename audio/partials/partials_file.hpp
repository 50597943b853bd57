#pragma once

#include "audio/partials/partials.hpp"

#include <filesystem>
#include <map>
#include <span>
#include <string>

namespace acousma {

/// SDIF (1TRC, 1HRM or Loris's RBEP) or either of SPEAR's text formats, by content. Throws `Error`.
Partials load_partials(const std::filesystem::path& file);

/// SDIF 1TRC, or for a name that ends in .txt SPEAR's text, which has no phases.
void save_partials(const Partials& partials, const std::filesystem::path& file);

// The formats themselves. The readers throw `Error`, and never allocate by a size that a file claims.

Partials parse_sdif(std::string_view bytes);
Partials parse_spear(std::string_view text);
std::string sdif_bytes(const Partials& partials);
std::string spear_text(const Partials& partials);

/// Gathers breakpoints that a file lists by index into partials, and checks that they make sense.
class PartialCollector {
public:
    /// Formats that list frames reuse an index once it has been absent: `frame` counts them.
    void add(double index, const Breakpoint& point, std::size_t frame = 0);

    std::vector<Partial> take() { return std::move(tracks_); }

private:
    struct Open {
        std::size_t track;
        std::size_t frame;
    };

    std::map<double, Open> open_;
    std::vector<Partial> tracks_;
};

} // namespace acousma
