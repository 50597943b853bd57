#include "analysis/sinusoids/tracking.hpp"

#include "analysis/sinusoids/peak_tracker.hpp"
#include "analysis/sinusoids/trackers/follower.hpp"

#include <utility>

namespace acousma {
namespace {

/// In the order of `Tracker`.
constexpr std::array followers{mq_follower, burg_follower, hfc_follower, rls_follower, lattice_follower};

/// Stable, with the highest priority first. The order changes little from frame to frame, which suits an
/// insertion sort.
template <class Entry>
void sort_by_priority(std::vector<Entry>& entries) {
    for (std::size_t next = 1; next < entries.size(); ++next) {
        Entry entry = std::move(entries[next]);
        std::size_t place = next;
        for (; place > 0 && entries[place - 1].first < entry.first; --place)
            entries[place] = std::move(entries[place - 1]);
        entries[place] = std::move(entry);
    }
}

} // namespace

/// A partial that is still growing.
class PeakTracker::Track {
public:
    void start(const Peak& birth, double time, Seconds hop, const TrackingOptions& options) {
        follower_ = nullptr; // first, so that its memory is taken again at once
        follower_ =
            followers[static_cast<std::size_t>(options.tracker)]({birth.hz, birth.amplitude}, options, hop);
        hop_ = hop.value;
        gap_ = 0;
        peaks_ = 1;
        points_.clear();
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
        return points_;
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
    double hop_ = 0;
    Partial points_;
    std::size_t gap_ = 0; // the predictions that end `points_`
    std::size_t peaks_ = 1;
};

PeakTracker::PeakTracker(Seconds hop, const TrackingOptions& options) : hop_(hop), options_(options) {}
PeakTracker::~PeakTracker() = default;

void PeakTracker::advance(std::span<std::vector<Peak>> frames) {
    for (auto& [priority, track] : alive_)
        if (track->lost())
            retire(std::move(track));
    std::erase_if(alive_, [](const auto& entry) { return entry.second == nullptr; });

    const double time = static_cast<double>(frame_++) * hop_.value;
    double strongest = 0;
    for (const Peak& peak : frames[0])
        strongest = std::max(strongest, peak.amplitude);
    for (auto& [priority, track] : alive_)
        priority = track->priority(frames[0], options_.faint * strongest);
    sort_by_priority(alive_);
    for (const auto& [priority, track] : alive_)
        track->advance(frames, time);
    for (const Peak& peak : std::exchange(frames[0], {}))
        if (peak.amplitude > 0) {
            if (spare_.empty())
                spare_.push_back(std::make_unique<Track>());
            spare_.back()->start(peak, time, hop_, options_);
            alive_.emplace_back(0, std::move(spare_.back()));
            spare_.pop_back();
        }
}

std::vector<Partial> PeakTracker::finish() {
    for (auto& [priority, track] : std::exchange(alive_, {}))
        retire(std::move(track));
    return std::move(finished_);
}

void PeakTracker::retire(std::unique_ptr<Track> track) {
    if (track->peaks() >= options_.shortest)
        finished_.push_back(track->finish());
    spare_.push_back(std::move(track));
}

std::vector<Partial> track_peaks(std::vector<std::vector<Peak>> frames, Seconds hop,
                                 const TrackingOptions& options) {
    PeakTracker tracker(hop, options);
    for (std::size_t frame = 0; frame < frames.size(); ++frame)
        tracker.advance(std::span(frames).subspan(frame));
    return tracker.finish();
}

} // namespace acousma
