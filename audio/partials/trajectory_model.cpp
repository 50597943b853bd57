#include "audio/partials/trajectory_model.hpp"

#include "audio/core/units.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace acousma {
namespace {

/// The first rows of an orthonormal basis, made as they are needed.
class Basis {
public:
    Basis(bool cosines, std::size_t length) : cosines_(cosines), length_(length) {}

    std::vector<double> terms_of(std::span<const double> values, std::size_t count) {
        grow_to(count);
        std::vector<double> terms(count);
        for (std::size_t k = 0; k < count; ++k)
            terms[k] = std::transform_reduce(values.begin(), values.end(), rows_[k].begin(), 0.0);
        return terms;
    }

    std::vector<double> values_of(std::span<const double> terms) {
        grow_to(terms.size());
        std::vector<double> values(length_);
        for (std::size_t k = 0; k < terms.size(); ++k)
            for (std::size_t n = 0; n < length_; ++n)
                values[n] += terms[k] * rows_[k][n];
        return values;
    }

private:
    void grow_to(std::size_t count) {
        for (std::size_t k = rows_.size(); k < count; ++k) {
            std::vector<double> row(length_);
            for (std::size_t n = 0; n < length_; ++n) {
                const double place = (static_cast<double>(n) + 0.5) / static_cast<double>(length_);
                row[n] = cosines_ || k == 0 ? std::cos(pi * static_cast<double>(k) * place)
                                            : rows_.back()[n] * (2 * place - 1);
            }
            if (!cosines_ && k >= 2) { // Gram's polynomials obey a three-term recurrence
                const double shared =
                    std::transform_reduce(row.begin(), row.end(), rows_[k - 2].begin(), 0.0);
                for (std::size_t n = 0; n < length_; ++n)
                    row[n] -= shared * rows_[k - 2][n];
            }
            const double norm = std::sqrt(std::transform_reduce(row.begin(), row.end(), row.begin(), 0.0));
            for (double& value : row)
                value /= norm;
            rows_.push_back(std::move(row));
        }
    }

    bool cosines_;
    std::size_t length_;
    std::vector<std::vector<double>> rows_;
};

bool is_within(std::span<const double> values, std::span<const Tolerance> trajectory) {
    return std::ranges::equal(values, trajectory, [](double value, const Tolerance& limits) {
        return value >= limits.lowest && value <= limits.highest;
    });
}

/// The paper reweights its least squares until the thresholds are met. Alternating between fitting and
/// clamping to the thresholds does the same, and keeps the basis orthonormal. Part of each limit is reserved
/// for rounding.
std::vector<double> fitted_terms(Basis& basis, std::span<const Tolerance> trajectory, std::size_t count) {
    std::vector<double> aim(trajectory.size());
    std::ranges::transform(trajectory, aim.begin(), &Tolerance::value);
    for (int round = 0; round < 8 && count < trajectory.size(); ++round) {
        aim = basis.values_of(basis.terms_of(aim, count));
        for (std::size_t n = 0; n < aim.size(); ++n) {
            const auto [value, lowest, highest] = trajectory[n];
            aim[n] = std::lerp(
                aim[n], std::clamp(aim[n], std::lerp(value, lowest, 0.6), std::lerp(value, highest, 0.6)),
                1.8);
        }
    }
    return basis.terms_of(aim, count);
}

std::optional<TrajectoryModel> model_of(bool cosines, Basis& basis, std::span<const Tolerance> trajectory,
                                        std::size_t count) {
    const std::vector<double> terms = fitted_terms(basis, trajectory, count);
    if (!is_within(basis.values_of(terms), trajectory))
        return {};
    double narrowest = INFINITY;
    for (const Tolerance& limits : trajectory)
        narrowest = std::min(narrowest, limits.highest - limits.value);
    const int coarsest = std::ilogb(4 * narrowest * std::sqrt(trajectory.size() / count));
    const int finest =
        coarsest - (count < trajectory.size() ? 4 : 7); // with every term, that is always enough
    for (int exponent = coarsest; exponent >= finest; --exponent) {
        TrajectoryModel model{cosines, exponent, {}};
        std::vector<double> rounded;
        for (const double term : terms) {
            model.terms.push_back(
                static_cast<std::int32_t>(std::lround(std::clamp(std::ldexp(term, -exponent), -1e9, 1e9))));
            rounded.push_back(std::ldexp(model.terms.back(), exponent));
        }
        if (is_within(basis.values_of(rounded), trajectory))
            return model;
    }
    return {};
}

} // namespace

std::vector<double> TrajectoryModel::values(std::size_t count) const {
    std::vector<double> scaled(terms.size());
    std::ranges::transform(terms, scaled.begin(),
                           [this](std::int32_t term) { return std::ldexp(term, step_exponent); });
    return Basis(cosines, count).values_of(scaled);
}

TrajectoryModel model_within(std::span<const Tolerance> trajectory) {
    Basis polynomials(false, trajectory.size());
    Basis cosines(true, trajectory.size());
    for (std::size_t count = 1; count < trajectory.size(); count += 1 + count / 4) {
        if (count <= TrajectoryModel::most_polynomial_terms)
            if (const auto model = model_of(false, polynomials, trajectory, count))
                return *model;
        if (const auto model = count > 1 ? model_of(true, cosines, trajectory, count) : std::nullopt)
            return *model;
    }
    return model_of(true, cosines, trajectory, trajectory.size()).value();
}

} // namespace acousma
