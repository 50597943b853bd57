#pragma once

#include "app/scene/scene.hpp"

#include <map>
#include <span>

namespace acousma {

struct OscMessage {
    std::string address;
    std::vector<double> values;
};

/// The meaning of ADM-OSC 1.0: object N is the scene's Nth source. It knows nothing of sockets.
class AdmOsc {
public:
    /// Edits `scene`, or for a query (a message without values) returns the answers. The address may
    /// have wildcards. Values out of range are clamped; a message that makes no sense is ignored.
    std::vector<OscMessage> handle(const OscMessage& message, Scene& scene);

private:
    std::map<SourceId, Metres> ranges_; // each object's "dmax": what a distance of 1 stands for
};

} // namespace acousma
