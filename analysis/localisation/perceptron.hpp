#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace acousma {

using Features = std::vector<double>;

/// A classifier with one hidden layer of tanh units, as tools/fit_localiser.py fits it.
struct Perceptron {
    std::size_t classes;

    /// For each hidden unit its bias, a weight for each feature, and a weight for each class; then the
    /// classes' biases.
    std::span<const float> weights;

    /// They add up to 1.
    std::vector<double> probabilities(const Features& features) const {
        const auto biases = weights.last(classes);
        std::vector<double> scores(biases.begin(), biases.end());
        for (auto weight = weights.begin(); weight < biases.begin();) {
            double sum = *weight++;
            for (const double feature : features)
                sum += *weight++ * feature;
            for (double& score : scores)
                score += *weight++ * std::tanh(sum);
        }
        const double highest = std::ranges::max(scores);
        double total = 0;
        for (double& score : scores)
            total += score = std::exp(score - highest);
        for (double& score : scores)
            score /= total;
        return scores;
    }
};

} // namespace acousma
