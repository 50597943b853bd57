#include "app/ui/model/partials_study.hpp"

#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/samples.hpp"
#include "audio/partials/synthesis.hpp"

namespace acousma {

PartialsStudy::PartialsStudy(const Source& source, Seconds start, const Progress& progress)
    : name_(source.name) {
    const SharedClip clip = source.audio();
    const Seconds length = std::min(clip->duration(), longest);
    start_ = std::min(start, clip->duration() - length);
    sound_ = mono_of(*clip, frames_in(start_, clip->rate()), frames_in(length, clip->rate()));
    partials_ = analyse_partials(sound_[0], clip->rate(), {}, progress);
    selected.resize(partials_.tracks.size());
}

Partials PartialsStudy::chosen() const {
    Partials some{{}, true, partials_.rate, partials_.length};
    for (std::size_t i = 0; i < selected.size(); ++i)
        if (selected[i])
            some.tracks.push_back(partials_.tracks[i]);
    return some.tracks.empty() ? partials_ : some;
}

SharedClip PartialsStudy::audition() const {
    Buffer heard = listening == to_partials ? Buffer(1, sound_.frames()) : residual_of(sound_[0], partials_);
    if (listening != to_noise)
        add_scaled(synthesise(chosen(), partials_.rate, 0, sound_.frames())[0], 1, heard[0]);
    return clip_in_memory(std::move(heard), partials_.rate);
}

} // namespace acousma
