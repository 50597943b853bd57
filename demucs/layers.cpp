#include "demucs/layers.hpp"

#include <cmath>

namespace acousma::demucs {

Weights Weights::operator/(const std::string& name) const {
    Weights inner = *this;
    inner.prefix_ += name + ".";
    return inner;
}

Weights Weights::in_full_precision() const {
    Weights full = *this;
    full.factors_ = Factors::float32;
    return full;
}

Linear::Linear(Factors factors, std::vector<float> matrix, std::vector<float> bias,
               std::span<const float> gains)
    : product_(factors, matrix.size() / bias.size(), bias.size(), true), bias_(std::move(bias)) {
    const std::size_t inputs = matrix.size() / bias_.size();
    for (std::size_t output = 0; output < gains.size(); ++output) {
        bias_[output] *= gains[output];
        for (float& weight : std::span(matrix).subspan(output * inputs, inputs))
            weight *= gains[output];
    }
    matrix_ = product_.pack(matrix, Product::Order::outputs_by_inner);
}

Linear Linear::of(const Weights& weights, std::size_t outputs, std::size_t inputs,
                  const std::vector<std::size_t>& kernel, std::span<const float> gains) {
    std::vector size{outputs, inputs};
    size.insert(size.end(), kernel.begin(), kernel.end());
    std::vector<float> matrix = weights.tensor("weight", size);
    const std::size_t taps = matrix.size() / (outputs * inputs);
    std::vector<float> stored(taps * inputs);
    for (std::size_t output = 0; output < outputs && taps > 1; ++output) {
        const auto row = std::span(matrix).subspan(output * stored.size(), stored.size());
        std::ranges::copy(row, stored.begin());
        for (std::size_t tap = 0; tap < taps; ++tap)
            for (std::size_t input = 0; input < inputs; ++input)
                row[tap * inputs + input] = stored[input * taps + tap];
    }
    return {weights.factors(), std::move(matrix), weights.tensor("bias", {outputs}), gains};
}

View<float> Linear::Pass::run(std::size_t rows) {
    layer_->product_.multiply(input, layer_->matrix_, layer_->bias_, output_);
    return output_.view().rows_from(0, rows);
}

View<float> Linear::Pass::run(View<const float> inputs) {
    input.put(inputs);
    return run(inputs.rows);
}

Norm Norm::for_group(const Moments& moments) const {
    const auto gain = static_cast<float>(1 / std::sqrt(moments.variance() + norm_epsilon));
    const auto mean = static_cast<float>(moments.mean());
    Norm whole = *this;
    for (std::size_t c = 0; c < gains.size(); ++c) {
        whole.gains[c] *= gain;
        whole.offsets[c] -= mean * whole.gains[c];
    }
    return whole;
}

} // namespace acousma::demucs
