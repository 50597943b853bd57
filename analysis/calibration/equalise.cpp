#include "analysis/calibration/equalise.hpp"

#include "analysis/calibration/null_mask.hpp"
#include "analysis/calibration/target_curve.hpp"

#include <Eigen/Cholesky>

namespace acousma {
namespace {

/// What is asked of the equaliser at one frequency.
struct Target {
    enum class Kind { flatten, cut_only, leave };

    double hz;
    double level_db; // as measured, relative to the reference level
    Kind kind;
};

/// The level, in dB, that the response is flattened to. It lies below the median, so that broad humps are cut
/// and the rest need not be boosted.
double reference_level(std::span<const double> curve) {
    const auto first = std::min(static_cast<std::size_t>(curve_points_an_octave), curve.size() / 4);
    std::vector<double> levels(curve.begin() + static_cast<Frames>(first), curve.end());
    levels.resize(std::min(levels.size(), static_cast<std::size_t>(6.5 * curve_points_an_octave)));
    std::ranges::sort(levels);
    // What lies far under the rest is roll-off, as most of a subwoofer's curve may be.
    const auto lowest = std::ranges::lower_bound(levels, levels[levels.size() * 3 / 4] - 12);
    return lowest[(levels.end() - lowest) * 35 / 100];
}

std::vector<Target> targets_of(const ResponseCurve& curve, const TargetCurve& wanted, double highest_hz) {
    constexpr double highest_boost_hz = 10000; // above, the air and the microphone's aim decide the level
    std::size_t count = 0;
    while (count < curve.size() && curve_hz(count) <= highest_hz)
        ++count;
    // A null or a roll-off is the loudspeaker's own, whatever is wanted of it.
    const std::vector<bool> nulls = null_mask(curve, reference_level(std::span(curve).first(count)));
    const ResponseCurve excess = against_target(curve, wanted);
    const double reference = reference_level(std::span(excess).first(count));
    std::vector<Target> targets;
    targets.reserve(curve.size());
    for (const double hz : {20, 28, 35, 40}) // too low to be measured
        targets.push_back({hz, -100, Target::Kind::cut_only});
    for (std::size_t i = 0; curve_hz(i) < 20000; ++i)
        if (i >= count)
            targets.push_back(
                {curve_hz(i), -100, count < curve.size() ? Target::Kind::leave : Target::Kind::cut_only});
        else
            targets.push_back({curve_hz(i), excess[i] - reference,
                               nulls[i] || curve_hz(i) > highest_boost_hz ? Target::Kind::cut_only
                                                                          : Target::Kind::flatten});
    return targets;
}

/// Fits the bands, and the level that they flatten to, by the Levenberg-Marquardt method.
class BellFit {
public:
    explicit BellFit(std::span<const Target> targets)
        : targets_(targets), values_(Eigen::VectorXd::Zero(1)) {}

    std::vector<Bell> bells() const {
        std::vector<Bell> all;
        all.reserve(count());
        for (Eigen::Index b = 0; b < count(); ++b)
            all.push_back(bell(values_, b));
        return all;
    }

    double cost() const { return residuals(values_, total(values_)).squaredNorm(); }

    /// Adds a band at the largest error: a cut if `sign` is 1, a boost if it is -1. Returns false if no such
    /// error is large enough to hear.
    bool add_band(double sign) {
        constexpr double inaudible_db = 0.5;
        const Eigen::VectorXd errors = sign * residuals(values_, total(values_)).head(points());
        Eigen::Index worst = 0;
        if (errors.maxCoeff(&worst) < inaudible_db)
            return false;
        Eigen::Index low = worst;
        Eigen::Index high = worst;
        while (low > 0 && errors[low] > errors[worst] / 2)
            --low;
        while (high + 1 < points() && errors[high] > errors[worst] / 2)
            ++high;
        const double hz = targets_[worst].hz;
        values_.conservativeResize(values_.size() + 3);
        values_.tail(3) << std::log(hz), -sign * errors[worst],
            std::log(hz / (targets_[high].hz - targets_[low].hz));
        values_ = bounded(values_);
        return true;
    }

    void refine() {
        double damping = 1e-2;
        for (int round = 0; round < 40; ++round) {
            const Eigen::VectorXd sum = total(values_);
            const Eigen::VectorXd now = residuals(values_, sum);
            const Eigen::MatrixXd jacobian = jacobian_at(sum, now);
            const Eigen::MatrixXd normal = jacobian.transpose().lazyProduct(jacobian);
            double fall = 0;
            while (fall <= 0 && damping < 1e5) {
                Eigen::MatrixXd damped = normal;
                damped.diagonal() += damping * (normal.diagonal().array() + 1).matrix();
                const Eigen::VectorXd tried =
                    bounded(values_ - damped.ldlt().solve(jacobian.transpose().lazyProduct(now)));
                fall = now.squaredNorm() - residuals(tried, total(tried)).squaredNorm();
                if (fall > 0)
                    values_ = tried;
                damping *= 5;
            }
            if (fall < 1e-3 * now.squaredNorm())
                return;
            damping /= 20;
        }
    }

private:
    Eigen::Index count() const { return values_.size() / 3; }
    Eigen::Index points() const { return std::ssize(targets_); }

    static Bell bell(const Eigen::VectorXd& values, Eigen::Index b) {
        return {std::exp(values[3 * b + 1]), {values[3 * b + 2]}, std::exp(values[3 * b + 3])};
    }

