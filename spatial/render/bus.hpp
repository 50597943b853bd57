#pragma once

#include "audio/core/buffer.hpp"
#include "audio/filters/history.hpp"
#include "spatial/panning/panner.hpp"

namespace acousma {

/// Sums any number of sources into a panner's outputs, one block at a time.
///
/// Filtering is by overlap-save, summed in the spectrum, so each source costs one transform and each
/// output one or two. Everything but the constructor is safe in the device callback.
class Bus {
public:
    explicit Bus(const Panner& panner);

    const Panner& panner() const noexcept { return *panner_; }

    /// An output to add unfiltered sound to.
    std::span<float> direct(std::size_t output) noexcept { return direct_[output]; }

    /// The same for sound that is already late by the lead.
    std::span<float> late(std::size_t output) noexcept { return late_[output]; }

    /// Turns a wanted response into that of a filter that fits the shape: delayed by the lead, and cut.
    void realise(std::span<Complex> response) noexcept;

    /// Takes the last `fft_size` samples of a source, for the calls to `add_filtered` that follow.
    void take_source(std::span<const float> recent) noexcept;

    enum class Fade { none, in, out };
    void add_filtered(const OutputFilter& filter, Fade fade) noexcept;

    /// Writes the sum, `shape().lead` frames late, and starts the next block.
    void finish(Buffer& out) noexcept;

private:
    struct Sum {
        std::vector<Complex> spectrum;
        bool used = false;
    };

    void accumulate(Sum& sum, std::span<const Complex> response, float sign) noexcept;
    void drain(Sum& sum, float start_gain, std::span<float> out) noexcept;

    const Panner* panner_;
    Buffer direct_;
    Buffer late_;
    std::vector<History> direct_pasts_;
    Fft source_;
    Fft work_;
    std::vector<float> taper_;
    std::vector<Sum> steady_; // for each output: as the block begins
    std::vector<Sum> change_; // and what is to be added by its end
};

/// One mono signal on a `Bus`. When its aim changes, it fades from the old routing to the new.
class Emitter {
public:
    explicit Emitter(const Panner& panner);

    /// Safe in the device callback. Silence costs almost nothing.
    void emit(std::span<const float> block, const Aim& aim, Bus& bus) noexcept;

private:
    Routing routing_;
    Routing previous_;
    Aim aim_;
    bool routed_ = false;
    History past_;
    std::size_t ringing_ = 0; // blocks until the filters have fallen silent
};

} // namespace acousma
