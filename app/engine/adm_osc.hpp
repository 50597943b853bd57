#pragma once

#include "app/engine/osc_message.hpp"

#include <map>

namespace acousma {

/// The meaning of ADM-OSC 1.0. It knows nothing of sockets.
class AdmOsc {
public:
    /// How an object's distances, from 0 to 1, are meant.
    struct Scale {
        std::optional<Metres> range{}; ///< "dmax": what 1 stands for
        double reference = 1;          ///< "dref": within it the level is constant
    };

    /// Edits `scene`, or for a query returns the answers. The address may have wildcards. Values out of range
    /// are clamped; a message that makes no sense is ignored.
    std::vector<OscMessage> handle(const OscMessage& message, Scene& scene, const OscContext& context = {});

    /// The snapshot that "/adm/env/change" has asked for since the last call, by its name or number.
    std::optional<std::size_t> take_recall() { return std::exchange(recall_, std::nullopt); }

private:
    void handle_listener(const OscMessage& message, Scene& scene, Metres rim,
                         std::vector<OscMessage>& answers);

    std::map<SourceId, Scale> scales_;
    std::optional<std::size_t> recall_;
};

} // namespace acousma
