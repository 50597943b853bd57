#pragma once

#include "analysis/sinusoids/tracking.hpp"

#include <memory>

namespace acousma {

/// `track_peaks` a frame at a time, so that later frames can be analysed meanwhile.
class PeakTracker {
public:
    /// How many frames, with the present one, any tracker looks at.
    static constexpr std::size_t frames_seen = 6;

    PeakTracker(Seconds hop, const TrackingOptions& options);
    PeakTracker(const PeakTracker&) = delete;
    PeakTracker& operator=(const PeakTracker&) = delete;
    ~PeakTracker();

    /// Uses up the first of `frames`. There are at least `frames_seen`, unless the sound ends sooner.
    void advance(std::span<std::vector<Peak>> frames);

    std::vector<Partial> finish();

private:
    class Track;

    void retire(std::unique_ptr<Track> track);

    Seconds hop_;
    TrackingOptions options_;
    std::size_t frame_ = 0;
    std::vector<std::pair<double, std::unique_ptr<Track>>> alive_; // with their priorities
    std::vector<std::unique_ptr<Track>> spare_; // most die within a few frames, so their memory is used again
    std::vector<Partial> finished_;
};

} // namespace acousma
