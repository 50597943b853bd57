#pragma once

// What both the convolutional branches and the transformer are built of.

#include "audio/core/progress.hpp"
#include "demucs/kernels.hpp"
#include "demucs/product.hpp"

namespace acousma::demucs {

/// The tensors of one module, and the type that its products are to have.
class Weights {
public:
    Weights(const TensorSource& source, Factors factors) : source_(&source), factors_(factors) {}

    /// Those of a module within it.
    Weights operator/(const std::string& name) const;
    Weights operator/(std::size_t index) const { return *this / std::to_string(index); }

    Weights in_full_precision() const;

    std::vector<float> tensor(const std::string& name, const std::vector<std::size_t>& size) const {
        return (*source_)(prefix_ + name, size);
    }
    Factors factors() const noexcept { return factors_; }

private:
    const TensorSource* source_;
    Factors factors_;
    std::string prefix_;
};

/// A matrix and a bias. A convolution is one too, on its taps side by side.
class Linear {
public:
    /// `matrix` is [output][input]. If there are `gains`, each output is multiplied by its own.
    Linear(Factors factors, std::vector<float> matrix, std::vector<float> bias,
           std::span<const float> gains = {});

    /// A module whose weight is [output][input], and then has the dimensions of `kernel`. Its inputs become
    /// [tap][input].
    static Linear of(const Weights& weights, std::size_t outputs, std::size_t inputs,
                     const std::vector<std::size_t>& kernel = {}, std::span<const float> gains = {});

    std::size_t outputs() const noexcept { return product_.outputs(); }

    /// One thread's working memory for this layer. It must not outlive the layer.
    class Pass {
    public:
        explicit Pass(const Linear& layer)
            : input(layer.product_.tile()), layer_(&layer), output_(tile_rows, layer.outputs()) {}

        Tile input;

        /// The outputs for the first `rows` of `input`, until the next call.
        View<float> run(std::size_t rows);
        View<float> run(View<const float> inputs);

    private:
        const Linear* layer_;
        Matrix output_;
    };

private:
    Product product_;
    Product::Packed matrix_;
    std::vector<float> bias_;
};

/// The gains and offsets that follow a normalisation.
struct Norm {
    std::vector<float> gains;
    std::vector<float> offsets;

    static Norm of(const Weights& weights, std::size_t channels) {
        return {weights.tensor("weight", {channels}), weights.tensor("bias", {channels})};
    }

    /// The whole of a group normalisation with one group, for values that have these `moments`.
    Norm for_group(const Moments& moments) const;

    operator Affine() const noexcept { return {gains, offsets}; }
};

/// Calls `work(first, count)` for each tile of so many rows.
template <class Work>
void for_tiles(std::size_t rows, const Work& work) {
    for (std::size_t first = 0; first < rows; first += tile_rows)
        work(first, std::min(tile_rows, rows - first));
}

} // namespace acousma::demucs
