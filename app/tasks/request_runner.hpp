#pragma once

#include "app/tasks/analysis_keeper.hpp"
#include "app/tasks/refinement.hpp"
#include "app/tasks/request_work.hpp"

namespace acousma {

/// Carries out a document's requests, one at a time, each when its scene's stems are final.
///
/// The present scene comes first, and then those of writes that are waiting. An outcome goes to every step of
/// the history that has the same request and the same regions; any other step keeps the request until undo
/// reaches it. A request whose work fails, or is cancelled, is withdrawn everywhere.
class RequestRunner {
public:
    RequestRunner(Document& document, StemRefinement& refinement, AnalysisKeeper& analysis, Jobs& jobs,
                  Messages& messages)
        : document_(&document), refinement_(&refinement), analysis_(&analysis), jobs_(&jobs),
          messages_(&messages) {}
    RequestRunner(const RequestRunner&) = delete;
    RequestRunner& operator=(const RequestRunner&) = delete;

    /// Call after `Jobs::poll`.
    void update(const SongBackEnds& back_ends);

private:
    bool can_start(const Scene& scene) const;
    void start(const Scene& scene, const SongBackEnds& back_ends);
    void finish(const Scene& before, const RequestOutcome& outcome);
    void withdraw(const Request& request);

    Document* document_;
    StemRefinement* refinement_;
    AnalysisKeeper* analysis_;
    Jobs* jobs_;
    Messages* messages_;
    std::optional<Request> running_;
    Job job_;
};

} // namespace acousma
