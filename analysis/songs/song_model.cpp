#include "analysis/songs/song_model.hpp"

#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/core/half_float.hpp"
#include "audio/core/vectorised.hpp"
#include "audio/files/pending_file.hpp"

#include <cmath>
#include <fstream>

// The assembler copies the file in, as #embed will in C++26.
asm(".pushsection .rodata\n"
    "acousma_song_model_begin: .incbin \"" ACOUSMA_SONG_MODEL "\"\n"
    "acousma_song_model_end:\n"
    ".popsection");
extern "C" [[gnu::visibility("hidden")]] const char acousma_song_model_begin[]; // NOLINT(*-c-arrays)
extern "C" [[gnu::visibility("hidden")]] const char acousma_song_model_end[];   // NOLINT(*-c-arrays)

namespace acousma {
namespace {

// docs/file-formats.md has the format.
constexpr std::string_view model_signature = "ACOUPART";
constexpr std::uint64_t model_version = 1;
constexpr std::size_t model_header = 32;
constexpr std::size_t largest_model = std::size_t{1} << 28;

/// Returns whether all are finite.
ACOUSMA_VECTORISED bool read_halves(std::string_view bytes, std::span<float> values) {
    unsigned others = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const auto bits = static_cast<std::uint16_t>(static_cast<std::uint8_t>(bytes[2 * i]) |
                                                     static_cast<std::uint8_t>(bytes[2 * i + 1]) << 8U);
        others += is_finite_half(bits) ? 0 : 1;
        values[i] = from_half(bits);
    }
    return others == 0;
}

SongModel parse_model(std::string_view bytes) {
    if (!bytes.starts_with(model_signature))
        throw Error("this is not a model of songs; tools/fit_parts.py makes those");
    const auto field = [&](std::size_t i) { return number_at(bytes, model_signature.size() + 4 * i, 4); };
    if (bytes.size() >= model_header && field(0) > model_version)
        throw Error("this model needs a newer Acousma");
    if (bytes.size() < model_header || bytes.size() < model_header + 2 * field(5) + 4)
        throw Error("this model is cut short");
    const std::size_t end = bytes.size() - 4;
    if (end != model_header + 2 * field(5) || crc32(bytes.substr(0, end)) != number_at(bytes, end, 4))
        throw Error("this model is damaged");
    std::vector<float> weights(field(5));
    if (!read_halves(bytes.substr(model_header), weights))
        throw Error("some of this model's weights are not numbers");
    return std::make_shared<SongNetwork>(SongNetwork::Widths{field(1), field(2), field(3), field(4)},
                                         std::move(weights));
}

} // namespace

SongModel shipped_song_model() {
    static const SongModel model = parse_model({acousma_song_model_begin, acousma_song_model_end});
    return model;
}

SongModel load_song_model(const std::filesystem::path& file) {
    require_readable(file);
    std::string bytes(std::min<std::uintmax_t>(std::filesystem::file_size(file), largest_model), '\0');
    std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes));
    try {
        return parse_model(bytes);
    } catch (const Error& error) {
        throw Error(file, error.what());
    }
}

} // namespace acousma
