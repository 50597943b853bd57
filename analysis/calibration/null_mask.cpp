#include "analysis/calibration/null_mask.hpp"

namespace acousma {
namespace {

/// The curve with every dip narrower than half an octave filled to its brim: a morphological closing.
ResponseCurve without_narrow_dips(const ResponseCurve& curve) {
    constexpr auto reach = static_cast<std::size_t>(curve_points_an_octave / 4);
    const auto around = [&](const ResponseCurve& of, std::size_t i) {
        const std::size_t first = i - std::min(i, reach);
        return std::span(of).subspan(first, std::min(i + reach + 1, of.size()) - first);
    };
    ResponseCurve highest(curve.size());
    ResponseCurve closed(curve.size());
    for (std::size_t i = 0; i < curve.size(); ++i)
        highest[i] = std::ranges::max(around(curve, i));
    for (std::size_t i = 0; i < curve.size(); ++i)
        closed[i] = std::ranges::min(around(highest, i));
    return closed;
}

} // namespace

std::vector<bool> null_mask(const ResponseCurve& curve, double reference_db) {
    std::vector<bool> marked(curve.size());
    const Frames last = std::ssize(curve) - 1;
    // Marks the flank of a dip, for as long as it is more than `depth_db` deep or rises by 3 dB an octave.
    const auto mark_flank = [&](Frames from, Frames step, double depth_db) {
        constexpr Frames ahead = 4;
        for (Frames i = from; i >= 0 && i <= last && curve[i] < reference_db; i += step) {
            const double rise = curve[std::clamp<Frames>(i + ahead * step, 0, last)] - curve[i];
            if (rise < 3.0 * ahead / curve_points_an_octave && curve[i] > reference_db - depth_db)
                return;
            marked[i] = true;
        }
    };
    mark_flank(0, 1, 3); // boosting the bass strains a loudspeaker more than boosting the treble
    mark_flank(last, -1, 6);
    const ResponseCurve closed = without_narrow_dips(curve);
    for (Frames i = 0; i <= last; ++i)
        if (curve[i] < closed[i] - 3 || curve[i] < reference_db - 12) {
            marked[i] = curve[i] < reference_db;
            mark_flank(i + 1, 1, 6);
            mark_flank(i - 1, -1, 6);
        }
    return marked;
}

} // namespace acousma
