#pragma once

#include "analysis/separation/kernels.hpp"

namespace acousma {

/// A model of the reverberation in one band, frame by frame. Each source sends a share of its power into a
/// tail, which decays exponentially. All tails are diffuse, so the kernels treat their sum as one more
/// source.
///
/// In each frame: read `power`, pass the gradient for it to `observe`, and call `advance`.
class Tails {
public:
    /// The decay starts as that of a typical room at `hz`. `hop` is the time from one frame to the next.
    Tails(std::size_t sources, Seconds hop, double hz, float send);

    /// The power of all the tails in the present frame.
    const Lanes& power() const noexcept { return power_; }

    /// Adds to one source's image its own share of `wet`, the image of all the tails.
    void add_share(std::size_t source, const StereoBand& wet, StereoBand& image) const noexcept;

    /// Accumulates the two terms of the gradient with respect to `power`, as from `likelihood_gradients`.
    void observe(const Lanes& up, const Lanes& down) noexcept;

    /// Moves on to the next frame, given the sources' powers in this one.
    void advance(std::span<const Lanes> powers) noexcept;

    /// One multiplicative update of the sends and the decay, from all that was observed since the previous
    /// one.
    void learn() noexcept;

    /// The same for the decay alone.
    void learn_decay() noexcept;

    /// Resets the tails to silence, as before the first frame. What was learnt is kept.
    void rewind() noexcept;

    float send(std::size_t source) const noexcept { return sources_[source].send; }
    Seconds decay() const noexcept; ///< the time in which a tail falls by 60 dB

    /// Backpropagates through the decay: from gradients with respect to each frame's `power`, to gradients
    /// with respect to the power that is sent in each frame.
    void trace_back(std::span<Lanes> gradients) const noexcept;

private:
    struct Gradient {
        Lanes up{};
        Lanes down{};

        void add(const Lanes& ups, const Lanes& downs, const Lanes& times) noexcept;
        float ratio() const noexcept;
    };
    struct Sender {
        Lanes past{}; // its tail, before the send
        Gradient gradient{};
        float send = 0;
    };

    Lanes power_{};
    Lanes aged_{}; // the same with each part weighed by the frames that it has lasted
    Gradient in_power_;
    Gradient in_age_;
    std::vector<Sender> sources_;
    Seconds hop_;
    float kept_ = 0; // of a tail's power, from one frame to the next
};

/// For each band of a window of that length.
std::vector<Tails> tails_by_band(std::size_t sources, std::size_t window, int rate, float send);

} // namespace acousma
