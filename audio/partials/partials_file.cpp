#include "audio/partials/partials_file.hpp"

#include "audio/core/error.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>

#include <fstream>

namespace acousma {

Partials load_partials(const std::filesystem::path& file) {
    require_readable(file);
    if (std::filesystem::file_size(file) > 2'000'000'000)
        throw Error(file, "it is over 2 GB, too large for a file of partials");
    std::string bytes(std::filesystem::file_size(file), '\0');
    std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes));
    // SPEAR's text is all ASCII, so as UTF-16 it is the same with a mark and zeros.
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || bytes.find('\0') < 2)
        std::erase_if(bytes, [](char c) { return c == '\0' || c == '\xFF' || c == '\xFE'; });
    try {
        Partials partials = bytes.starts_with("SDIF") ? parse_sdif(bytes) : parse_spear(bytes);
        if (partials.tracks.empty() && partials.length == Seconds{})
            throw Error("it holds no partials");
        return partials;
    } catch (const Error& error) {
        throw Error(file, error.what());
    }
}

void save_partials(const Partials& partials, const std::filesystem::path& file) {
    write_text_file(file, extension_of(file) == ".txt" ? spear_text(partials) : sdif_bytes(partials));
}

void PartialCollector::add(double index, const Breakpoint& point, std::size_t frame) {
    constexpr double longest = 86400;
    if (!std::isfinite(index) || !(std::abs(point.time) <= longest) || !(std::abs(point.hz) <= 1e6) ||
        !(std::abs(point.amplitude) <= 1e6) || !(std::abs(point.phase) <= 1e12))
        throw Error(
            fmt::format("it is damaged: partial {:g} has an impossible value at {:g} s", index, point.time));
    const auto [entry, fresh] = open_.try_emplace(index, Open{tracks_.size(), frame});
    if (fresh || frame > entry->second.frame + 1) {
        entry->second.track = tracks_.size();
        tracks_.emplace_back();
    }
    entry->second.frame = frame;
    Partial& partial = tracks_[entry->second.track];
    if (!partial.empty() && point.time < partial.back().time)
        throw Error(
            fmt::format("it is damaged: partial {:g} goes back in time at {:g} s", index, point.time));
    if (partial.empty() || point.time > partial.back().time + 1e-9)
        partial.push_back(point);
}

} // namespace acousma
