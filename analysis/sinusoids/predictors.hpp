#pragma once

#include <memory>
#include <span>
#include <vector>

namespace acousma {

/// Predicts a slowly changing value, such as a partial's frequency, from its past.
class Predictor {
public:
    Predictor() = default;
    Predictor(const Predictor&) = default;
    Predictor& operator=(const Predictor&) = default;
    virtual ~Predictor() = default;

    virtual void observe(double value) = 0;

    /// The next values. There must have been an observation.
    virtual void predict(std::span<double> future) const = 0;
};

/// Predicts the last value (McAulay and Quatieri, 1986).
std::unique_ptr<Predictor> constant_predictor();

/// Linear prediction from the last `memory` values (Lagrange, Marchand and Rault, 2007).
std::unique_ptr<Predictor> burg_predictor(std::size_t order = 6, std::size_t memory = 32);

/// Recursive least squares with exponential forgetting (Nunes and others), in time that goes with the
/// square of the order; and the lattice that gives the same in linear time.
std::unique_ptr<Predictor> rls_predictor(std::size_t order = 4, double forgetting = 0.98);
std::unique_ptr<Predictor> lattice_predictor(std::size_t order = 4, double forgetting = 0.98);

/// A partial's frequency and amplitude in one frame.
struct PartialParameters {
    double hz = 0;
    double amplitude = 0;
};

/// Predicts a partial's frequency and amplitude one frame ahead.
class PartialPredictor {
public:
    PartialPredictor() = default;
    PartialPredictor(const PartialPredictor&) = delete;
    PartialPredictor& operator=(const PartialPredictor&) = delete;
    virtual ~PartialPredictor() = default;

    virtual void observe(PartialParameters point) = 0;

    /// Passes a frame that has no observation.
    virtual void skip() = 0;

    virtual PartialParameters next() const = 0;
};

/// Predicts frequency and amplitude jointly, by recursive least squares (Nunes and others, equation 7).
std::unique_ptr<PartialPredictor> joint_predictor(std::size_t order = 4, double forgetting = 0.98);

/// Predicts frequency and amplitude separately, each by a lattice filter (their section 3).
std::unique_ptr<PartialPredictor> uncoupled_predictor(std::size_t order = 4, double forgetting = 0.98);

/// The prediction-error filter of a signal by Burg's method, which is always stable. It begins with 1.
std::vector<double> burg_filter(std::span<const double> signal, std::size_t order);

/// Extrapolates `past` by that filter. The mean is removed first, so the prediction decays towards it.
void extrapolate(std::span<const double> past, std::size_t order, std::span<double> future);

inline constexpr std::size_t longest_trajectory = 32;

/// The same for up to `longest_trajectory` values, without allocating. The mean is not removed, so the filter
/// models it and the trend, and a glide continues. `order` must be less than the number of values.
void extrapolate_trajectory(std::span<const double> past, std::size_t order, std::span<double> future);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/old_names/predictors.hpp"
