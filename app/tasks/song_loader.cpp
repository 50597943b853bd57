#include "app/tasks/song_loader.hpp"

#include <utility>

namespace acousma {

SongLoader::SongLoader(Jobs& jobs, std::string label, const std::filesystem::path& file,
                       const SongBackEnds& back_ends, const OpenOptions& options)
    : jobs_(&jobs) {
    job_ = jobs.start(std::move(label), [=, this](const Progress& progress) -> Jobs::Finish {
        try {
            const auto opened =
                std::make_shared<const Opened>(open_file(file, back_ends, progress.part(0, 0.9), options));
            if (opened->draft && opened->draft->parts)
                opened->draft->parts->catch_up(progress.part(0.9, 1));
            return [this, opened] { opened_ = opened; };
        } catch (const Error& error) {
            return [this, message = std::string(error.what())] { failure_ = message; };
        }
    });
}

void SongLoader::separate() {
    if (!opened_ || !opened_->draft || std::exchange(separating_, true))
        return;
    job_ = jobs_->start("", [this, draft = opened_](const Progress& progress) {
        const auto finished = std::make_shared<Opened>(*draft);
        finish_separating(*finished, progress);
        return [this, finished] { opened_ = finished; };
    });
}

} // namespace acousma
