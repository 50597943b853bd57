#include "analysis/separation/spectrogram.hpp"

namespace acousma {

void for_each_frame(const Buffer& stereo, std::size_t window, float level,
                    const std::function<void(std::size_t, std::span<const StereoBand>)>& use) {
    BandTransform transform(window, level);
    std::vector<StereoBand> bands(transform.bands());
    for (std::size_t frame = 0; frame < transform.frame_count(stereo.frames()); ++frame) {
        transform.analyse(stereo, frame, bands);
        use(frame, bands);
    }
}

Table<StereoBand> spectrogram_of(const Buffer& stereo, std::size_t window, float level) {
    const BandTransform sizes(window, level);
    Table<StereoBand> spectrogram(sizes.bands(), sizes.frame_count(stereo.frames()));
    for_each_frame(stereo, window, level, [&](std::size_t frame, std::span<const StereoBand> bands) {
        for (std::size_t band = 0; band < bands.size(); ++band)
            spectrogram[band][frame] = bands[band];
    });
    return spectrogram;
}

} // namespace acousma
