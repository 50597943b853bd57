#include "analysis/sinusoids/tracking.hpp"

#include "analysis/sinusoids/predictors.hpp"
#include "analysis/sinusoids/smoothness.hpp"
#include "audio/partials/segment.hpp"

#include <algorithm>

namespace acousma {
namespace {

constexpr std::size_t look_ahead = 6;

std::unique_ptr<Predictor> predictor_for(Tracker tracker) {
    if (tracker == Tracker::mq)
        return constant_predictor();
    if (tracker == Tracker::rls)
        return rls_predictor();
    return tracker == Tracker::lattice ? lattice_predictor() : burg_predictor();
}

/// A partial that is still growing.
class Track {
public:
    Track(const Peak& birth, std::size_t frame, double hop, Tracker tracker)
        : hz_(predictor_for(tracker)),
          amplitude_(predictor_for(tracker == Tracker::hfc ? tracker : Tracker::mq)), roughness_(birth),
          frame_(frame) {
        points_.push_back(
            {(static_cast<double>(frame) - 1) * hop, birth.hz, 0, birth.phase - 2 * pi * birth.hz * hop});
        extend(birth, frame, hop);
    }

    double amplitude() const { return points_.back().amplitude; }
    std::size_t last_frame() const { return frame_; }
    std::size_t peaks() const { return peaks_; }

    /// Takes its peak out of the first of `frames`, or coasts on its prediction.
    void advance(std::span<std::vector<Peak>> frames, std::size_t frame, double hop,
                 const TrackingOptions& options) {
        std::array<double, look_ahead> hz{};
        std::array<double, look_ahead> amplitude{};
        const bool looks_ahead =
            options.tracker == Tracker::hfc && peaks_ >= 2 * look_ahead; // once it can predict
        const std::size_t depth = looks_ahead ? std::min(look_ahead, frames.size()) : 1;
        hz_->predict(std::span(hz).first(depth));
        amplitude_->predict(std::span(amplitude).first(depth));
        // A young filter can predict wildly.
        const double leeway = options.reach_hz * static_cast<double>(frame - frame_);
        hz[0] = std::isfinite(hz[0])
                    ? std::clamp(hz[0], points_.back().hz - leeway, points_.back().hz + leeway)
                    : points_.back().hz;
        const auto chosen = looks_ahead
                                ? roughness_.smoothest(frames.first(depth), hz, amplitude, options.reach_hz)
                                : nearest(frames[0], hz[0], options);
        if (!chosen)
            return learn(hz[0], amplitude[0]);
        extend(frames[0][*chosen], frame, hop);
        frames[0][*chosen].amplitude = 0;
    }

    Partial finish(double hop) {
        const Breakpoint last = points_.back();
        points_.push_back(
            {static_cast<double>(frame_ + 1) * hop, last.hz, 0, last.phase + 2 * pi * last.hz * hop});
        return std::move(points_);
    }

private:
    std::optional<std::size_t> nearest(const std::vector<Peak>& peaks, double hz,
                                       const TrackingOptions& options) const {
        std::optional<std::size_t> best;
        double least = INFINITY;
        for (auto peak = std::ranges::lower_bound(peaks, hz - options.reach_hz, {}, &Peak::hz);
             peak != peaks.end() && peak->hz <= hz + options.reach_hz; ++peak) {
            if (peak->amplitude <= 0)
                continue;
            const double unlike =
                options.tracker == Tracker::mq ? 0 : std::abs(std::log(peak->amplitude / amplitude()));
            if (const double cost = std::abs(peak->hz - hz) / options.reach_hz + unlike; cost < least) {
                least = cost;
                best = peak - peaks.begin();
            }
        }
        return best;
    }

    void extend(const Peak& peak, std::size_t frame, double hop) {
        const Breakpoint point{static_cast<double>(frame) * hop, peak.hz, peak.amplitude, peak.phase};
        if (frame > frame_ + 1) {
            const Segment bridge({points_.back()}, {point}, {});
            while (++frame_ < frame)
                points_.push_back(bridge.at(static_cast<double>(frame_) * hop));
        }
        points_.push_back(point);
        frame_ = frame;
        ++peaks_;
        learn(peak.hz, peak.amplitude);
    }

    void learn(double hz, double amplitude) {
        hz_->observe(hz);
        amplitude_->observe(amplitude);
        roughness_.take(hz, amplitude);
    }

    Partial points_;
    std::unique_ptr<Predictor> hz_;
    std::unique_ptr<Predictor> amplitude_;
    Roughness roughness_;
    std::size_t frame_; // of the last real peak
    std::size_t peaks_ = 0;
};

} // namespace

std::vector<Partial> track_peaks(std::vector<std::vector<Peak>> frames, Seconds hop,
                                 const TrackingOptions& options) {
    std::vector<Partial> finished;
    std::vector<std::unique_ptr<Track>> alive;
    for (std::size_t frame = 0; frame <= frames.size(); ++frame) {
        std::erase_if(alive, [&](const std::unique_ptr<Track>& track) {
            const bool over = frame == frames.size() || frame - track->last_frame() > options.longest_gap + 1;
            if (over && track->peaks() >= options.shortest)
                finished.push_back(track->finish(hop.value));
            return over;
        });
        if (frame == frames.size())
            break;
        // The loudest choose first: their mistakes would be heard most.
        std::ranges::stable_sort(alive, std::greater(), &Track::amplitude);
        for (const auto& track : alive)
            track->advance(std::span(frames).subspan(frame), frame, hop.value, options);
        for (const Peak& peak : frames[frame])
            if (peak.amplitude > 0)
                alive.push_back(std::make_unique<Track>(peak, frame, hop.value, options.tracker));
    }
    return finished;
}

} // namespace acousma
