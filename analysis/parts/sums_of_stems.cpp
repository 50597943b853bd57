#include "analysis/parts/sums_of_stems.hpp"

#include "audio/filters/resampler.hpp"

#include <Eigen/Core>

#include <numeric>

namespace acousma {
namespace {

/// The inner products of the sounds, for the left channels and for the right.
using GramMatrices = std::array<Eigen::MatrixXd, 2>;

GramMatrices gram_matrices(std::span<const SharedClip> sounds) {
    constexpr Frames excerpt = 4096;
    constexpr Frames most_excerpts = 256;
    const int rate = std::ranges::min(sounds, {}, &Clip::rate)->rate();
    const Frames length = frames_at(*std::ranges::max(sounds, {}, &Clip::duration), rate);
    const auto count = std::ssize(sounds);
    GramMatrices grams{Eigen::MatrixXd::Zero(count, count), Eigen::MatrixXd::Zero(count, count)};
    std::array columns{Eigen::MatrixXf(excerpt, count), Eigen::MatrixXf(excerpt, count)};
    Buffer block(2, excerpt);
    for (Frames start = 0; start < length; start += std::max(excerpt, length / most_excerpts)) {
        for (Eigen::Index k = 0; k < count; ++k) {
            ResampledReader(as_stereo(sounds[k]), rate, start).read(block, 0, excerpt);
            for (std::size_t side = 0; side < 2; ++side)
                std::ranges::copy(block[side], columns[side].col(k).data());
        }
        for (std::size_t side = 0; side < 2; ++side)
            for (Eigen::Index a = 0; a < count; ++a)
                for (Eigen::Index b = 0; b <= a; ++b)
                    grams[side](b, a) = grams[side](a, b) += columns[side].col(a).dot(columns[side].col(b));
    }
    return grams;
}

/// The weights of `terms`, none negative, that come nearest to `target`. By coordinate descent.
Eigen::VectorXd nonnegative_fit(const Eigen::MatrixXd& gram, Eigen::Index target,
                                std::span<const Eigen::Index> terms) {
    constexpr int sweeps = 200;
    Eigen::VectorXd weights = Eigen::VectorXd::Zero(gram.rows());
    for (int sweep = 0; sweep < sweeps; ++sweep)
        for (const Eigen::Index k : terms)
            if (gram(k, k) > 0)
                weights[k] =
                    std::max(weights[k] + (gram(k, target) - gram.col(k).dot(weights)) / gram(k, k), 0.0);
    return weights;
}

/// The terms that `target` is a sum of; none if it is no sum.
std::vector<std::size_t> terms_of(const GramMatrices& grams, Eigen::Index target,
                                  std::span<const Eigen::Index> others) {
    // Shares of the target's energy. Lossy coding or a limiter on the mix leaves up to -15 dB unexplained.
    constexpr double most_error_of_sum = 0.03;
    constexpr double most_error_of_copy = 0.01;
    constexpr double least_term = 1e-4;
    const double energy = grams[0](target, target) + grams[1](target, target);
    double error = energy;
    Eigen::VectorXd explained = Eigen::VectorXd::Zero(grams[0].rows());
    for (const Eigen::MatrixXd& gram : grams) {
        const Eigen::VectorXd weights = nonnegative_fit(gram, target, others);
        error -= 2 * weights.dot(gram.col(target)) - weights.dot(gram * weights);
        explained += weights.cwiseAbs2().cwiseProduct(gram.diagonal());
    }
    std::vector<std::size_t> terms;
    for (const Eigen::Index k : others)
        if (explained[k] > least_term * energy)
            terms.push_back(k);
    std::ranges::sort(terms);
    if (terms.size() != 1)
        return error < most_error_of_sum * energy ? terms : std::vector<std::size_t>();
    // One sound at two places is two sounds: a copy has the same gain on both sides.
    const auto other = static_cast<Eigen::Index>(terms.front());
    const Eigen::MatrixXd both = grams[0] + grams[1];
    const double coherence = both(target, other) * both(target, other) / (energy * both(other, other));
    return 1 - coherence < most_error_of_copy ? terms : std::vector<std::size_t>();
}

} // namespace

std::vector<SumOfStems> find_sums(std::span<const SharedClip> sounds) {
    std::vector<SumOfStems> sums;
    if (sounds.size() < 2)
        return sums;
    const GramMatrices grams = gram_matrices(sounds);
    const Eigen::VectorXd energies = grams[0].diagonal() + grams[1].diagonal();
    std::vector<Eigen::Index> left(sounds.size());
    std::iota(left.begin(), left.end(), 0);
    std::ranges::stable_sort(left, std::greater(), [&](Eigen::Index k) { return energies[k]; });
    for (const Eigen::Index candidate : std::vector(left)) {
        std::vector<Eigen::Index> others = left;
        std::erase(others, candidate);
        if (auto terms = terms_of(grams, candidate, others); !terms.empty()) {
            sums.push_back({static_cast<std::size_t>(candidate), std::move(terms)});
            left = others;
        }
    }
    return sums;
}

} // namespace acousma
