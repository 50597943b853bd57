#pragma once

// Edits that need the final stems, or long work of their own. An operation only adds the request to its
// scene. So it can be undone at once, and a save or an export that is asked for next sees it and waits for
// it. `RequestRunner` carries requests out.

#include "analysis/localisation/locate.hpp"
#include "analysis/resynthesis/resynthesis.hpp"
#include "app/scene/id.hpp"
#include "app/scene/time.hpp"

#include <variant>

namespace acousma {

enum class SplitInto { parts, voices };

struct Request {
    /// Finds the directions anew, keeping a song's parts and the settings of each source that is still found.
    struct SeparateAgain {
        LocateOptions options;
    };

    /// Splits a lead off, and mutes it.
    struct MuteLead {};

    /// Takes the reverberation off the entities, into a source of its own.
    struct ExtractAmbience {};

    struct Split {
        SourceId source;
        SplitInto into;
    };

    /// Fills a gap from what is on both sides of it.
    struct Repair {
        std::optional<SourceId> source; ///< nothing for all
        TimeRange gap;
    };

    /// Makes a source's sound anew from a model.
    struct Resynthesise {
        SourceId source;
        Resynthesis how;
    };

    std::variant<SeparateAgain, MuteLead, ExtractAmbience, Split, Repair, Resynthesise> what;
    Id id = new_id();

    friend bool operator==(const Request& a, const Request& b) noexcept { return a.id == b.id; }

    template <class Kind>
    bool is() const noexcept {
        return std::holds_alternative<Kind>(what);
    }
};

} // namespace acousma
