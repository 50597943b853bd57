#pragma once

#include "app/engine/osc_message.hpp"

#include <set>

namespace acousma {

/// The meaning of SpatGRIS's one address, in its present forms and that of its first versions. It knows
/// nothing of sockets.
class SpatGrisOsc {
public:
    static constexpr const char* address = "/spat/serv";

    /// Values out of range are clamped; a message that makes no sense is ignored.
    void handle(const OscMessage& message, Scene& scene, const OscContext& context = {});

private:
    void place(Source& source, Position position, double span, const OscContext& context);

    std::set<SourceId> cleared_; // muted until they are given a position again
    std::set<SourceId> on_dome_; // their distance is ignored
};

} // namespace acousma
