#pragma once

// What each kind of request takes to carry out.

#include "app/scene/document.hpp"
#include "app/tasks/draft.hpp"

namespace acousma {

/// What a request has come to.
struct RequestOutcome {
    /// For the scene that it was worked out from, or any other with the same regions. It makes no id.
    Document::Change change = [](Scene&) {};

    std::optional<Draft> draft{};       ///< if the change puts one into the scene
    std::optional<Analysis> analysis{}; ///< if that draft is of the whole recording
    std::string notice{};
};

struct RequestWork {
    std::string label; ///< empty if the work is so quick that it needs no job
    std::function<RequestOutcome(const Progress&)> run;
};

/// What the work may draw on.
struct RequestContext {
    const Scene& scene;
    const Document& document;
    const SongBackEnds& back_ends;
    const Analysis* analysis; ///< may be null
    bool untouched;           ///< the scene is a recording's draft, as it was opened
};

/// The result holds copies of all it needs, and may run on any thread.
RequestWork work_for(const Request& request, const RequestContext& context);

} // namespace acousma
