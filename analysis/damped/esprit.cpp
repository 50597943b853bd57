#include "analysis/damped/esprit.hpp"

#include <Eigen/Eigenvalues>
#include <unsupported/Eigen/FFT>

#include <bit>
#include <numeric>

namespace acousma {
namespace {

using Eigen::Index;
using Eigen::MatrixXcd;
using Eigen::VectorXcd;

/// H[i][k] = x[i + k]. Multiplying by it is a correlation.
class Hankel {
public:
    explicit Hankel(std::span<const std::complex<double>> signal)
        : length_(std::ssize(signal)), padded_(std::bit_ceil(signal.size())) {
        std::ranges::copy(signal, padded_.begin());
        fft_.fwd(spectrum_, padded_);
    }

    /// H conj(M), for an M with as many rows as H has columns. The transpose of H is Hankel too, so
    /// doing this twice gives H H^H M.
    MatrixXcd times_conjugate(const MatrixXcd& m) {
        MatrixXcd product(length_ - m.rows() + 1, m.cols());
        std::vector<std::complex<double>> turned;
        for (Index c = 0; c < m.cols(); ++c) {
            std::fill(std::copy_n(m.col(c).data(), m.rows(), padded_.begin()), padded_.end(), 0);
            fft_.fwd(turned, padded_);
            for (std::size_t bin = 0; bin < turned.size(); ++bin)
                turned[bin] = spectrum_[bin] * std::conj(turned[bin]);
            fft_.inv(padded_, turned);
            std::copy_n(padded_.begin(), product.rows(), product.col(c).data());
        }
        return product;
    }

private:
    Index length_;
    Eigen::FFT<double> fft_;
    std::vector<std::complex<double>> padded_;
    std::vector<std::complex<double>> spectrum_;
};

/// Gram-Schmidt, twice over, which keeps the columns in order of strength.
void orthonormalise(MatrixXcd& m) {
    for (Index c = 0; c < m.cols(); ++c)
        for (int pass = 0; pass < 2; ++pass) {
            for (Index k = 0; k < c; ++k)
                m.col(c) -= m.col(k).dot(m.col(c)) * m.col(k);
            m.col(c) /= m.col(c).norm() + 1e-300;
        }
}

/// The matrix that shifts the basis by one sample, by least squares. The basis is orthonormal, so without its
/// last row its Gram matrix is the identity minus a matrix of rank one.
MatrixXcd shift_of(const MatrixXcd& basis) {
    const Index rows = basis.rows() - 1;
    const MatrixXcd product = basis.topRows(rows).adjoint().lazyProduct(basis.bottomRows(rows));
    const MatrixXcd last = basis.bottomRows(1);
    return product + last.adjoint().lazyProduct(last.lazyProduct(product).eval()) /
                         std::max(1 - last.squaredNorm(), 1e-12);
}

Index ester_order(const MatrixXcd& basis) {
    const Index rows = basis.rows() - 1;
    std::vector<double> errors;
    for (Index order = 1; order <= basis.cols(); ++order) {
        const MatrixXcd part = basis.leftCols(order);
        errors.push_back(
            (part.bottomRows(rows) - part.topRows(rows).lazyProduct(shift_of(part))).squaredNorm() + 1e-9);
    }
    const double bound = 10 * *std::ranges::min_element(errors);
    return errors.rend() -
           std::find_if(errors.rbegin(), errors.rend(), [&](double error) { return error <= bound; });
}

/// The sweep operator (Goodnight, 1979). Sweeping every row of a symmetric matrix gives minus its
/// inverse, and sweeping one again takes that row's variable out of the rest.
void sweep(Eigen::MatrixXd& m, Index i) {
    const double pivot = m(i, i);
    const Eigen::VectorXd column = m.col(i);
    m.noalias() -= column * (column.transpose() / pivot);
    m.col(i) = column / pivot;
    m.row(i) = column.transpose() / pivot;
    m(i, i) = -1 / pivot;
}

} // namespace

std::vector<Pole> Esprit::poles(std::span<const std::complex<double>> signal, std::size_t highest_order,
                                std::optional<std::size_t> order) {
    const Index rows = std::ssize(signal) / 2;
    const Index columns = std::min(static_cast<Index>(order.value_or(highest_order)), rows / 2);
    if (columns < 1 ||
        std::ranges::all_of(signal, [](std::complex<double> x) { return std::norm(x) < 1e-24; }))
        return {};
    const bool tracking = std::ssize(subspace_) == rows * columns;
    subspace_.resize(rows * columns);
    for (std::size_t i = 0; i < subspace_.size();
         ++i) // any start will do; a little of it revives a lost column
        subspace_[i] += std::polar(1e-9, static_cast<double>(i * i % 1009));
    MatrixXcd basis = Eigen::Map<MatrixXcd>(subspace_.data(), rows, columns);
    Hankel hankel(signal);
    for (int round = 0; round < (tracking ? 1 : 8); ++round)
        for (int side = 0; side < 2; ++side)
            orthonormalise(basis = hankel.times_conjugate(basis));
    std::copy_n(basis.data(), basis.size(), subspace_.begin());

    const VectorXcd values =
        Eigen::ComplexSchur<MatrixXcd>(shift_of(basis.leftCols(order ? columns : ester_order(basis))), false)
            .matrixT()
            .diagonal();
    return {values.begin(), values.end()};
}

std::vector<DampedTerm> fit_terms(std::span<const float> signal, std::span<const Pole> poles,
                                  std::size_t most) {
    const Index count = std::ssize(poles);
    Eigen::MatrixXd terms(std::ssize(signal), 2 * count);
    for (Index k = 0; k < count; ++k) {
        Pole power = 1;
        for (Index n = 0; n < terms.rows(); ++n, power *= poles[k]) {
            terms(n, 2 * k) = power.real();
            terms(n, 2 * k + 1) = -power.imag();
        }
    }
    Eigen::MatrixXd inverse = terms.transpose() * terms;
    inverse.diagonal().array() =
        inverse.diagonal().array() * (1 + 1e-7) + 1e-9; // regularised for poles that nearly coincide
    for (Index i = 0; i < inverse.rows(); ++i)
        sweep(inverse, i);
    const Eigen::VectorXd matches =
        terms.transpose() *
        Eigen::Map<const Eigen::VectorXf>(signal.data(), std::ssize(signal)).cast<double>();
    Eigen::VectorXd parts = -(inverse * matches);

    // Backward elimination: remove the term whose removal adds least to the error.
    std::vector<Index> kept(count);
    std::iota(kept.begin(), kept.end(), 0);
    const auto loss = [&](Index k) {
        const double a = inverse(2 * k, 2 * k);
        const double b = inverse(2 * k, 2 * k + 1);
        const double d = inverse(2 * k + 1, 2 * k + 1);
        return (2 * b * parts[2 * k] * parts[2 * k + 1] - d * std::norm(parts[2 * k]) -
                a * std::norm(parts[2 * k + 1])) /
               (a * d - b * b);
    };
    while (kept.size() > most) {
        const auto weakest = std::ranges::min_element(kept, {}, loss);
        for (const Index i : {2 * *weakest, 2 * *weakest + 1}) {
            parts -= inverse.col(i) * (parts[i] / inverse(i, i));
            sweep(inverse, i);
        }
        kept.erase(weakest);
    }
    std::vector<DampedTerm> fitted(kept.size());
    std::ranges::transform(kept, fitted.begin(), [&](Index k) {
        return DampedTerm{poles[k], {parts[2 * k], parts[2 * k + 1]}};
    });
    return fitted;
}

} // namespace acousma
