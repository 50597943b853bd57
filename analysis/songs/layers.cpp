#include "analysis/songs/layers.hpp"

#include "analysis/songs/weight_matrix.hpp"
#include "audio/core/error.hpp"
#include "audio/core/fast_math.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/core/vectorised.hpp"

#include <numeric>

namespace acousma::layers {
namespace {

std::shared_ptr<const WeightMatrix> prepared(const Matrix& weights) {
    return std::make_shared<WeightMatrix>(weights, Precision::automatic);
}

ACOUSMA_VECTORISED void repeat(std::span<const float> row, std::span<float> rows) {
    for (std::size_t first = 0; first < rows.size(); first += matrix_column_multiple)
        std::copy_n(&row[first % row.size()], matrix_column_multiple, &rows[first]);
}

ACOUSMA_VECTORISED void rectify(std::span<float> values) {
    for (float& value : values)
        value = std::max(value, 0.0F);
}

} // namespace

Matrix Weights::take(std::size_t rows, std::size_t columns) {
    if (rows * columns > left_.size())
        throw Error("this model has too few weights for its size");
    const Matrix taken{left_.first(rows * columns), columns};
    left_ = left_.subspan(rows * columns);
    return taken;
}

void add_convolution(const Activations& in, const Matrix& kernel, std::size_t dilation, std::size_t t,
                     Activations& out) {
    for (std::size_t tap = 0; tap < 3; ++tap)
        if (const std::size_t later = t + tap * dilation; later >= dilation && later - dilation < in.frames())
            multiply({in.padded(later - dilation).data(), in.width()}, kernel.from(tap * 3 * in.width()),
                     {out[t].data(), out.width()}, {in.rows(), 3 * in.width(), out.width()}, true);
}

Dense::Dense(Weights& weights, std::size_t width, std::size_t outputs)
    : matrix_(prepared(weights.take(width, outputs))), bias_(weights.take(1, outputs)) {}

void Dense::operator()(std::span<const float> frame, std::span<float> out) const {
    repeat(bias_.values, out);
    matrix_->multiply(frame, out, true);
}

void Local::operator()(Activations& plane) const {
    second_.add(first_.rectified(plane, bias_.values), plane);
}

void Across::operator()(Activations& plane) const {
    const std::size_t width = plane.width();
    parallel_for(plane.frames(), [&](std::size_t t) {
        Table<float> table(hidden, width);
        const std::span inner = table.cells();
        multiply(first_.from(0), {plane[t].data(), width}, {inner.data(), width},
                 {hidden, plane.rows(), width}, false);
        rectify(inner);
        multiply(second_.from(0), {inner.data(), width}, {plane[t].data(), width},
                 {plane.rows(), hidden, width}, true);
    });
}

Attention::Attention(Weights& weights, std::size_t width, Axis axis)
    : first_(prepared(weights.take(width, 3 * width))), second_(prepared(weights.take(width, width))),
      axis_(axis) {}

void Attention::operator()(Activations& plane) const {
    if (axis_ == along_rows)
        return parallel_for(plane.frames(), [&](std::size_t t) {
            attend({plane[t].data(), plane.width()}, plane.rows());
        });
    parallel_for(plane.rows(), [&](std::size_t row) {
        attend({&plane[0][row * plane.width()], plane.padded(0).size()}, plane.frames());
    });
}

void Attention::attend(MatrixView<float> sequence, std::size_t length) const {
    const std::size_t width = second_->columns();
    const std::size_t rows = rounded_up(length, matrix_row_multiple);
    const std::size_t columns = rounded_up(length, matrix_column_multiple);
    const auto place = [&](std::size_t i) {
        return std::span(sequence.first + i * sequence.row_step, width);
    };
    Table<float> normalised(rows, width);
    for (std::size_t i = 0; i < length; ++i) {
        const double power = energy(place(i)) / static_cast<double>(width);
        add_scaled(place(i), static_cast<float>(1 / std::sqrt(power + 1e-3)), normalised[i]);
    }
    Table<float> projected(rows, 3 * width); // queries, keys and values
    first_->multiply(normalised.cells(), projected.cells(), false);

    const float scale = 1 / std::sqrt(static_cast<float>(head_width));
    Table<float> keys(head_width, columns);
    Table<float> scores(rows, columns);
    Table<float> attended(rows, width);
    for (std::size_t head = 0; head < width; head += head_width) {
        for (std::size_t i = 0; i < length; ++i)
            for (std::size_t c = 0; c < head_width; ++c)
                keys[c][i] = scale * projected[i][width + head + c];
        multiply({&projected[0][head], 3 * width}, {keys[0].data(), columns}, {scores[0].data(), columns},
                 {rows, head_width, columns}, false);
        for (std::size_t i = 0; i < length; ++i)
            softmax(scores[i].first(length));
        multiply({scores[0].data(), columns}, {&projected[0][2 * width + head], 3 * width},
                 {&attended[0][head], width}, {rows, length, head_width}, false);
    }
    Table<float> outputs(rows, width);
    second_->multiply(attended.cells(), outputs.cells(), false);
    for (std::size_t i = 0; i < length; ++i)
        add_scaled(outputs[i], 1, place(i));
}

ACOUSMA_VECTORISED void softmax(std::span<float> values) {
    const float highest = std::ranges::max(values);
    for (float& value : values)
        value = fast_exp(value - highest);
    const float scale = 1 / std::reduce(values.begin(), values.end());
    for (float& value : values)
        value *= scale;
}

} // namespace acousma::layers
