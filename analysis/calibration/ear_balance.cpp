#include "analysis/calibration/ear_balance.hpp"

#include "analysis/calibration/band_powers.hpp"

namespace acousma {
namespace {

/// Left over right, in the direct sound.
double bass_difference_db(const Arrival& arrival) {
    const auto power = [&](std::size_t side) {
        ImpulseResponse ear{.rate = arrival.rate, .samples = Buffer(1, arrival.response.frames())};
        std::ranges::copy(arrival.response[side], ear.samples[0].begin());
        return BandPowers(ear, {}, {0.008}).between(100, 400);
    };
    return power_level(power(0) / power(1)).value;
}

} // namespace

std::optional<EarImbalance> ear_imbalance(std::span<const SpeakerMeasurement> all) {
    // In dB, from the CIPIC heads: the difference at a sine of 1, and the scatter of one head about its line.
    // The slope is held loosely, and only matters if all loudspeakers are on one side.
    constexpr double usual_slope = 2;
    constexpr double slope_deviation = 2;
    constexpr double usual_scatter = 0.35;

    struct Point {
        double sine;
        double rest_db; // beyond the usual slope
    };
    std::vector<Point> points;
    Point mean{};
    for (const SpeakerMeasurement& measurement : all)
        if (const Arrival& arrival = measurement.arrival; measurement.fault.empty() && !measurement.subwoofer)
            points.push_back({arrival.sine, bass_difference_db(arrival) - usual_slope * arrival.sine});
    if (points.empty())
        return std::nullopt;
    const auto count = static_cast<double>(points.size());
    for (const Point& point : points)
        mean = {mean.sine + point.sine / count, mean.rest_db + point.rest_db / count};

    double spread = square(usual_scatter / slope_deviation); // ridge regression
    double moment = 0;
    for (const Point& point : points) {
        spread += square(point.sine - mean.sine);
        moment += (point.sine - mean.sine) * (point.rest_db - mean.rest_db);
    }
    const double slope = moment / spread;
    const double offset = mean.rest_db - slope * mean.sine;
    double misfit = 0;
    for (const Point& point : points)
        misfit += square(point.rest_db - offset - slope * point.sine);
    const double variance = std::max(square(usual_scatter), misfit / std::max(count - 2, 1.0));
    return EarImbalance{{offset}, {std::sqrt(variance * (1 / count + square(mean.sine) / spread))}};
}

} // namespace acousma
