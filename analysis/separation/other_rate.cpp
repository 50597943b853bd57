#include "analysis/separation/other_rate.hpp"

#include "audio/core/samples.hpp"
#include "audio/filters/resampler.hpp"

namespace acousma {
namespace {

class ResamplingSeparator : public Separator {
public:
    ResamplingSeparator(std::shared_ptr<const Separator> separator, int own_rate, int rate)
        : separator_(std::move(separator)), own_rate_(own_rate), rate_(rate) {}

    std::size_t entities() const override { return separator_->entities(); }

    Blocking blocking(Frames recording_length) const override {
        Blocking blocking = separator_->blocking(recording_length * own_rate_ / rate_);
        for (std::size_t* frames : {&blocking.length, &blocking.fade, &blocking.before, &blocking.after})
            *frames = *frames * rate_ / own_rate_;
        return blocking;
    }

    Stems split(const Excerpt& excerpt, const Progress& progress) const override {
        const Excerpt input{resampled(excerpt.sound, rate_, own_rate_), excerpt.start * own_rate_ / rate_,
                            excerpt.first_kept * own_rate_ / rate_, excerpt.kept * own_rate_ / rate_};
        Stems stems = silent_stems(entities() - 1, excerpt.sound.frames());
        const Stems found = separator_->split(input, progress);
        for (std::size_t k = 0; k < stems.size(); ++k) {
            const Buffer stem = resampled(found[k], own_rate_, rate_);
            copy_frames(stem, 0, stems[k], 0, std::min(stem.frames(), stems[k].frames()));
        }
        return with_remainder(std::move(stems), excerpt.sound);
    }

private:
    std::shared_ptr<const Separator> separator_;
    int own_rate_;
    int rate_;
};

} // namespace

Stems with_remainder(Stems stems, Buffer sound) {
    for (const Buffer& stem : stems)
        add_scaled(stem.samples(), -1, sound.samples());
    stems.push_back(std::move(sound));
    return stems;
}

std::shared_ptr<const Separator> at_other_rate(std::shared_ptr<const Separator> separator, int own_rate,
                                               int rate) {
    return own_rate == rate ? separator
                            : std::make_shared<ResamplingSeparator>(std::move(separator), own_rate, rate);
}

} // namespace acousma
