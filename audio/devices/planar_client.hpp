#pragma once

#include "audio/devices/stream.hpp"

namespace acousma {

/// The transport that a host shares among its programs, at the first frame of a callback.
struct HostTransport {
    bool rolling = false;
    Frames frame = 0;
};

/// One callback of a host that has a buffer for each channel, as JACK has.
struct PlanarBlock {
    std::span<const float* const> inputs;
    std::span<float* const> outputs;
    std::size_t frames = 0;
    HostTransport transport{};
};

/// A client that takes such a host's buffers as they are, which saves interleaving them twice.
class PlanarClient : public StreamClient {
public:
    /// With the promises of `process`.
    virtual void process_planar(const PlanarBlock& block) noexcept = 0;
};

} // namespace acousma
