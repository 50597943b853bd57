#pragma once

#include "spatial/geometry/sphere_mesh.hpp"
#include "spatial/head/head.hpp"
#include "spatial/head/hrtf.hpp"

namespace acousma {

/// An `Hrtf` made continuous. Each response is kept as a delay and a spectrum with that delay taken
/// out. Between measurements, delays, magnitudes and phases are each blended on their own, since a plain
/// mean of responses would comb. The spectra are sampled in hertz, so loudness is the same at any rate.
/// Below the range that can be measured, the head lets sound through unchanged.
class MeasuredHead : public Head {
public:
    MeasuredHead(const Hrtf& hrtf, const FrequencyGrid& grid);

    void respond(const Aim& aim, Timing timing, const EarResponses& ears) const noexcept override;

    struct Ear {
        Seconds delay;
        std::vector<Complex> spectrum;
        std::vector<float> magnitude;
    };

private:
    FrequencyGrid grid_;
    SphereMesh mesh_;
    std::vector<std::array<Ear, 2>> ears_;
};

} // namespace acousma
