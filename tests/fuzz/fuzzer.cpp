// libFuzzer's entry to the readers of partials, of the packets of an informed mix and of layouts.
// Use ./fuzz beside this file.
#include "analysis/informed/packet.hpp"
#include "app/formats/layout_file.hpp"
#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/partials/partials_file.hpp"
#include "spatial/panning/vbap.hpp"

#include <fstream>

namespace {

acousma::Layout layout_in(std::string_view bytes, const char* scratch_file) {
    std::filesystem::remove(scratch_file); // replacing a file makes some file systems flush it
    std::ofstream(scratch_file, std::ios::binary) << bytes;
    return acousma::load_layout(scratch_file);
}

/// Whatever is accepted must also pan, and open again once it is saved; an exception here is a finding.
void use(const acousma::Layout& layout,
         const char* scratch_file) noexcept { // NOLINT(bugprone-exception-escape)
    const acousma::Vbap vbap(layout.mains());
    std::vector<float> gains(vbap.size());
    vbap.gains({{{10}, {20}}}, gains);
    if (!std::isfinite(gains.front()) ||
        layout_in(acousma::layout_text(layout), scratch_file).speakers.size() != layout.speakers.size())
        std::abort();
}

/// With the checksum put right, or no mutation would get past it.
std::string sealed(std::string_view compact) {
    const std::size_t version_end = acousma::compact_magic.size() + 1;
    const std::string_view body = compact.substr(std::min(version_end + 4, compact.size()));
    return std::string(compact.substr(0, version_end)) + acousma::bytes_of_number(acousma::crc32(body), 4) +
           std::string(body);
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    const std::string_view bytes(data, size);
    static const bool packets = std::getenv("FUZZ_PACKETS") != nullptr; // apart, since they are far slower
    static const char* const layout_file = std::getenv("FUZZ_LAYOUT_FILE");
    try {
        if (layout_file != nullptr)
            use(layout_in(bytes, layout_file), layout_file);
        else if (packets)
            acousma::parse_packet(bytes);
        else if (bytes.starts_with("SDIF"))
            acousma::parse_sdif(bytes);
        else if (bytes.starts_with(acousma::compact_magic))
            acousma::parse_compact(sealed(bytes));
        else
            acousma::parse_spear(bytes);
    } catch (const acousma::Error&) {
        return 0; // a refusal is a right answer
    }
    return 0;
}
