#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <vector>

namespace acousma {

/// A long series that is computed on demand, in pieces. Only the pieces near the last one used are cached.
template <class Value>
class LazySeries {
public:
    static constexpr long piece = 32;
    explicit LazySeries(std::function<std::vector<Value>(long first)> make) : make_(std::move(make)) {}

    Value operator[](long index) {
        const long first = index - (index % piece + piece) % piece;
        if (!pieces_.contains(first)) {
            std::erase_if(pieces_,
                          [&](const auto& entry) { return std::abs(entry.first - first) > 12 * piece; });
            pieces_[first] = make_(first);
        }
        return pieces_[first][index - first];
    }

    /// Interpolates by a Catmull-Rom spline, whose slope is continuous.
    Value between(double place) {
        const double share = place - std::floor(place);
        const auto n = std::lround(std::floor(place));
        const std::array values{(*this)[n - 1], (*this)[n], (*this)[n + 1], (*this)[n + 2]};
        return values[1] + 0.5 * share *
                               (values[2] - values[0] +
                                share * (2.0 * values[0] - 5.0 * values[1] + 4.0 * values[2] - values[3] +
                                         share * (3.0 * (values[1] - values[2]) + values[3] - values[0])));
    }

private:
    std::function<std::vector<Value>(long)> make_;
    std::map<long, std::vector<Value>> pieces_;
};

} // namespace acousma
