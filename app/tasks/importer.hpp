#pragma once

#include "app/formats/scene_storage.hpp"
#include "app/scene/document.hpp"
#include "app/tasks/jobs.hpp"
#include "app/tasks/messages.hpp"

namespace acousma {

/// Reads files in the background, and adds them to a document as sources. Letting go of it stops that.
class Importer {
public:
    using Then = std::function<void(const Source&)>;

    Importer(Document& document, Jobs& jobs, Messages& messages)
        : document_(&document), jobs_(&jobs), messages_(&messages) {}

    /// Sound files, in order, which enter at `start`. One that cannot be read is reported. `then` is given
    /// each source that has been added.
    void add_sounds(const std::vector<std::filesystem::path>& files, Seconds start, const Then& then);

    /// The same for a file of partials.
    void add_partials(const std::filesystem::path& file, Seconds start, const Then& then);

private:
    using Read = std::function<Source(const std::filesystem::path&, Notices&, const Progress&)>;

    void add(const std::vector<std::filesystem::path>& files, Seconds start, const Read& read,
             const Then& then);

    Document* document_;
    Jobs* jobs_;
    Messages* messages_;
    std::list<Job> reading_;
};

} // namespace acousma
