#include "analysis/separation/spectrogram.hpp"

#include "audio/core/parallel.hpp"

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
    constexpr std::size_t run = 32; // frames to a task
    parallel_for((spectrogram.columns() + run - 1) / run, [&](std::size_t task) {
        BandTransform transform(window, level);
        std::vector<StereoBand> bands(transform.bands());
        for (std::size_t frame = task * run; frame < std::min((task + 1) * run, spectrogram.columns());
             ++frame) {
            transform.analyse(stereo, frame, bands);
            for (std::size_t band = 0; band < bands.size(); ++band)
                spectrogram[band][frame] = bands[band];
        }
    });
    return spectrogram;
}

} // namespace acousma
