#include "audio/transform/timbre.hpp"

#include "audio/spectrum/stft.hpp"

#include <mutex>

namespace acousma {
namespace {

using Curve = std::vector<float>; // over bins

Curve powers_at(Stft& stft, const Buffer& sound, Frames centre) {
    Curve powers(stft.bins(), 1e-20F);
    for (std::size_t c = 0; c < sound.channels(); ++c) {
        const auto spectrum = stft.analyse(sound[c], centre - static_cast<Frames>(stft.window() / 2));
        for (std::size_t bin = 0; bin < powers.size(); ++bin)
            powers[bin] += std::norm(spectrum[bin]);
    }
    return powers;
}

/// The geometric and the arithmetic mean round each bin. In noise the first is 2.5 dB under the second.
struct LocalMeans {
    Curve geometric;
    Curve arithmetic;

    LocalMeans(const Curve& powers, std::size_t reach) : geometric(powers.size()), arithmetic(powers.size()) {
        std::vector<std::array<double, 2>> sums(powers.size() + 1); // from the top, where powers are least
        for (std::size_t bin = powers.size(); bin-- > 0;)
            sums[bin] = {sums[bin + 1][0] + std::log(powers[bin]), sums[bin + 1][1] + powers[bin]};
        for (std::size_t bin = 0; bin < powers.size(); ++bin) {
            const std::size_t first = bin - std::min(bin, reach);
            const std::size_t end = std::min(bin + reach + 1, powers.size());
            const auto count = static_cast<double>(end - first);
            geometric[bin] = std::exp(static_cast<float>((sums[first][0] - sums[end][0]) / count));
            arithmetic[bin] = static_cast<float>((sums[first][1] - sums[end][1]) / count);
        }
    }

    double peakiness(std::size_t bin) const {
        return smooth_step((arithmetic[bin] / geometric[bin] - 2.3) / 1.7);
    }
};

class ShapedClip : public Clip {
public:
    ShapedClip(SharedClip clip, const Transform& transform, Layer layer)
        : Clip(clip->rate(), clip->channels(), clip->frames()), clip_(std::move(clip)),
          noise_(transform.noise), layer_(layer), stft_(nearest_power_of_two(0.046 * rate())),
          fine_(4 * stft_.window()) {
        for (std::size_t bin = 0; bin < stft_.bins(); ++bin)
            tilt_.push_back(
                amplitude({transform.brightness * std::clamp(std::log2(hz_of(bin) / 1000), -3.0, 3.5)}));
    }

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        const std::scoped_lock lock(mutex_);
        const std::size_t length = 8 * stft_.window();
        for (std::size_t done = 0; done < count;) {
            const std::size_t within = (start + done) % length;
            if (const auto first = static_cast<Frames>(start + done - within); first != block_start_)
                make_block(first, length);
            const std::size_t frames = std::min(count - done, length - within);
            copy_frames(block_, margin() + within, out, offset + done, frames);
            done += frames;
        }
    }

    /// Frames lie on one grid for the whole clip, so blocks join exactly.
    void make_block(Frames first, std::size_t length) const {
        const Buffer input = clip_->read(first - static_cast<Frames>(margin()), length + 2 * margin());
        block_ = Buffer(channels(), input.frames());
        block_start_ = first;
        for (std::size_t t = 0; t < stft_.frame_count(length); ++t) {
            const Frames start = stft_.frame_start(t) + static_cast<Frames>(margin());
            const Curve gains = gains_at(input, start + static_cast<Frames>(stft_.window() / 2));
            for (std::size_t c = 0; c < channels(); ++c) {
                std::ranges::transform(stft_.analyse(input[c], start), gains, stft_.spectrum().begin(),
                                       std::multiplies());
                stft_.add_to(block_[c], start);
            }
        }
    }

    Curve gains_at(const Buffer& input, Frames centre) const {
        Curve gains = tilt_;
        if (noise_ == 0 && layer_ == Layer::whole)
            return gains;
        // The short window follows a voice, and the long one resolves a bass or a chord.
        const Curve powers = powers_at(stft_, input, centre);
        const LocalMeans quick(powers, 24);
        const LocalMeans slow(powers_at(fine_, input, centre), 64);
        for (std::size_t bin = 0; bin < gains.size(); ++bin) {
            const double pitched =
                std::max({quick.peakiness(bin), slow.peakiness(4 * bin), smooth_step(2 - hz_of(bin) / 200)});
            const double floor = std::min(quick.geometric[bin], slow.geometric[4 * bin] / 4);
            const double partial = pitched * smooth_step(std::log2(powers[bin] / (4 * floor)) / 2);
            gains[bin] *=
                static_cast<float>(std::lerp(std::min(1 + noise_, 1.0), std::min(1 - noise_, 1.0), partial));
            if (layer_ != Layer::whole)
                gains[bin] *= static_cast<float>(layer_ == Layer::pitched ? pitched : 1 - pitched);
        }
        return gains;
    }

    double hz_of(std::size_t bin) const {
        return static_cast<double>(bin) * rate() / static_cast<double>(stft_.window());
    }
    std::size_t margin() const { return 3 * stft_.window(); }

    SharedClip clip_;
    double noise_;
    Layer layer_;
    Curve tilt_;
    mutable std::mutex mutex_; // for all below
    mutable Stft stft_;
    mutable Stft fine_;
    mutable Buffer block_;
    mutable Frames block_start_ = -1;
};

} // namespace

SharedClip shaped(SharedClip clip, const Transform& transform, Layer layer) {
    if (transform.brightness == 0 && transform.noise == 0 && layer == Layer::whole)
        return clip;
    return std::make_shared<ShapedClip>(std::move(clip), transform, layer);
}

} // namespace acousma
