#include "app/scene/hasher.hpp"

#include <fmt/format.h>
#include <xxhash.h>

namespace acousma {

Hasher::Hasher() : state_(XXH3_createState(), XXH3_freeState) {
    XXH3_128bits_reset(state_.get());
}

Hasher& Hasher::add_bytes(std::span<const std::byte> bytes) {
    XXH3_128bits_update(state_.get(), bytes.data(), bytes.size());
    return *this;
}

AssetId Hasher::id() const {
    const XXH128_hash_t hash = XXH3_128bits_digest(state_.get());
    return {hash.high64, hash.low64};
}

std::string hex_of(const AssetId& id) {
    return fmt::format("{:016x}{:016x}", id[0], id[1]);
}

} // namespace acousma
