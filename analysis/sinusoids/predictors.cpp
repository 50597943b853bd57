#include "analysis/sinusoids/predictors.hpp"

#include "audio/core/units.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace acousma {
namespace {

class ConstantPredictor : public Predictor {
public:
    void observe(double value) override { last_ = value; }
    void predict(std::span<double> future) const override { std::ranges::fill(future, last_); }

private:
    double last_ = 0;
};

class BurgPredictor : public Predictor {
public:
    BurgPredictor(std::size_t order, std::size_t memory) : order_(order), memory_(memory) {}

    void observe(double value) override {
        if (past_.size() == memory_)
            past_.erase(past_.begin());
        past_.push_back(value);
    }

    void predict(std::span<double> future) const override {
        if (past_.size() < 4)
            std::ranges::fill(future, past_.back());
        else
            extrapolate(past_, std::min(order_, past_.size() / 2 - 1), future);
    }

private:
    std::size_t order_;
    std::size_t memory_;
    std::vector<double> past_;
};

constexpr double first_energy = 1e-2; // the regularisation that both adaptive filters start from

class Rls {
public:
    Rls(std::size_t order, double forgetting)
        : forgetting_(forgetting), weights_(order), recent_(order), inverse_(order * order) {
        for (std::size_t i = 0; i < order; ++i)
            inverse_[i * order + i] = 1 / first_energy;
    }

    double next() const { return std::inner_product(weights_.begin(), weights_.end(), recent_.begin(), 0.0); }

    void learn(double value) {
        const std::size_t order = weights_.size();
        std::vector<double> gain(order);
        for (std::size_t i = 0; i < order; ++i)
            gain[i] = std::inner_product(recent_.begin(), recent_.end(), &inverse_[i * order], 0.0);
        const double scale =
            1 / (forgetting_ + std::inner_product(gain.begin(), gain.end(), recent_.begin(), 0.0));
        const double error = value - next();
        // On a value that never changes, forgetting alone would make the inverse overflow.
        const double forget = inverse_[0] < 1e12 ? forgetting_ : 1;
        for (std::size_t i = 0; i < order; ++i) {
            weights_[i] += scale * gain[i] * error;
            for (std::size_t k = 0; k < order; ++k)
                inverse_[i * order + k] = (inverse_[i * order + k] - scale * (gain[i] * gain[k])) / forget;
        }
        std::shift_right(recent_.begin(), recent_.end(), 1);
        recent_[0] = value;
    }

private:
    double forgetting_;
    std::vector<double> weights_;
    std::vector<double> recent_;
    std::vector<double> inverse_; // of the correlation matrix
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

/// Runs an adaptive filter on the distance from the first value, so that it begins by predicting no change.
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
            ahead.learn(ahead.next());
        }
    }

private:
    Filter filter_;
    std::optional<double> first_;
};

} // namespace

std::unique_ptr<Predictor> constant_predictor() {
    return std::make_unique<ConstantPredictor>();
}

std::unique_ptr<Predictor> burg_predictor(std::size_t order, std::size_t memory) {
    return std::make_unique<BurgPredictor>(order, memory);
}

std::unique_ptr<Predictor> rls_predictor(std::size_t order, double forgetting) {
    return std::make_unique<AdaptivePredictor<Rls>>(order, forgetting);
}

std::unique_ptr<Predictor> lattice_predictor(std::size_t order, double forgetting) {
    return std::make_unique<AdaptivePredictor<Lattice>>(order, forgetting);
}

std::vector<double> burg_filter(std::span<const double> signal, std::size_t order) {
    std::vector<double> forward(signal.begin(), signal.end());
    std::vector<double> backward = forward;
    std::vector<double> filter{1};
    for (std::size_t m = 1; m <= order && m < signal.size(); ++m) {
        const std::size_t count = signal.size() - m; // forward[n + m] pairs with backward[n]
        double product = 0;
        double power = 1e-30;
        for (std::size_t n = 0; n < count; ++n) {
            product += forward[n + m] * backward[n];
            power += square(forward[n + m]) + square(backward[n]);
        }
        const double reflection = -2 * product / power;
        for (std::size_t n = 0; n < count; ++n) {
            const double ahead = forward[n + m];
            forward[n + m] += reflection * backward[n];
            backward[n] += reflection * ahead;
        }
        filter.push_back(0);
        const std::vector<double> old = filter;
        for (std::size_t i = 1; i <= m; ++i)
            filter[i] += reflection * old[m - i];
    }
    return filter;
}

void extrapolate(std::span<const double> past, std::size_t order, std::span<double> future) {
    const double mean = std::reduce(past.begin(), past.end()) / static_cast<double>(past.size());
    std::vector<double> signal(past.size());
    std::ranges::transform(past, signal.begin(), [mean](double value) { return value - mean; });
    const std::vector<double> filter = burg_filter(signal, order);
    for (double& value : future) {
        signal.push_back(-std::inner_product(filter.begin() + 1, filter.end(), signal.rbegin(), 0.0));
        value = signal.back() + mean;
    }
}

} // namespace acousma
