#pragma once

#include <algorithm>
#include <vector>

namespace acousma {

/// Of an even number of values, the middle one that is nearer to `own`. So of three loudspeakers, one that is
/// wrong does not make the other two look wrong. With no values it is `own`.
template <class Value>
Value median_beside(std::vector<Value> values, Value own) {
    if (values.empty())
        return own;
    std::ranges::sort(values);
    return std::clamp(own, values[(values.size() - 1) / 2], values[values.size() / 2]);
}

/// How far each value lies from the median of the others.
template <class Value>
std::vector<Value> deviations_from_the_others(const std::vector<Value>& values) {
    std::vector<Value> deviations;
    deviations.reserve(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        std::vector<Value> others = values;
        others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
        deviations.push_back(values[i] - median_beside(std::move(others), values[i]));
    }
    return deviations;
}

} // namespace acousma
