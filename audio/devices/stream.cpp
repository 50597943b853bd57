#include "audio/devices/stream.hpp"

#include "audio/core/error.hpp"
#include "audio/devices/quiet_stderr.hpp"

#include <fmt/core.h>
#include <portaudio.h>

namespace acousma {
namespace {

PaStreamParameters parameters_of(Stream::Side side, PaTime PaDeviceInfo::*latency) {
    if (side.device == nullptr)
        return {};
    return {side.device->index, static_cast<int>(side.channels), paFloat32,
            Pa_GetDeviceInfo(side.device->index)->*latency, nullptr};
}

} // namespace

Stream::Stream(Side output, Side input, StreamClient& client)
    : client_(&client), output_channels_(output.channels), input_channels_(input.channels) {
    const auto callback = [](const void* in, void* out, unsigned long frames, const PaStreamCallbackTimeInfo*,
                             PaStreamCallbackFlags flags, void* self) -> int {
        Stream& stream = *static_cast<Stream*>(self);
        stream.client_->process(
            {static_cast<const float*>(in), in != nullptr ? frames * stream.input_channels_ : 0},
            {static_cast<float*>(out), frames * stream.output_channels_});
        if (stream.callbacks_++ > 0 && (flags & (paOutputUnderflow | paInputOverflow)) != 0)
            ++stream.dropouts_;
        return paContinue;
    };
    const PaStreamParameters out = parameters_of(output, &PaDeviceInfo::defaultLowOutputLatency);
    const PaStreamParameters in = parameters_of(input, &PaDeviceInfo::defaultLowInputLatency);
    const QuietStderr quiet;
    PaError status =
        Pa_OpenStream(&stream_, input.device != nullptr ? &in : nullptr, &out, output.device->rate,
                      paFramesPerBufferUnspecified, paNoFlag, callback, this);
    if (status == paNoError) {
        status = Pa_StartStream(stream_);
        if (status != paNoError)
            Pa_CloseStream(stream_);
    }
    if (status != paNoError)
        throw Error(fmt::format("the audio device \"{}\" cannot be opened: {}", output.device->name,
                                Pa_GetErrorText(status)));
    const PaStreamInfo& info = *Pa_GetStreamInfo(stream_);
    latency_ = {info.inputLatency + info.outputLatency};
    last_seen_ = std::chrono::steady_clock::now();
}

Stream::~Stream() {
    const QuietStderr quiet;
    Pa_CloseStream(stream_);
}

bool Stream::alive() {
    const auto now = std::chrono::steady_clock::now();
    if (callbacks_ != callbacks_seen_) {
        callbacks_seen_ = callbacks_;
        last_seen_ = now;
    }
    return now - last_seen_ < std::chrono::milliseconds(1500);
}

} // namespace acousma
