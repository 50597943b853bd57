#pragma once

#include <complex>
#include <optional>
#include <span>
#include <vector>

namespace acousma {

using Pole = std::complex<double>;

/// The poles z of a signal that is a sum of terms c z^n, by ESPRIT (Badeau, Boyer and David, 2002).
///
/// The signal subspace of the Hankel matrix is found by orthogonal iteration, whose products are done
/// by FFT. The subspace is kept, so on a signal that has only slid along, the next call starts from it
/// and needs one iteration: sequential subspace tracking.
class Esprit {
public:
    /// With no `order`, the ESTER criterion chooses one up to `highest_order`: the largest at which the
    /// subspace is nearly invariant under a shift (Badeau, David and Richard, 2006).
    std::vector<Pole> poles(std::span<const std::complex<double>> signal, std::size_t highest_order,
                            std::optional<std::size_t> order = {});

private:
    std::vector<std::complex<double>> subspace_; // by columns
};

struct DampedTerm {
    Pole pole;
    std::complex<double> amplitude;
};

/// The `most` terms c z^n among `poles` whose real parts add up nearest to `signal`.
std::vector<DampedTerm> fit_terms(std::span<const float> signal, std::span<const Pole> poles,
                                  std::size_t most);

} // namespace acousma
