#include "demucs/product.hpp"

#include "demucs/kernels.hpp"

#include <oneapi/dnnl/dnnl.hpp>

#include <dlfcn.h>

namespace acousma::demucs {
namespace {

using Layout = dnnl::memory::desc;
using Tag = dnnl::memory::format_tag;
using Type = dnnl::memory::data_type;

const dnnl::engine& processor() {
    static const dnnl::engine engine(dnnl::engine::kind::cpu, 0);
    return engine;
}

/// This thread's oneDNN stream. Calling it also keeps oneDNN from starting OpenMP threads for this thread. So
/// call it before making a kernel, which is planned for the number of threads that it may use.
dnnl::stream& own_stream() {
    thread_local dnnl::stream stream = [] {
        if (void* set_threads = dlsym(RTLD_DEFAULT, "omp_set_num_threads"))
            reinterpret_cast<void (*)(int)>(set_threads)(1);
        return dnnl::stream(processor());
    }();
    return stream;
}

Layout layout_of(std::size_t rows, std::size_t columns, Type type, Tag tag = Tag::ab) {
    return {{static_cast<dnnl::memory::dim>(rows), static_cast<dnnl::memory::dim>(columns)}, type, tag};
}

/// oneDNN has no type for memory that it only reads.
dnnl::memory memory_at(const void* values, const Layout& layout) {
    return {layout, processor(), const_cast<void*>(values)};
}

Matrix room_for(const Layout& layout) {
    return {1, layout.get_size() / sizeof(float) + 1};
}

} // namespace

Factors factors_for(Precision precision) {
    // Each instruction set's bits include those of the ones that it extends.
    const auto wanted = static_cast<unsigned>(dnnl::cpu_isa::avx512_core_bf16);
    const bool native = (static_cast<unsigned>(dnnl::get_effective_cpu_isa()) & wanted) == wanted;
    return precision == Precision::automatic && native ? Factors::bfloat16 : Factors::float32;
}

Tile::Tile(Factors factors, std::size_t columns)
    : factors_(factors), columns_(columns),
      storage_(factors == Factors::float32 ? tile_rows : tile_rows / 2, columns) {
    clear(0, tile_rows, 0, columns);
}

void Tile::put(View<const float> block, std::size_t row, std::size_t column) {
    const auto place = [&](auto all) {
        return all.rows_from(row, block.rows).columns_from(column, block.columns);
    };
    if (factors_ == Factors::float32)
        copy_block(block, place(as<float>()));
    else
        copy_block(block, place(as<std::uint16_t>()));
}

void Tile::clear(std::size_t row, std::size_t rows, std::size_t column, std::size_t columns) {
    for (std::size_t i = row; i < row + rows; ++i)
        if (factors_ == Factors::float32)
            std::ranges::fill(as<float>()[i].subspan(column, columns), 0.0F);
        else
            std::ranges::fill(as<std::uint16_t>()[i].subspan(column, columns), 0);
}

struct Product::Kernel {
    dnnl::matmul matmul;
    Layout left;
    Layout right;
    Layout bias;
    Layout result;
    Layout scratch;
};

Product::Product(Factors factors, std::size_t inner, std::size_t outputs, bool biased)
    : factors_(factors), inner_(inner), outputs_(outputs) {
    own_stream();
    const Type type = factors == Factors::float32 ? Type::f32 : Type::bf16;
    const Layout left = layout_of(tile_rows, inner, type);
    const Layout right = layout_of(inner, outputs, type, Tag::any);
    const Layout bias = biased ? layout_of(1, outputs, Type::f32) : Layout();
    const Layout result = layout_of(tile_rows, outputs, Type::f32);
    dnnl::primitive_attr attributes;
    attributes.set_scratchpad_mode(dnnl::scratchpad_mode::user); // so that threads can share the kernel
#if DNNL_VERSION_MAJOR < 3
    const dnnl::matmul::primitive_desc plan({left, right, bias, result}, attributes, processor());
#else
    const dnnl::matmul::primitive_desc plan(processor(), left, right, bias, result, attributes);
#endif
    kernel_ = std::make_shared<Kernel>(
        Kernel{dnnl::matmul(plan), left, plan.weights_desc(), bias, result, plan.scratchpad_desc()});
}

Product::Packed Product::pack(std::span<const float> matrix, Order order) const {
    Packed packed;
    packed.storage_ = room_for(kernel_->right);
    dnnl::stream& stream = own_stream();
    dnnl::memory from =
        memory_at(matrix.data(), layout_of(inner_, outputs_, Type::f32,
                                           order == Order::inner_by_outputs ? Tag::ab : Tag::ba));
    dnnl::memory to = memory_at(packed.storage_.view().first, kernel_->right);
    dnnl::reorder(from, to).execute(stream, from, to);
    stream.wait();
    return packed;
}

void Product::multiply(const Tile& left, const Packed& right, std::span<const float> bias,
                       Matrix& result) const {
    Matrix scratch = room_for(kernel_->scratch);
    std::unordered_map<int, dnnl::memory> operands{
        {DNNL_ARG_SRC, memory_at(left.data(), kernel_->left)},
        {DNNL_ARG_WEIGHTS, memory_at(right.storage_.view().first, kernel_->right)},
        {DNNL_ARG_DST, memory_at(result.view().first, kernel_->result)},
        {DNNL_ARG_SCRATCHPAD, memory_at(scratch.view().first, kernel_->scratch)}};
    if (!bias.empty())
        operands[DNNL_ARG_BIAS] = memory_at(bias.data(), kernel_->bias);
    kernel_->matmul.execute(own_stream(), operands);
    own_stream().wait();
}

} // namespace acousma::demucs
