#include "analysis/resynthesis/resynthesis.hpp"

#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/spool.hpp"

#include <numeric>

namespace acousma {

SharedClip resynthesised(const Clip& clip, const Resynthesis& how, const Progress& progress) {
    constexpr std::size_t block = 1 << 16;
    if (clip.duration() > Seconds{1200})
        throw Error("The sound is longer than the 20 minutes that can be modelled at once");
    const Buffer mono = mono_of(clip, 0, clip.frames());
    const Buffer made = how.model == SoundModel::damped
                            ? by_damped_sinusoids(mono[0], clip.rate(), how.semitones, progress)
                            : by_formants(mono, clip.rate(), how, progress);
    std::vector<double> shares(clip.channels());
    for (std::size_t first = 0; first < mono.frames(); first += block) {
        const Buffer recorded = clip.read(static_cast<Frames>(first), std::min(block, mono.frames() - first));
        for (std::size_t c = 0; c < shares.size(); ++c)
            shares[c] += std::inner_product(recorded[c].begin(), recorded[c].end(), &mono[0][first], 0.0);
    }
    const double whole = energy(mono[0]) + 1e-20;
    Spool spool(clip.rate(), clip.channels());
    for (std::size_t first = 0; first < mono.frames(); first += block) {
        Buffer placed(clip.channels(), std::min(block, mono.frames() - first));
        for (std::size_t c = 0; c < shares.size(); ++c)
            add_scaled(made[0].subspan(first, placed.frames()), static_cast<float>(shares[c] / whole),
                       placed[c]);
        spool.append(placed, placed.frames());
    }
    return spool.clip();
}

} // namespace acousma
