#pragma once

#include "analysis/sinusoids/trackers/follower.hpp"

namespace acousma {

/// What the two trackers of Lagrange, Marchand and Rault (2007) share: a partial's life (section IV) and
/// the linear prediction of its frequency and amplitude (section V). A young or a faint partial takes the
/// nearest peak.
class LagrangeFollower : public Follower {
public:
    LagrangeFollower(PartialParameters birth, const TrackingOptions& options, Seconds hop);

    void set_faint_below(double amplitude) final { faint_ = last_peak_amplitude_ < amplitude; }
    double priority(std::span<const Peak> peaks) final;
    std::optional<std::size_t> choose(FramesAhead frames) final;
    PartialParameters expected() final;
    void take(PartialParameters peak) final;
    void coast() final;
    std::size_t patience() const final;

protected:
    static constexpr std::size_t look_ahead = 6; ///< L_T

    struct Forecast {
        std::array<double, look_ahead> hz;
        std::array<double, look_ahead> amplitude;
    };

    /// The prediction from the present frame on. It is computed only on demand, since it is most of the cost.
    const Forecast& forecast();

    /// The linear extrapolation of the last two frames to the present one.
    PartialParameters straight_on() const;

    double reach_hz() const { return reach_hz_; }

    /// The frames since its last peak.
    std::size_t gap() const { return gap_; }

    virtual std::optional<std::size_t> choose_when_mature(FramesAhead frames) = 0;

    /// Called with each new point of the partial, whether it is a peak or a prediction.
    virtual void pass(PartialParameters /*point*/) {}

private:
    static constexpr std::size_t memory = 20; // N_AR

    bool mature() const { return age_ >= youth_ && !faint_; }
    void remember(PartialParameters point);
    void predict(const std::array<double, 2 * memory>& history, std::span<double> future) const;

    double reach_hz_;
    std::size_t youth_; // this and the next five are in frames
    std::size_t shortest_allowance_;
    std::size_t longest_allowance_;
    std::size_t allowance_; // I_l
    std::size_t age_ = 0;
    std::size_t gap_ = 0;
    double last_peak_amplitude_ = 0;
    bool faint_ = false;
    // The newest values end at `end_`. There is room for twice as many, so they seldom have to be moved.
    std::array<double, 2 * memory> hz_{};
    std::array<double, 2 * memory> amplitude_{};
    std::size_t end_ = 0;
    std::optional<Forecast> forecast_;
    std::optional<std::size_t> nearest_; // while young, the peak that `priority` found
};

} // namespace acousma
