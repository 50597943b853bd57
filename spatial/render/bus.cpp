#include "spatial/render/bus.hpp"

#include "audio/core/samples.hpp"
#include "audio/core/short_vectors.hpp"
#include "audio/core/vectorised.hpp"

namespace acousma {
namespace {

/// `add_product` into two sums, each with its own gain.
ACOUSMA_VECTORISED void add_product_twice(std::span<const Complex> a, std::span<const Complex> b, float gain,
                                          std::span<Complex> sum, float other_gain,
                                          std::span<Complex> other_sum) noexcept {
    const auto* x = reinterpret_cast<const float*>(a.data());
    const auto* y = reinterpret_cast<const float*>(b.data());
    auto* first = reinterpret_cast<float*>(sum.data());
    auto* second = reinterpret_cast<float*>(other_sum.data());
    std::size_t bin = 0;
    for (; bin + 4 <= a.size(); bin += 4) {
        const EightFloats source = vector_at(x + 2 * bin);
        const EightFloats response = vector_at(y + 2 * bin);
        EightFloats product;
        multiply_complex(source, response, product);
        if (gain != 0)
            vector_at(first + 2 * bin) += gain * product;
        vector_at(second + 2 * bin) += other_gain * product;
    }
    for (; bin < a.size(); ++bin) {
        sum[bin] += gain * (a[bin] * b[bin]);
        other_sum[bin] += other_gain * (a[bin] * b[bin]);
    }
}

/// As floats, since a fill of complex numbers goes one at a time.
void clear_bins(std::span<Complex> bins) noexcept {
    std::fill_n(reinterpret_cast<float*>(bins.data()), 2 * bins.size(), 0.0F);
}

ACOUSMA_VECTORISED void interpolate_gains(std::span<const float> from, std::span<const float> to, float share,
                                          std::span<float> between) noexcept {
    for (std::size_t c = 0; c < between.size(); ++c)
        between[c] = from[c] + share * (to[c] - from[c]);
}

} // namespace

Bus::Bus(const Panner& panner)
    : panner_(&panner),
      direct_(panner.outputs(), panner.shape().lead > 0 ? panner.shape().lead + panner.shape().block : 0),
      late_(panner.outputs(), panner.shape().block), matrix_(panner.outputs(), panner.shape().block),
      scratch_(panner.blank_routing().scratch), direct_blocks_(panner.outputs()),
      source_(panner.shape().grid.fft_size), work_(panner.shape().grid.fft_size),
      band_(panner.shape().band_size()), cut_(band_.size()),
      steady_(panner.outputs(), {std::vector<Complex>(panner.uses_filters() ? band_.bins() : 0)}),
      change_(steady_) {
    if (!panner.uses_filters())
        return;
    // Flat in the middle; it also undoes the scale of the two round trips that a filter makes.
    const auto taps = static_cast<double>(panner.shape().taps());
    const auto lead = static_cast<double>(panner.shape().lead);
    const auto scale = static_cast<double>(work_.size() * band_.size());
    const double stride = static_cast<double>(work_.size()) / static_cast<double>(band_.size());
    for (std::size_t i = 0; i * work_.size() < panner.shape().taps() * band_.size(); ++i) {
        const double tap = static_cast<double>(i) * stride;
        const double shape = smooth_step(1.5 * tap / lead) * smooth_step(3 * (1 - tap / taps));
        taper_.push_back(static_cast<float>(shape / scale));
    }
}

void Bus::route(const Aim& aim, Routing& routing) noexcept {
    std::swap(routing.scratch, scratch_);
    panner_->route(aim, routing);
    std::swap(routing.scratch, scratch_);
    for (OutputFilter& filter : routing.used_filters())
        realise(filter.response);
}

void Bus::realise(std::span<Complex> response) noexcept {
    std::ranges::copy(response, band_.spectrum().begin());
    band_.inverse();
    const auto wanted = band_.time();
    const auto filter = cut_.time();
    const std::size_t lead = panner_->shape().lead * band_.size() / work_.size();
    for (std::size_t i = 0; i < lead; ++i)
        filter[i] = taper_[i] * wanted[wanted.size() - lead + i];
    for (std::size_t i = lead; i < taper_.size(); ++i)
        filter[i] = taper_[i] * wanted[i - lead];
    cut_.forward();
    std::ranges::copy(cut_.spectrum(), response.begin());
}

void Bus::take_source(std::span<const float> recent) noexcept {
    source_.forward(recent);
}

void Bus::add_filtered(const OutputFilter& filter, float start_gain, float end_gain) noexcept {
    Sum& steady = steady_[filter.output];
    Sum& change = change_[filter.output];
    const auto source = source_.spectrum().first(steady.spectrum.size());
    if (start_gain == end_gain)
        add_product(source, filter.response, start_gain, steady.spectrum);
    else
        add_product_twice(source, filter.response, start_gain, steady.spectrum, end_gain - start_gain,
                          change.spectrum);
    steady.used |= start_gain != 0;
    change.used |= start_gain != end_gain;
}

void Bus::finish(Buffer& out) noexcept {
    matrix_.flush(late_);
    // An output at a time, while it is in the cache.
    for (std::size_t c = 0; c < steady_.size(); ++c) {
        std::ranges::copy(late_[c], out[c].begin());
        std::ranges::fill(late_[c], 0.0F);
        if (const auto waiting = direct_[c]; !waiting.empty() && direct_blocks_[c] > 0) {
            add_scaled(waiting.first(out.frames()), 1, out[c]);
            std::fill(std::shift_left(waiting.begin(), waiting.end(), std::ssize(out[c])), waiting.end(),
                      0.0F);
            --direct_blocks_[c];
        }
        drain(steady_[c], 1, out[c]);
        drain(change_[c], 0, out[c]);
    }
    if (budget_)
        budget_->next_block();
}

void Bus::drain(Sum& sum, float start_gain, std::span<float> out) noexcept {
    if (!sum.used)
        return;
    std::ranges::copy(sum.spectrum, work_.spectrum().begin());
    clear_bins(work_.spectrum().subspan(sum.spectrum.size()));
    work_.inverse();
    add_ramped(work_.time().last(out.size()), start_gain, 1, out);
    clear_bins(sum.spectrum);
    sum.used = false;
}

Emitter::Emitter(const Panner& panner)
    : routing_(panner.blank_routing()), previous_(routing_), between_{routing_.gains, routing_.gains},
      past_(panner.uses_filters() || panner.shape().lead > 0 ? panner.shape().grid.fft_size : 0) {
    routing_.scratch = previous_.scratch = {}; // the bus lends its own
}

void Emitter::emit(std::span<const float> block, const Aim& aim, Bus& bus) noexcept {
    const FilterShape& shape = bus.panner().shape();
    const bool was_silent = ringing_ == 0;
    if (peak(block) > 0)
        ringing_ = shape.grid.fft_size / shape.block;
    else if (was_silent)
        return;
    else
        --ringing_;

    follow(aim, was_silent, bus);
    const auto share = [&] { return static_cast<float>(faded_blocks_) / static_cast<float>(fade_blocks_); };
    const float start = share();
    faded_blocks_ = std::min(faded_blocks_ + 1, fade_blocks_);
    const float end = share();

    if (past_.empty())
        return add_gains(block, start, end, bus);
    // Shifted, since a `History` would take three times the room in the cache.
    std::ranges::copy(block, std::shift_left(past_.begin(), past_.end(), std::ssize(block)));
    // Late, so that gains and filters change together.
    add_gains(std::span(past_).last(shape.lead + block.size()).first(block.size()), start, end, bus);
    if (!bus.panner().uses_filters())
        return;

    bus.take_source(past_);
    for (const OutputFilter& filter : routing_.used_filters())
        bus.add_filtered(filter, start, end);
    if (start < 1)
        for (const OutputFilter& filter : previous_.used_filters())
            bus.add_filtered(filter, 1 - start, 1 - end);
}

void Emitter::follow(const Aim& aim, bool at_once, Bus& bus) noexcept {
    if (!routed_ || aim != aim_) {
        const std::size_t blocks = at_once ? 1 : bus.ask_to_reroute(faded_blocks_ < fade_blocks_);
        if (blocks == 0)
            return;
        std::swap(routing_, previous_);
        bus.route(aim, routing_);
        aim_ = aim;
        routed_ = true;
        fade_blocks_ = blocks;
        faded_blocks_ = 0;
    }
    if (at_once)
        faded_blocks_ = fade_blocks_;
}

/// `start` and `end` are the shares of the new routing.
void Emitter::add_gains(std::span<const float> late, float start, float end, Bus& bus) noexcept {
    const auto gains_at = [&](float share, std::span<float> between) -> std::span<const float> {
        if (share == 0 || share == 1)
            return (share == 0 ? previous_ : routing_).gains;
        interpolate_gains(previous_.gains, routing_.gains, share, between);
        return between;
    };
    bus.add_panned(late, gains_at(start, between_[0]), gains_at(end, between_[1]));
}

} // namespace acousma
