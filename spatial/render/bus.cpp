#include "spatial/render/bus.hpp"

#include "audio/core/samples.hpp"

namespace acousma {

Bus::Bus(const Panner& panner)
    : panner_(&panner), direct_(panner.outputs(), panner.shape().block), late_(direct_),
      direct_pasts_(panner.outputs(), History(panner.shape().block + panner.shape().lead)),
      source_(panner.shape().grid.fft_size), work_(panner.shape().grid.fft_size),
      steady_(panner.outputs(), {std::vector<Complex>(work_.bins())}), change_(steady_) {
    if (!panner.uses_filters())
        return;
    // Flat in the middle; it also undoes the scale of the two round trips that a filter makes.
    const auto taps = static_cast<double>(panner.shape().taps());
    const auto lead = static_cast<double>(panner.shape().lead);
    for (std::size_t i = 0; i < panner.shape().taps(); ++i) {
        const auto tap = static_cast<double>(i);
        const double shape = smooth_step(1.5 * tap / lead) * smooth_step(3 * (1 - tap / taps));
        taper_.push_back(static_cast<float>(shape / square(static_cast<double>(work_.size()))));
    }
}

void Bus::realise(std::span<Complex> response) noexcept {
    std::ranges::copy(response, work_.spectrum().begin());
    work_.inverse();
    const auto wanted = work_.time();
    const auto filter = source_.time();
    const std::size_t lead = panner_->shape().lead;
    for (std::size_t i = 0; i < lead; ++i)
        filter[i] = taper_[i] * wanted[wanted.size() - lead + i];
    for (std::size_t i = lead; i < taper_.size(); ++i)
        filter[i] = taper_[i] * wanted[i - lead];
    std::ranges::fill(filter.subspan(taper_.size()), 0.0F);
    source_.forward();
    std::ranges::copy(source_.spectrum(), response.begin());
}

void Bus::take_source(std::span<const float> recent) noexcept {
    std::ranges::copy(recent, source_.time().begin());
    source_.forward();
}

void Bus::add_filtered(const OutputFilter& filter, Fade fade) noexcept {
    if (fade != Fade::in)
        accumulate(steady_[filter.output], filter.response, 1);
    if (fade != Fade::none)
        accumulate(change_[filter.output], filter.response, fade == Fade::in ? 1 : -1);
}

void Bus::finish(Buffer& out) noexcept {
    for (std::size_t c = 0; c < direct_.channels(); ++c) {
        direct_pasts_[c].push(direct_[c]);
        std::ranges::copy(direct_pasts_[c].delayed(panner_->shape().lead, out.frames()), out[c].begin());
        add_scaled(late_[c], 1, out[c]);
        drain(steady_[c], 1, out[c]);
        drain(change_[c], 0, out[c]);
    }
    direct_.silence();
    late_.silence();
}

void Bus::accumulate(Sum& sum, std::span<const Complex> response, float sign) noexcept {
    add_product(source_.spectrum(), response, sign, sum.spectrum);
    sum.used = true;
}

void Bus::drain(Sum& sum, float start_gain, std::span<float> out) noexcept {
    if (!sum.used)
        return;
    std::ranges::copy(sum.spectrum, work_.spectrum().begin());
    work_.inverse();
    add_ramped(work_.time().last(out.size()), start_gain, 1, out);
    std::ranges::fill(sum.spectrum, Complex());
    sum.used = false;
}

Emitter::Emitter(const Panner& panner)
    : routing_(panner.blank_routing()), previous_(routing_), past_(panner.shape().grid.fft_size) {}

void Emitter::emit(std::span<const float> block, const Aim& aim, Bus& bus) noexcept {
    const FilterShape& shape = bus.panner().shape();
    const bool was_silent = ringing_ == 0;
    if (peak(block) > 0)
        ringing_ = shape.grid.fft_size / shape.block;
    else if (was_silent)
        return;
    else
        --ringing_;

    const bool moved = !routed_ || aim != aim_;
    if (moved) {
        std::swap(routing_, previous_);
        bus.panner().route(aim, routing_);
        for (OutputFilter& filter : routing_.used_filters())
            bus.realise(filter.response);
        aim_ = aim;
        routed_ = true;
    }
    const bool fades = moved && !was_silent;
    past_.push(block);
    const auto late = past_.delayed(shape.lead, block.size()); // so that gains and filters change together
    for (std::size_t c = 0; c < routing_.gains.size(); ++c)
        if (routing_.gains[c] != 0 || previous_.gains[c] != 0)
            add_ramped(late, (fades ? previous_ : routing_).gains[c], routing_.gains[c], bus.late(c));
    if (!bus.panner().uses_filters())
        return;

    bus.take_source(past_.last(shape.grid.fft_size));
    for (const OutputFilter& filter : routing_.used_filters())
        bus.add_filtered(filter, fades ? Bus::Fade::in : Bus::Fade::none);
    if (fades)
        for (const OutputFilter& filter : previous_.used_filters())
            bus.add_filtered(filter, Bus::Fade::out);
}

} // namespace acousma
