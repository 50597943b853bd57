#include "analysis/separation/tails.hpp"

#include "audio/core/vectorised.hpp"
#include "audio/spectrum/stft.hpp"

#include <numeric>

namespace acousma {
namespace {

constexpr Seconds shortest_decay{0.15};
constexpr Seconds longest_decay{4};
constexpr float largest_send = 2;

float kept_for(Seconds decay, Seconds hop) {
    return static_cast<float>(std::pow(1e-6, hop / decay));
}

} // namespace

ACOUSMA_VECTORISED void Tails::Gradient::add(const Lanes& ups, const Lanes& downs,
                                             const Lanes& times) noexcept {
    for (std::size_t i = 0; i < band_width; ++i) {
        up[i] += ups[i] * times[i];
        down[i] += downs[i] * times[i];
    }
}

float Tails::Gradient::ratio() const noexcept {
    return std::accumulate(up.begin(), up.end(), 1e-10F) / std::accumulate(down.begin(), down.end(), 1e-10F);
}

Tails::Tails(std::size_t sources, Seconds hop, double hz, float send)
    : sources_(sources, {.send = send}), hop_(hop),
      kept_(kept_for(std::max(Seconds{1 / (1 + hz / 8000)}, shortest_decay), hop)) {}

ACOUSMA_VECTORISED void Tails::add_share(std::size_t source, const StereoBand& wet,
                                         StereoBand& image) const noexcept {
    Lanes share;
    for (std::size_t i = 0; i < band_width; ++i)
        share[i] = sources_[source].send * sources_[source].past[i] / (power_[i] + 1e-30F);
    for (Lanes StereoBand::*part :
         {&StereoBand::left_re, &StereoBand::left_im, &StereoBand::right_re, &StereoBand::right_im})
        for (std::size_t i = 0; i < band_width; ++i)
            (image.*part)[i] += share[i] * (wet.*part)[i];
}

void Tails::observe(const Lanes& up, const Lanes& down) noexcept {
    for (Sender& source : sources_)
        source.gradient.add(up, down, source.past);
    in_power_.add(up, down, power_);
    in_age_.add(up, down, aged_);
}

ACOUSMA_VECTORISED void Tails::advance(std::span<const Lanes> powers) noexcept {
    const float kept = kept_;
    for (std::size_t i = 0; i < band_width; ++i)
        aged_[i] = kept * (aged_[i] + power_[i]);
    Lanes total{};
    for (std::size_t k = 0; k < sources_.size(); ++k) {
        Sender& source = sources_[k];
        const Lanes power = powers[k];
        for (std::size_t i = 0; i < band_width; ++i) {
            source.past[i] = kept * source.past[i] + (1 - kept) * power[i];
            total[i] += source.send * source.past[i];
        }
    }
    power_ = total;
}

void Tails::learn() noexcept {
    for (Sender& source : sources_)
        source.send = std::clamp(source.send * std::sqrt(source.gradient.ratio()), 1e-5F, largest_send);
    learn_decay();
}

void Tails::learn_decay() noexcept {
    for (Sender& source : sources_)
        source.gradient = {};
    // If the gradient favours the old parts of a tail over the new ones, the tail's mean age, kept / (1 -
    // kept), should grow.
    const float age = kept_ / (1 - kept_) * in_age_.ratio() / in_power_.ratio();
    kept_ = std::clamp(age / (1 + age), kept_for(shortest_decay, hop_), kept_for(longest_decay, hop_));
    in_power_ = in_age_ = {};
}

void Tails::rewind() noexcept {
    power_ = aged_ = {};
    for (Sender& source : sources_)
        source.past = {};
}

Seconds Tails::decay() const noexcept {
    return hop_ * (-6 / std::log10(kept_));
}

ACOUSMA_VECTORISED void Tails::trace_back(std::span<Lanes> gradients) const noexcept {
    const float kept = kept_;
    Lanes later{};
    for (std::size_t t = gradients.size(); t-- > 0;) {
        const Lanes own = gradients[t];
        gradients[t] = later;
        for (std::size_t i = 0; i < band_width; ++i)
            later[i] = kept * later[i] + (1 - kept) * own[i];
    }
}

std::vector<Tails> tails_by_band(std::size_t sources, std::size_t window, int rate, float send) {
    std::vector<Tails> tails;
    for (std::size_t middle = band_width / 2; middle < window / 2; middle += band_width)
        tails.emplace_back(sources, duration_of(static_cast<Frames>(window / Stft::overlap), rate),
                           static_cast<double>(middle) * rate / static_cast<double>(window), send);
    return tails;
}

} // namespace acousma
