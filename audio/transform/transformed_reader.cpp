#include "audio/transform/transformed_reader.hpp"

#include <rubberband/RubberBandStretcher.h>

#include <array>

namespace acousma {
namespace {

using Stretcher = RubberBand::RubberBandStretcher;

constexpr std::size_t input_frames = 512;

bool is_neutral(const Transform& transform, double stretch) {
    return transform.pitch == 0 && stretch == 1;
}

/// The stretcher needs to have heard a little before the first frame that is wanted.
Frames first_input(Frames start, int rate, const Transform& transform, double stretch) {
    if (is_neutral(transform, stretch))
        return start;
    return std::max<Frames>(0, std::llround(static_cast<double>(start) / stretch) - rate / 10);
}

std::array<float*, 2> pointers_to(Buffer& buffer, std::size_t frame) {
    return {&buffer[0][frame], &buffer[buffer.channels() - 1][frame]};
}

} // namespace

TransformedReader::TransformedReader(const SharedClip& clip, int rate, Frames start,
                                     const Transform& transform, double stretch)
    : reader_(clip, rate, first_input(start, rate, transform, stretch)) {
    if (is_neutral(transform, stretch))
        return;
    const int options =
        Stretcher::OptionProcessRealTime | Stretcher::OptionEngineFiner | Stretcher::OptionChannelsTogether |
        (transform.keep_formants ? Stretcher::OptionFormantPreserved : Stretcher::OptionFormantShifted);
    stretcher_ = std::make_unique<Stretcher>(rate, clip->channels(), options, stretch,
                                             std::exp2(transform.pitch / 12));
    input_ = Buffer(clip->channels(), input_frames);

    const std::size_t padding = stretcher_->getPreferredStartPad();
    for (std::size_t done = 0; done < padding; done += input_frames)
        stretcher_->process(pointers_to(input_, 0).data(), std::min(input_frames, padding - done), false);
    const Frames run_up =
        start - std::llround(static_cast<double>(first_input(start, rate, transform, stretch)) * stretch);
    Buffer dropped(clip->channels(), stretcher_->getStartDelay() + run_up);
    retrieve(dropped);
}

TransformedReader::TransformedReader(TransformedReader&&) noexcept = default;
TransformedReader& TransformedReader::operator=(TransformedReader&&) noexcept = default;
TransformedReader::~TransformedReader() = default;

void TransformedReader::read(Buffer& out) {
    if (stretcher_)
        retrieve(out);
    else
        reader_.read(out, 0, out.frames());
}

void TransformedReader::retrieve(Buffer& out) {
    for (std::size_t done = 0; done < out.frames();) {
        if (stretcher_->available() > 0) {
            done += stretcher_->retrieve(pointers_to(out, done).data(), out.frames() - done);
        } else {
            reader_.read(input_, 0, input_frames);
            stretcher_->process(pointers_to(input_, 0).data(), input_frames, false);
        }
    }
}

} // namespace acousma
