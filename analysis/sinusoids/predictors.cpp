#include "analysis/sinusoids/predictors.hpp"

#include "audio/core/short_vectors.hpp"
#include "audio/core/units.hpp"
#include "audio/core/vectorised.hpp"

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

/// What a stage of Burg's method needs of the forward and backward errors.
struct ErrorSums {
    double product = 0;
    double power = 1e-30;
};

ACOUSMA_VECTORISED ErrorSums sums_of(std::span<const double> forward, std::span<const double> backward) {
    std::array<FourDoubles, 2> products{};
    std::array<FourDoubles, 2> powers{};
    std::size_t n = 0;
    for (; n + 8 <= forward.size(); n += 8)
        for (std::size_t v = 0; v < 2; ++v) {
            const FourDoubles ahead = vector_at(&forward[n + 4 * v]);
            const FourDoubles behind = vector_at(&backward[n + 4 * v]);
            products[v] += ahead * behind;
            powers[v] += ahead * ahead + behind * behind;
        }
    const FourDoubles product = products[0] + products[1];
    const FourDoubles power = powers[0] + powers[1];
    ErrorSums sums;
    sums.product += (product[0] + product[1]) + (product[2] + product[3]);
    sums.power += (power[0] + power[1]) + (power[2] + power[3]);
    for (; n < forward.size(); ++n) {
        sums.product += forward[n] * backward[n];
        sums.power += square(forward[n]) + square(backward[n]);
    }
    return sums;
}

/// Fills `filter`, whose size is one more than the order. Both errors start as the signal, and are used up.
ACOUSMA_VECTORISED void fit_by_burg(std::span<double> forward, std::span<double> backward,
                                    std::span<double> filter) {
    std::ranges::fill(filter, 0);
    filter[0] = 1;
    for (std::size_t m = 1; m < filter.size(); ++m) {
        const std::size_t count = forward.size() - m; // forward[n + m] pairs with backward[n]
        const auto [product, power] = sums_of(forward.subspan(m), backward);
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
    std::vector<double> taps = burg_filter(signal, order);
    std::ranges::reverse(taps); // in the order of time, and without the filter's 1
    taps.pop_back();
    for (double& value : future) {
        signal.push_back(-sums_of(taps, std::span(signal).last(taps.size())).product);
        value = signal.back() + mean;
    }
}

} // namespace acousma
