#include "analysis/songs/layers.hpp"

#include "audio/core/error.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"

#include <numeric>

namespace acousma::layers {
namespace {

void repeat(std::span<const float> row, std::span<float> rows) {
    for (std::size_t first = 0; first < rows.size(); first += row.size())
        std::ranges::copy(row, &rows[first]);
}

void rectify(std::span<float> values) {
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

void Dense::operator()(std::span<const float> frame, std::span<float> out) const {
    const std::size_t outputs = matrix_.columns;
    const std::size_t width = matrix_.values.size() / outputs;
    repeat(bias_.values, out);
    multiply({frame.data(), width}, matrix_.from(0), {out.data(), outputs},
             {out.size() / outputs, width, outputs}, true);
}

void Local::operator()(Activations& plane) const {
    second_.add(first_.rectified(plane, bias_.values), plane);
}

void Across::operator()(Activations& plane) const {
    const std::size_t width = plane.width();
    parallel_for(plane.frames(), [&](std::size_t t) {
        std::vector<float> inner(hidden * width);
        multiply(first_.from(0), {plane[t].data(), width}, {inner.data(), width},
                 {hidden, plane.rows(), width}, false);
        rectify(inner);
        multiply(second_.from(0), {inner.data(), width}, {plane[t].data(), width},
                 {plane.rows(), hidden, width}, true);
    });
}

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
    const std::size_t width = second_.columns;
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
    multiply({normalised[0].data(), width}, first_.from(0), {projected[0].data(), 3 * width},
             {rows, width, 3 * width}, false);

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
    multiply({attended[0].data(), width}, second_.from(0), {outputs[0].data(), width}, {rows, width, width},
             false);
    for (std::size_t i = 0; i < length; ++i)
        add_scaled(outputs[i], 1, place(i));
}

void softmax(std::span<float> values) {
    const float highest = std::ranges::max(values);
    for (float& value : values)
        value = std::exp(value - highest);
    const float scale = 1 / std::accumulate(values.begin(), values.end(), 0.0F);
    for (float& value : values)
        value *= scale;
}

} // namespace acousma::layers
