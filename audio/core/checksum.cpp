#include "audio/core/checksum.hpp"

#include <zlib.h>

namespace acousma {

std::uint32_t crc32(std::string_view bytes) {
    return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

} // namespace acousma
