#include "app/ui/model/study_desk.hpp"

namespace acousma {

void StudyDesk::begin(const Source& source, double stretch) {
    stretch_ = stretch;
    job_ = jobs_->start(
        "Finding the partials",
        [this, source, start = transport_->position() * (1 / stretch)](const Progress& progress) {
            return [this, made = std::make_shared<PartialsStudy>(source, start, progress)] {
                study = made;
                heard_ = {};
                transport_->seek({});
                audition();
            };
        });
}

void StudyDesk::end() {
    job_.cancel();
    if (study)
        transport_->seek((study->start() + transport_->position()) * stretch_);
    study.reset();
}

void StudyDesk::audition() {
    if (study)
        job_ = jobs_->start("", [this, now = *study](const Progress&) {
            return [this, clip = now.audition()] {
                heard_.sources.resize(1);
                heard_.sources[0].parts = {clip};
            };
        });
}

} // namespace acousma
