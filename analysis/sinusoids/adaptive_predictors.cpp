// The predictors of Nunes and others. Each subtracts the first value of its series, so that it begins by
// predicting no change.

#include "analysis/sinusoids/predictors.hpp"
#include "audio/core/units.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

namespace acousma {
namespace {

constexpr double first_energy = 1e-2; // the regularisation that both adaptive filters start from

/// Predicts each of several series from the past of them all (equations 5 to 8).
template <std::size_t series>
class Rls {
public:
    using Values = std::array<double, series>;

    Rls(std::size_t order, double forgetting)
        : forgetting_(forgetting), recent_(series * order), gain_(recent_), inverse_(square(recent_.size())) {
        weights_.fill(recent_);
        for (std::size_t i = 0; i < recent_.size(); ++i)
            inverse_[i * recent_.size() + i] = 1 / first_energy;
    }

    Values next() const {
        Values values{};
        for (std::size_t s = 0; s < series; ++s)
            values[s] = std::inner_product(recent_.begin(), recent_.end(), weights_[s].begin(), 0.0);
        return values;
    }

    void learn(const Values& values) {
        const std::size_t size = recent_.size();
        for (std::size_t i = 0; i < size; ++i)
            gain_[i] = std::inner_product(recent_.begin(), recent_.end(), &inverse_[i * size], 0.0);
        const double scale =
            1 / (forgetting_ + std::inner_product(gain_.begin(), gain_.end(), recent_.begin(), 0.0));
        const Values predicted = next();
        // On a value that never changes, forgetting alone would make the inverse overflow.
        const double forget = std::max(inverse_.front(), inverse_.back()) < 1e12 ? forgetting_ : 1;
        for (std::size_t i = 0; i < size; ++i) {
            for (std::size_t s = 0; s < series; ++s)
                weights_[s][i] += scale * gain_[i] * (values[s] - predicted[s]);
            for (std::size_t k = 0; k < size; ++k)
                inverse_[i * size + k] = (inverse_[i * size + k] - scale * (gain_[i] * gain_[k])) / forget;
        }
        push(values);
    }

    void skip() { push(next()); }

private:
    void push(const Values& values) {
        std::shift_right(recent_.begin(), recent_.end(), series);
        std::ranges::copy(values, recent_.begin());
    }

    double forgetting_;
    std::vector<double> recent_;
    std::vector<double> gain_;
    std::vector<double> inverse_; // of the correlation matrix
    std::array<std::vector<double>, series> weights_;
};

class SingleRls : public Rls<1> {
public:
    using Rls::Rls;

    double next() const { return Rls::next()[0]; }
    void learn(double value) { Rls::learn({value}); }
};

/// The a-priori form with error feedback (Haykin, Adaptive Filter Theory), which is numerically the safest.
class Lattice {
public:
    Lattice(std::size_t order, double forgetting) : forgetting_(forgetting), stages_(order) {}

    double next() const {
        double sum = 0;
        for (const Stage& stage : stages_)
            sum += stage.forward_gain * stage.backward_error;
        return sum;
    }

    void learn(double value) {
        double forward = value;
        double backward = value;
        double conversion = 1;
        for (Stage& stage : stages_) {
            const double delayed = stage.backward_error;
            const double next_forward = forward - stage.forward_gain * delayed;
            const double next_backward = delayed - stage.backward_gain * forward;
            stage.forward_energy = forgetting_ * stage.forward_energy + conversion * square(forward) + 1e-30;
            stage.backward_energy =
                forgetting_ * stage.backward_energy + conversion * square(delayed) + 1e-30;
            stage.forward_gain += conversion * delayed * next_forward / stage.backward_energy;
            stage.backward_gain += conversion * forward * next_backward / stage.forward_energy;
            conversion -= square(conversion * delayed) / stage.backward_energy;
            stage.backward_error = backward;
            forward = next_forward;
            backward = next_backward;
        }
    }

    /// With no error to learn from, the prediction stays as it is.
    void skip() { learn(next()); }

private:
    struct Stage {
        double forward_gain = 0;
        double backward_gain = 0;
        double forward_energy = first_energy;
        double backward_energy = first_energy;
        double backward_error = 0;
    };

    double forgetting_;
    std::vector<Stage> stages_;
};

class TwoLattices {
public:
    TwoLattices(std::size_t order, double forgetting) : first_(order, forgetting), second_(first_) {}

    std::array<double, 2> next() const { return {first_.next(), second_.next()}; }

    void learn(const std::array<double, 2>& values) {
        first_.learn(values[0]);
        second_.learn(values[1]);
    }

    void skip() {
        first_.skip();
        second_.skip();
    }

private:
    Lattice first_;
    Lattice second_;
};

template <class Filter>
class AdaptivePredictor : public Predictor {
public:
    AdaptivePredictor(std::size_t order, double forgetting) : filter_(order, forgetting) {}

    void observe(double value) override {
        first_ = first_.value_or(value);
        filter_.learn(value - *first_);
    }

    void predict(std::span<double> future) const override {
        Filter ahead = filter_;
        for (double& value : future) {
            value = first_.value_or(0) + ahead.next();
            ahead.skip();
        }
    }

private:
    Filter filter_;
    std::optional<double> first_;
};

/// Amplitudes are divided by the first one, so that the regularisation has the same effect at any level.
template <class Filter>
class AdaptivePartialPredictor : public PartialPredictor {
public:
    AdaptivePartialPredictor(std::size_t order, double forgetting) : filter_(order, forgetting) {}

    void observe(PartialParameters point) override {
        if (first_.amplitude == 0)
            first_ = {point.hz, std::max(point.amplitude, 1e-12)};
        filter_.learn({point.hz - first_.hz, point.amplitude / first_.amplitude - 1});
    }

    void skip() override { filter_.skip(); }

    PartialParameters next() const override {
        const auto [hz, amplitude] = filter_.next();
        return {first_.hz + hz, first_.amplitude * (1 + amplitude)};
    }

private:
    Filter filter_;
    PartialParameters first_;
};

} // namespace

std::unique_ptr<Predictor> rls_predictor(std::size_t order, double forgetting) {
    return std::make_unique<AdaptivePredictor<SingleRls>>(order, forgetting);
}

std::unique_ptr<Predictor> lattice_predictor(std::size_t order, double forgetting) {
    return std::make_unique<AdaptivePredictor<Lattice>>(order, forgetting);
}

std::unique_ptr<PartialPredictor> joint_predictor(std::size_t order, double forgetting) {
    return std::make_unique<AdaptivePartialPredictor<Rls<2>>>(order, forgetting);
}

std::unique_ptr<PartialPredictor> uncoupled_predictor(std::size_t order, double forgetting) {
    return std::make_unique<AdaptivePartialPredictor<TwoLattices>>(order, forgetting);
}

} // namespace acousma