    /// A narrow boost rings, and holds for one seat only.
    Eigen::VectorXd bounded(Eigen::VectorXd values) const {
        for (Eigen::Index at = 1; at < values.size(); at += 3) {
            values[at] = std::clamp(values[at], std::log(targets_[3].hz), std::log(18000.0));
            values[at + 1] = std::clamp(values[at + 1], -30.0, largest_boost.value);
            values[at + 2] =
                std::clamp(values[at + 2], std::log(0.3), std::log(values[at + 1] > 0 ? 3.0 : 10.0));
        }
        return values;
    }

    Eigen::VectorXd gains_of(const Bell& band) const {
        Eigen::VectorXd gains(points());
        for (Eigen::Index i = 0; i < points(); ++i)
            gains[i] = 10 * std::log10(std::norm(band.response(targets_[i].hz, equaliser_rate)));
        return gains;
    }

    Eigen::VectorXd total(const Eigen::VectorXd& values) const {
        Eigen::VectorXd sum = Eigen::VectorXd::Zero(points());
        for (Eigen::Index b = 0; b < count(); ++b)
            sum += gains_of(bell(values, b));
        return sum;
    }

    /// The residuals of the fit, in weighted decibels: each point's error, each point's penalty for boosting,
    /// a penalty on each band's gain so that bands do not cancel each other, and one on the level. The
    /// weights are round numbers, not tuned.
    Eigen::VectorXd residuals(const Eigen::VectorXd& values, const Eigen::VectorXd& gains) const {
        Eigen::VectorXd all(2 * points() + count() + 1);
        for (Eigen::Index i = 0; i < points(); ++i) {
            const Target& target = targets_[i];
            const double ceiling = target.kind == Target::Kind::flatten ? largest_boost.value : 0;
            const double lack = values[0] - target.level_db;
            const double error = gains[i] - std::min(lack, ceiling);
            const bool spared =
                target.kind == Target::Kind::cut_only && lack > 0; // a cut does little harm there
            all[i] = spared ? 0.3 * error : error;
            all[points() + i] = 0.1 * std::max(gains[i], 0.0) + 4 * std::max(gains[i] - ceiling, 0.0);
        }
        for (Eigen::Index b = 0; b < count(); ++b)
            all[2 * points() + b] = 0.2 * values[3 * b + 2];
        all[all.size() - 1] = values[0];
        return all;
    }

    Eigen::MatrixXd jacobian_at(const Eigen::VectorXd& sum, const Eigen::VectorXd& now) const {
        constexpr double step = 1e-5;
        Eigen::MatrixXd jacobian(now.size(), values_.size());
        Eigen::VectorXd others = sum;
        for (Eigen::Index v = 0; v < values_.size(); ++v) {
            Eigen::VectorXd moved = values_;
            moved[v] += step;
            if (v % 3 == 1)
                others = sum - gains_of(bell(values_, v / 3));
            const Eigen::VectorXd gains = v == 0 ? sum : (others + gains_of(bell(moved, (v - 1) / 3))).eval();
            jacobian.col(v) = (residuals(moved, gains) - now) / step;
        }
        return jacobian;
    }

    std::span<const Target> targets_;
    Eigen::VectorXd values_; // the level, then each band's log frequency, gain and log Q
};

/// The fit's penalties only discourage a boost beyond the limit. This enforces the limit.
void enforce_limits(std::vector<Bell>& bells, std::span<const Target> targets) {
    constexpr double skirt_db = 0.5; // what a neighbouring boost may leave where none is wanted
    for (const Target& target : targets) {
        const auto gain_of = [&](const Bell& band) {
            return std::norm(band.response(target.hz, equaliser_rate));
        };
        const double ceiling = target.kind == Target::Kind::flatten ? largest_boost.value - 0.02 : skirt_db;
        while (decibels(std::abs(response_of(bells, target.hz, equaliser_rate))).value > ceiling) {
            Bell& culprit = *std::ranges::max_element(bells, {}, gain_of);
            culprit.gain = {std::round(10 * culprit.gain.value - 1) / 10};
        }
    }
}

} // namespace

std::vector<Bell> fit_equaliser(const ResponseCurve& curve, double highest_hz) {
    return fit_equaliser(curve, {}, highest_hz);
}

std::vector<Bell> fit_equaliser(const ResponseCurve& curve, const TargetCurve& wanted, double highest_hz) {
    if (curve.empty() || highest_hz < curve_hz(0))
        return {};
    const std::vector<Target> targets = targets_of(curve, wanted, highest_hz);
    BellFit fit(targets);
    for (std::size_t count = 0; count < most_fitted_bells; ++count) {
        BellFit best = fit;
        for (const double sign : {1, -1})
            if (BellFit tried = fit; tried.add_band(sign)) {
                tried.refine();
                if (tried.cost() < best.cost())
                    best = tried;
            }
        if (best.cost() > 0.97 * fit.cost())
            break;
        fit = best;
    }
    std::vector<Bell> bells = fit.bells();
    for (Bell& bell : bells)
        bell = {std::round(10 * bell.hz) / 10,
                {std::round(10 * bell.gain.value) / 10},
                std::round(100 * bell.q) / 100};
    std::erase_if(bells, [](const Bell& bell) { return abs(bell.gain) < Decibels{0.25}; });
    enforce_limits(bells, targets);
    std::erase_if(bells, [](const Bell& bell) { return bell.gain == Decibels{0}; });
    std::ranges::sort(bells, {}, &Bell::hz);
    return bells;
}

ResponseCurve equalised(ResponseCurve curve, std::span<const Bell> bells) {
    for (std::size_t i = 0; i < curve.size(); ++i)
        curve[i] += decibels(std::abs(response_of(bells, curve_hz(i), equaliser_rate))).value;
    return curve;
}

} // namespace acousma
