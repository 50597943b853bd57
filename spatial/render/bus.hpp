#pragma once

#include "audio/core/buffer.hpp"
#include "audio/filters/history.hpp"
#include "spatial/panning/panner.hpp"
#include "spatial/render/gain_matrix.hpp"
#include "spatial/render/reroute_budget.hpp"

namespace acousma {

/// Sums any number of sources into a panner's outputs, one block at a time.
///
/// Filtering is by overlap-save, summed in the spectrum, so each source costs one transform and each
/// output one or two. Everything but the constructor is safe in the device callback.
class Bus {
public:
    explicit Bus(const Panner& panner);

    const Panner& panner() const noexcept { return *panner_; }

    /// From now on, bounds the work of a block by a `RerouteBudget`.
    void keep_in_time() noexcept {
        if (panner_->uses_filters())
            budget_.emplace();
    }

    /// As `RerouteBudget::ask`; without a budget, always 1.
    std::size_t ask_to_reroute(bool busy) noexcept { return budget_ ? budget_->ask(busy) : 1; }

    /// An output to add unfiltered sound to.
    std::span<float> direct(std::size_t output) noexcept {
        direct_blocks_[output] = direct_.frames() / late_.frames() + 1;
        return direct_.frames() == 0 ? late_[output] : direct_[output].last(late_.frames());
    }

    /// The same for sound that is already late by the lead.
    std::span<float> late(std::size_t output) noexcept { return late_[output]; }

    /// Adds such sound to every output, by gains that ramp over the block.
    void add_panned(std::span<const float> late, std::span<const float> start_gains,
                    std::span<const float> end_gains) noexcept {
        matrix_.add(late, start_gains, end_gains, late_);
    }

    /// Asks the panner for a routing, and passes its filters through `realise`. The panner borrows the bus's
    /// scratch memory, which is likely to be in the cache.
    void route(const Aim& aim, Routing& routing) noexcept;

    /// Turns a wanted response into that of a filter that fits the shape: delayed by the lead, and cut.
    void realise(std::span<Complex> response) noexcept;

    /// Takes the last `fft_size` samples of a source, for the calls to `add_filtered` that follow.
    void take_source(std::span<const float> recent) noexcept;

    /// The gain runs in a straight line over the block.
    void add_filtered(const OutputFilter& filter, float start_gain, float end_gain) noexcept;

    /// Deprecated: the same with gains of 0 or 1.
    enum class Fade { none, in, out };
    void add_filtered(const OutputFilter& filter, Fade fade) noexcept {
        add_filtered(filter, fade == Fade::in ? 0.0F : 1.0F, fade == Fade::out ? 0.0F : 1.0F);
    }

    /// Writes the sum, `shape().lead` frames late, and starts the next block.
    void finish(Buffer& out) noexcept;

private:
    struct Sum {
        std::vector<Complex> spectrum;
        bool used = false;
    };

    void drain(Sum& sum, float start_gain, std::span<float> out) noexcept;

    const Panner* panner_;
    Buffer direct_; // what the lead still holds back, and then this block; empty without a lead
    Buffer late_;
    GainMatrix matrix_;
    decltype(Routing::scratch) scratch_;
    std::vector<std::size_t> direct_blocks_; // for each output, until `direct_` is silent
    Fft source_;
    Fft work_;
    Fft band_; // of the shape's `band_size`
    Fft cut_;  // likewise; beyond the taper it stays silent
    std::vector<float> taper_;
    std::vector<Sum> steady_; // for each output: as the block begins
    std::vector<Sum> change_; // and what is to be added by its end
    std::optional<RerouteBudget> budget_;
};

/// One mono signal on a `Bus`. When its aim changes, it fades from the old routing to the new.
class Emitter {
public:
    explicit Emitter(const Panner& panner);

    /// Safe in the device callback. Silence costs almost nothing.
    void emit(std::span<const float> block, const Aim& aim, Bus& bus) noexcept;

private:
    void follow(const Aim& aim, bool at_once, Bus& bus) noexcept;
    void add_gains(std::span<const float> late, float start, float end, Bus& bus) noexcept;

    Routing routing_;
    Routing previous_;
    std::size_t fade_blocks_ = 1; // from the previous routing to this one
    std::size_t faded_blocks_ = 1;
    std::array<std::vector<float>, 2> between_; // the gains at either end of a block, in a longer fade
    Aim aim_;
    bool routed_ = false;
    std::vector<float> past_; // the last `fft_size` samples; none if there is neither a filter nor a lead
    std::size_t ringing_ = 0; // blocks until the filters have fallen silent
};

} // namespace acousma
