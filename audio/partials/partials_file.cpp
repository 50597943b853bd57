#include "audio/partials/partials_file.hpp"

#include "audio/core/error.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>

#include <bit>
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
        Partials partials = bytes.starts_with("SDIF")          ? parse_sdif(bytes)
                            : bytes.starts_with(compact_magic) ? parse_compact(bytes)
                                                               : parse_spear(bytes);
        if (partials.tracks.empty() && partials.length == Seconds{})
            throw Error("it holds no partials");
        return partials;
    } catch (const Error& error) {
        throw Error(file, error.what());
    }
}

void save_partials(const Partials& partials, const std::filesystem::path& file) {
    const std::string ending = extension_of(file);
    write_text_file(file, (ending == ".txt"        ? spear_text
                           : ending == ".partials" ? compact_bytes
                                                   : sdif_bytes)(partials));
}

void PartialCollector::add(double index, const Breakpoint& point, std::size_t frame) {
    constexpr double longest = 86400;
    if (!std::isfinite(index) || !(std::abs(point.time) <= longest) || !(std::abs(point.hz) <= 1e6) ||
        !(std::abs(point.amplitude) <= 1e6) || !(std::abs(point.phase) <= 1e12))
        throw Error(
            fmt::format("it is damaged: partial {:g} has an impossible value at {:g} s", index, point.time));
    // Frames mostly list their partials in one order, so the next is tried before the table is.
    if (++last_ >= open_.size() || open_[last_].index != index)
        last_ = places_.try_emplace(std::bit_cast<std::uint64_t>(index), open_.size()).first->second;
    const bool fresh = last_ == open_.size();
    Open& open = fresh ? open_.emplace_back() : open_[last_];
    if (fresh || frame > open.frame + 1) {
        open = {index, tracks_.size(), frame, -2 * longest};
        tracks_.emplace_back();
    }
    open.frame = frame;
    if (point.time < open.time)
        throw Error(
            fmt::format("it is damaged: partial {:g} goes back in time at {:g} s", index, point.time));
    if (point.time > open.time + 1e-9) {
        Partial& partial = tracks_[open.track];
        if (partial.size() == partial.capacity()) // moving long partials would be most of the reading
            partial.reserve(4 * partial.size() + 4);
        partial.emplace_back() = point;
        __builtin_prefetch(&partial.back() + 1, 1);
        open.time = point.time;
    }
}

} // namespace acousma
