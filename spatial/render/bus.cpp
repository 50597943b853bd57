#include "spatial/render/bus.hpp"

#include "audio/core/samples.hpp"

namespace acousma {

Bus::Bus(const Panner& panner)
    : panner_(&panner), direct_(panner.outputs(), panner.shape().block), late_(direct_),
      matrix_(panner.outputs(), panner.shape().block), scratch_(panner.blank_routing().scratch),
      direct_pasts_(panner.outputs(), History(panner.shape().block + panner.shape().lead)),
      source_(panner.shape().grid.fft_size), work_(panner.shape().grid.fft_size),
      band_(panner.shape().band_size()), cut_(band_.size()),
      steady_(panner.outputs(), {std::vector<Complex>(panner.uses_filters() ? band_.bins() : 0)}),
      leaving_(steady_), change_(steady_) {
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
    std::ranges::copy(recent, source_.time().begin());
    source_.forward();
}

void Bus::add_filtered(const OutputFilter& filter, Fade fade) noexcept {
    Sum& sum = (fade == Fade::none ? steady_ : fade == Fade::in ? change_ : leaving_)[filter.output];
    add_product(source_.spectrum().first(sum.spectrum.size()), filter.response, 1, sum.spectrum);
    sum.used = true;
}

void Bus::finish(Buffer& out) noexcept {
    matrix_.flush(late_);
    for (std::size_t c = 0; c < direct_.channels(); ++c) {
        direct_pasts_[c].push(direct_[c]);
        std::ranges::copy(direct_pasts_[c].delayed(panner_->shape().lead, out.frames()), out[c].begin());
        add_scaled(late_[c], 1, out[c]);
        if (leaving_[c].used) {
            steady_[c].add(leaving_[c], 1);
            change_[c].add(leaving_[c], -1);
            leaving_[c].clear();
        }
        drain(steady_[c], 1, out[c]);
        drain(change_[c], 0, out[c]);
    }
    direct_.silence();
    late_.silence();
}

void Bus::Sum::add(const Sum& other, float gain) noexcept {
    add_scaled(other.spectrum, gain, spectrum);
    used = true;
}

void Bus::Sum::clear() noexcept {
    std::ranges::fill(spectrum, Complex());
    used = false;
}

void Bus::drain(Sum& sum, float start_gain, std::span<float> out) noexcept {
    if (!sum.used)
        return;
    std::ranges::copy(sum.spectrum, work_.spectrum().begin());
    std::ranges::fill(work_.spectrum().subspan(sum.spectrum.size()), Complex());
    work_.inverse();
    add_ramped(work_.time().last(out.size()), start_gain, 1, out);
    sum.clear();
}

Emitter::Emitter(const Panner& panner)
    : routing_(panner.blank_routing()), old_gains_(routing_.gains),
      past_(panner.uses_filters() ? panner.shape().grid.fft_size
                                  : panner.shape().block + panner.shape().lead) {
    routing_.scratch = {};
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

    const bool moved = !routed_ || aim != aim_;
    const bool fades = moved && !was_silent;
    // Shifted, since a `History` would take three times the room in the cache.
    std::ranges::copy(block, std::shift_left(past_.begin(), past_.end(), std::ssize(block)));
    if (bus.panner().uses_filters())
        bus.take_source(past_);
    if (fades) { // first, so that the new routing can take the old one's memory while that is in the cache
        std::ranges::copy(routing_.gains, old_gains_.begin());
        for (const OutputFilter& filter : routing_.used_filters())
            bus.add_filtered(filter, Bus::Fade::out);
    }
    if (moved) {
        bus.route(aim, routing_);
        aim_ = aim;
        routed_ = true;
    }
    for (const OutputFilter& filter : routing_.used_filters())
        bus.add_filtered(filter, fades ? Bus::Fade::in : Bus::Fade::none);
    // Late, so that gains and filters change together.
    bus.add_panned(std::span(past_).last(shape.lead + block.size()).first(block.size()),
                   fades ? old_gains_ : routing_.gains, routing_.gains);
}

} // namespace acousma
