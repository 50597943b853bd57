#include "analysis/sinusoids/predictors.hpp"

#include "audio/core/units.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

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

/// Fills `filter`, whose size is one more than the order. Both errors start as the signal, and are used up.
void fit_by_burg(std::span<double> forward, std::span<double> backward, std::span<double> filter) {
    std::ranges::fill(filter, 0);
    filter[0] = 1;
    for (std::size_t m = 1; m < filter.size(); ++m) {
        const std::size_t count = forward.size() - m; // forward[n + m] pairs with backward[n]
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
        for (std::size_t i = 0; i <= m / 2; ++i)
            std::tie(filter[i], filter[m - i]) =
                std::pair(filter[i] + reflection * filter[m - i], filter[m - i] + reflection * filter[i]);
    }
}

} // namespace

std::unique_ptr<Predictor> constant_predictor() {
    return std::make_unique<ConstantPredictor>();
}

std::unique_ptr<Predictor> burg_predictor(std::size_t order, std::size_t memory) {
    return std::make_unique<BurgPredictor>(order, memory);
}

std::vector<double> burg_filter(std::span<const double> signal, std::size_t order) {
    std::vector<double> forward(signal.begin(), signal.end());
    std::vector<double> backward = forward;
    std::vector<double> filter(std::min(order + 1, std::max<std::size_t>(signal.size(), 1)));
    fit_by_burg(forward, backward, filter);
    return filter;
}

void extrapolate_trajectory(std::span<const double> past, std::size_t order, std::span<double> future) {
    std::array<double, longest_trajectory> forward{};
    std::ranges::copy(past, forward.begin());
    std::array<double, longest_trajectory> backward = forward;
    std::array<double, longest_trajectory> filter{};
    fit_by_burg(std::span(forward).first(past.size()), backward, std::span(filter).first(order + 1));
    for (std::size_t n = 0; n < future.size(); ++n) {
        future[n] = 0;
        for (std::size_t k = order; k > 0; --k)
            future[n] -= filter[k] * (k <= n ? future[n - k] : past[past.size() + n - k]);
    }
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
