#include "analysis/separation/frame_filter.hpp"

#include "analysis/separation/band_transform.hpp"
#include "audio/core/samples.hpp"

namespace acousma {

Stems filter_frames(const Buffer& excerpt, std::size_t window, std::size_t sources, FrameFilter& filter) {
    BandTransform transform(window, level_of(excerpt));
    std::vector<StereoBand> mix(transform.bands());
    Table<StereoBand> images(transform.bands(), sources);
    Stems stems = silent_stems(sources - 1, excerpt.frames());
    for (std::size_t frame = 0; frame < transform.frame_count(excerpt.frames()); ++frame) {
        transform.analyse(excerpt, frame, mix);
        for (std::size_t band = 0; band < mix.size(); ++band)
            filter.split(band, mix[band], images[band]);
        for (std::size_t k = 0; k < stems.size(); ++k)
            transform.add_to(stems[k], frame, images, k);
    }
    Buffer last = excerpt;
    for (const Buffer& stem : stems)
        add_scaled(stem.samples(), -1, last.samples());
    stems.push_back(std::move(last));
    return stems;
}

} // namespace acousma
