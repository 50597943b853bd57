// libFuzzer's entry to the readers of SDIF, SPEAR's text and the packets of an informed mix.
// Use ./fuzz beside this file.
#include "analysis/informed/packet.hpp"
#include "audio/core/error.hpp"
#include "audio/partials/partials_file.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    const std::string_view bytes(data, size);
    static const bool packets = std::getenv("FUZZ_PACKETS") != nullptr; // apart, since they are far slower
    try {
        if (packets)
            acousma::parse_packet(bytes);
        else if (bytes.starts_with("SDIF"))
            acousma::parse_sdif(bytes);
        else
            acousma::parse_spear(bytes);
    } catch (const acousma::Error&) {
        return 0; // a refusal is a right answer
    }
    return 0;
}
