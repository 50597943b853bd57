#include "analysis/sinusoids/tracking.hpp"

#include "analysis/sinusoids/trackers/follower.hpp"

#include <utility>

namespace acousma {
namespace {

/// In the order of `Tracker`.
constexpr std::array followers{mq_follower, burg_follower, hfc_follower, rls_follower, lattice_follower};

/// A partial that is still growing.
class Track {
public:
    Track(const Peak& birth, double time, Seconds hop, const TrackingOptions& options)
        : follower_(followers[static_cast<std::size_t>(options.tracker)]({birth.hz, birth.amplitude}, options,
                                                                         hop)),
          hop_(hop.value) {
        points_.reserve(8);
        points_.push_back({beside(time, -1), birth.hz, 0, birth.phase - 2 * pi * birth.hz * hop_});
        points_.push_back({time, birth.hz, birth.amplitude, birth.phase});
    }

    double priority(std::span<const Peak> peaks, double faint_amplitude) {
        follower_->set_faint_below(faint_amplitude);
        return follower_->priority(peaks);
    }

    bool lost() const { return gap_ > follower_->patience(); }
    std::size_t peaks() const { return peaks_; }

    /// Takes its peak out of the first of `frames`, or coasts on its prediction.
    void advance(std::span<std::vector<Peak>> frames, double time) {
        const auto chosen = follower_->choose(frames);
        if (!chosen) {
            const PartialParameters point = follower_->expected();
            points_.push_back({time, point.hz, point.amplitude});
            ++gap_;
            return follower_->coast();
        }
        Peak& peak = frames[0][*chosen];
        points_.push_back({time, peak.hz, peak.amplitude, peak.phase});
        if (gap_ > 0)
            land(std::span(points_).last(std::exchange(gap_, 0) + 2), follower_->expected());
        follower_->take({peak.hz, std::exchange(peak.amplitude, 0)});
        ++peaks_;
    }

    /// The finished partial, without the predicted points at its end.
    Partial finish() {
        points_.resize(points_.size() - gap_);
        const Breakpoint last = points_.back();
        points_.push_back({beside(last.time, 1), last.hz, 0, last.phase + 2 * pi * last.hz * hop_});
        return std::move(points_);
    }

private:
    /// The time `frames` frames away, exactly on the grid, so that a file needs no extra frame for it.
    double beside(double time, long frames) const {
        return static_cast<double>(std::lround(time / hop_) + frames) * hop_;
    }

    /// Corrects the predicted points in a gap, so that they lead to the peak after it and not to `expected`.
    static void land(std::span<Breakpoint> points, PartialParameters expected) {
        const Breakpoint end = points.back();
        for (std::size_t i = 1; i + 1 < points.size(); ++i) {
            const double share = static_cast<double>(i) / static_cast<double>(points.size() - 1);
            points[i].hz += share * (end.hz - expected.hz);
            points[i].amplitude =
                std::max(points[i].amplitude + share * (end.amplitude - expected.amplitude), 0.0);
        }
        bridge_phase(points);
    }

    std::unique_ptr<Follower> follower_;
    double hop_;
    Partial points_;
    std::size_t gap_ = 0; // the predictions that end `points_`
    std::size_t peaks_ = 1;
};

} // namespace

std::vector<Partial> track_peaks(std::vector<std::vector<Peak>> frames, Seconds hop,
                                 const TrackingOptions& options) {
    std::vector<Partial> finished;
    std::vector<std::pair<double, std::unique_ptr<Track>>> alive; // with their priorities
    for (std::size_t frame = 0; frame <= frames.size(); ++frame) {
        std::erase_if(alive, [&](const auto& entry) {
            const bool over = frame == frames.size() || entry.second->lost();
            if (over && entry.second->peaks() >= options.shortest)
                finished.push_back(entry.second->finish());
            return over;
        });
        if (frame == frames.size())
            break;
        const double time = static_cast<double>(frame) * hop.value;
        double strongest = 0;
        for (const Peak& peak : frames[frame])
            strongest = std::max(strongest, peak.amplitude);
        for (auto& [priority, track] : alive)
            priority = track->priority(frames[frame], options.faint * strongest);
        std::ranges::stable_sort(alive, std::greater(), [](const auto& entry) { return entry.first; });
        for (const auto& [priority, track] : alive)
            track->advance(std::span(frames).subspan(frame), time);
        for (const Peak& peak : frames[frame])
            if (peak.amplitude > 0)
                alive.emplace_back(0, std::make_unique<Track>(peak, time, hop, options));
    }
    return finished;
}

} // namespace acousma
