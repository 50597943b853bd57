#include "app/scene/automation_recorder.hpp"

#include "app/scene/faders.hpp"

namespace acousma {
namespace {

constexpr Seconds between_samples{0.015};

/// A change is heard over the next block.
constexpr Seconds step_time{0.005};

/// A change after a longer rest is a jump, and not part of a movement.
constexpr Seconds longest_rest{0.08};

constexpr Decibels muted_gain{-140};

bool is_gain(const std::string& key) {
    return key == control_of(Automated::gain).key;
}

double heard_at(const Scene& scene, const Source& source, const std::string& key, Seconds time) {
    if (!is_gain(key))
        return fader_at(source, key, time);
    return scene.audible(source) ? std::max(scene.gain.value + fader_at(source, key, time), muted_gain.value)
                                 : muted_gain.value;
}

/// To keep the file short.
double rounded(double value) {
    return std::round(value * 1e4) / 1e4;
}

Position rounded(const Position& position) {
    return {{rounded(position.azimuth.value)},
            {rounded(position.elevation.value)},
            {rounded(position.distance.value)}};
}

// How far a point is off the line between two others, as a share of what may be left out.

double deviation(const Keyframe& point, const Keyframe& from, const Keyframe& to, double degrees) {
    const auto [azimuth, elevation, distance] = position_on(std::array{from, to}, point.time);
    const Position& there = point.position;
    return std::max({abs(there.azimuth - azimuth).value / degrees,
                     abs(there.elevation - elevation).value / degrees,
                     abs(there.distance - distance) / std::max(distance, Metres{1}) / radians({degrees})});
}

double deviation(const CurvePoint& point, const CurvePoint& from, const CurvePoint& to, double tolerance) {
    const double share = (point.time - from.time) / (to.time - from.time);
    return std::abs(point.value - std::lerp(from.value, to.value, share)) / tolerance;
}

/// From `first` on, by the method of Ramer, Douglas and Peucker.
template <class Point>
void thin(std::vector<Point>& points, std::size_t first, double tolerance) {
    const std::size_t untouched = first + 1;
    std::vector<Point> kept;
    for (std::vector ends{points.size() - 1}; !ends.empty();) {
        std::pair<double, std::size_t> worst{1, 0};
        for (std::size_t i = first + 1; i < ends.back(); ++i)
            worst = std::max(worst, {deviation(points[i], points[first], points[ends.back()], tolerance), i});
        if (worst.second > 0) {
            ends.push_back(worst.second);
            continue;
        }
        kept.push_back(points[first = ends.back()]);
        ends.pop_back();
    }
    points.resize(untouched);
    points.insert(points.end(), kept.begin(), kept.end());
}

/// `was` is what would have been heard with no change. A tolerance of 0 keeps every point.
template <class Lane, class Point, class Value>
void note(Lane& lane, Value Point::*value, const Value& now, const Value& was, Seconds time,
          double tolerance) {
    constexpr std::size_t thinned_at_once = 64;
    std::vector<Point>& points = lane.points;
    const Value last = points.empty() ? rounded(was) : points.back().*value;
    if (rounded(now) == last)
        return;
    if (points.empty() || time - points.back().time > longest_rest)
        points.push_back({{rounded(time.value)}, last});
    points.push_back({{rounded((time + step_time).value)}, rounded(now)});
    if (tolerance > 0 && points.size() - lane.thinned > thinned_at_once) {
        thin(points, lane.thinned, tolerance);
        lane.thinned = points.size() - 1;
    }
}

template <class Point>
std::vector<Point> held_until(std::vector<Point> points, Seconds end) {
    if (Point last = points.back(); std::exchange(last.time, end) < end)
        points.push_back(last);
    return points;
}

/// As `overdubbed` for a path.
Curve overdubbed(const Curve& curve, const Curve& pass) {
    constexpr Seconds join{0.1};
    const Seconds to = pass.back().time + join;
    Curve joined(curve.begin(), std::ranges::lower_bound(curve, pass.front().time, {}, &CurvePoint::time));
    joined.insert(joined.end(), pass.begin(), pass.end());
    const auto rest = std::ranges::upper_bound(curve, to, {}, &CurvePoint::time);
    if (rest != curve.end())
        joined.push_back({to, value_on(curve, to).value_or(0)});
    joined.insert(joined.end(), rest, curve.end());
    return joined;
}

} // namespace

void AutomationRecorder::sample(const Scene& scene, Seconds playhead) {
    constexpr double degrees = 0.25;
    constexpr double share_of_range = 0.0015; // 0.1 dB of a gain
    if (sampled_ && playhead - *sampled_ < between_samples)
        return;
    sampled_ = playhead;
    for (const Source& source : scene.sources) {
        Source* was = before_.find(source.id);
        if (was == nullptr)
            was = &before_.sources.emplace_back(source);
        Track& track = tracks_[source.id];
        const Position unmoved = was->position_at(playhead);
        const Degrees last =
            track.path.points.empty() ? unmoved.azimuth : track.path.points.back().position.azimuth;
        Position position = source.position_at(playhead);
        position.azimuth = last + wrapped(position.azimuth - last);
        note(track.path, &Keyframe::position, position, unmoved, playhead,
             source.automation.straight ? 0 : degrees);
        for (const std::string& key : fader_keys(source))
            if (const auto range = fader_range(*was, key))
                note(track.curves[key], &CurvePoint::value, heard_at(scene, source, key, playhead),
                     heard_at(before_, *was, key, playhead), playhead,
                     share_of_range * (range->highest - range->lowest));
            else // a send that is new
                was->sends = source.sends;
    }
}

/// A curve that was recorded holds the source's whole gain, and its mute. So a solo must become the others'
/// mutes.
void AutomationRecorder::write_gains(Scene& scene) const {
    const std::string key = control_of(Automated::gain).key;
    const auto pass_of = [&](const Source& source) {
        const auto track = tracks_.find(source.id);
        return track == tracks_.end() ? Curve() : track->second.curves.at(key).points;
    };
    if (std::ranges::all_of(scene.sources, [&](const Source& source) { return pass_of(source).empty(); }))
        return;
    scene.gain = before_.gain;
    for (Source& source : scene.sources) {
        const Source* was = before_.find(source.id);
        if (was == nullptr)
            continue;
        Curve pass = pass_of(source);
        source.mix.solo = false;
        source.mix.mute = pass.empty() && !before_.audible(*was);
        source.mix.gain = pass.empty() ? was->mix.gain : Decibels();
        if (pass.empty())
            continue;
        Curve old = before_.audible(*was) ? fader_curve(*was, key) : Curve();
        for (const auto& [curve, change] : {std::pair{&old, was->mix.gain}, std::pair{&pass, -before_.gain}})
            for (CurvePoint& point : *curve)
                point.value = std::clamp(point.value + change.value, lowest_gain.value, highest_gain.value);
        source.automation.curve(Automated::gain) =
            overdubbed(old, held_until(pass, sampled_.value_or(Seconds()) + step_time));
    }
}

void AutomationRecorder::write_into(Scene& scene) const {
    const Seconds end = sampled_.value_or(Seconds()) + step_time;
    write_gains(scene);
    for (const auto& [id, track] : tracks_) {
        Source* source = scene.find(id);
        if (source == nullptr)
            continue;
        const Source& was = *before_.find(id);
        if (!track.path.points.empty()) {
            source->automation.path = overdubbed(was.automation.on_path() ? *was.automation.path : Path(),
                                                 held_until(track.path.points, end));
            source->automation.off_path = false;
        }
        for (const auto& [key, lane] : track.curves)
            if (!lane.points.empty() && !is_gain(key) && fader_range(was, key))
                edit_fader(*source, key,
                           [pass = overdubbed(fader_curve(was, key), held_until(lane.points, end))](
                               double&, Shared<Curve>& curve) { curve = pass; });
    }
}

} // namespace acousma
