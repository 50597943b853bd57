#pragma once

#include "app/scene/asset.hpp"

struct XXH3_state_s;

namespace acousma {

/// XXH3, of 128 bits.
class Hasher {
public:
    Hasher();

    template <class Range>
    Hasher& add(const Range& values) {
        return add_bytes(std::as_bytes(std::span(values)));
    }

    AssetId id() const;

private:
    Hasher& add_bytes(std::span<const std::byte> bytes);

    std::shared_ptr<XXH3_state_s> state_;
};

/// 32 digits.
std::string hex_of(const AssetId& id);

} // namespace acousma
