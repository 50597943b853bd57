#include "audio/filters/resampler.hpp"

#include "audio/core/error.hpp"

#include <soxr.h>

#include <array>
#include <mutex>
#include <numeric>

namespace acousma {
namespace {

constexpr std::size_t input_frames = 16384;

soxr_t create(double from_rate, double to_rate, std::size_t channels) {
    static std::mutex creating; // soxr fills shared tables as it starts
    const std::scoped_lock lock(creating);
    const soxr_io_spec_t planar = soxr_io_spec(SOXR_FLOAT32_S, SOXR_FLOAT32_S);
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);
    soxr_error_t error = nullptr;
    soxr_t resampler = soxr_create(from_rate, to_rate, channels, &error, &planar, &quality, nullptr);
    if (error != nullptr)
        throw Error(std::string("cannot resample: ") + error);
    return resampler;
}

template <class Samples>
auto channel_pointers(Samples& buffer) {
    std::vector<decltype(buffer[0].data())> pointers(buffer.channels());
    for (std::size_t c = 0; c < buffer.channels(); ++c)
        pointers[c] = buffer[c].data();
    return pointers;
}

/// Takes all of `in`, and returns how many frames of `out` it filled.
std::size_t process(soxr_t resampler, const Buffer& in, Buffer& out) {
    std::size_t made = 0;
    soxr_process(resampler, channel_pointers(in).data(), in.frames(), nullptr, channel_pointers(out).data(),
                 out.frames(), &made);
    return made;
}

} // namespace

void ResampledReader::Delete::operator()(soxr* resampler) const noexcept {
    soxr_delete(resampler);
}

ResampledReader::ResampledReader(SharedClip clip, int rate, Frames start)
    : clip_(std::move(clip)), output_(clip_->channels(), input_frames), next_input_(start) {
    const Frames from_rate = clip_->rate();
    if (rate == from_rate)
        return;
    resampler_.reset(create(clip_->rate(), rate, clip_->channels()));
    input_ = Buffer(clip_->channels(), input_frames);
    output_ = Buffer(clip_->channels(), 2 * input_frames * rate / from_rate + 1);

    // Begin early enough for the filter to fill, at an instant that is a whole frame at both rates.
    const Frames period = rate / std::gcd(from_rate, rate);
    const Frames first = std::max<Frames>(0, start - rate / 20) / period * period;
    next_input_ = first * from_rate / rate;
    used_ = start - first;
}

void ResampledReader::read(Buffer& out, std::size_t offset, std::size_t count) {
    while (count > 0) {
        while (used_ >= filled_)
            refill();
        const std::size_t frames = std::min(count, filled_ - used_);
        copy_frames(output_, used_, out, offset, frames);
        used_ += frames;
        offset += frames;
        count -= frames;
    }
}

void ResampledReader::refill() {
    used_ -= filled_;
    clip_->read(next_input_, resampler_ ? input_ : output_);
    next_input_ += input_frames;
    filled_ = resampler_ ? process(resampler_.get(), input_, output_) : input_frames;
}

Frames frames_at(const Clip& clip, int rate) {
    return (clip.frames() * rate + clip.rate() / 2) / clip.rate();
}

Buffer resampled(const Buffer& signal, double from_rate, double to_rate) {
    if (from_rate == to_rate)
        return signal;
    const std::unique_ptr<soxr, decltype(&soxr_delete)> resampler(
        create(from_rate, to_rate, signal.channels()), soxr_delete);
    Buffer out(signal.channels(), std::lround(static_cast<double>(signal.frames()) * to_rate / from_rate));
    std::size_t made = 0;
    // A length given as its complement tells soxr that no more input will come.
    soxr_process(resampler.get(), channel_pointers(signal).data(), ~signal.frames(), nullptr,
                 channel_pointers(out).data(), out.frames(), &made);
    return out;
}

} // namespace acousma
