#include "audio/devices/stream.hpp"

#include "audio/core/error.hpp"
#include "audio/devices/port_audio.hpp"
#include "audio/devices/quiet_stderr.hpp"

#include <fmt/core.h>

#include <thread>

namespace acousma {

Stream::Stream(AudioSystem& system, Side output, Side input, std::shared_ptr<StreamClient> client)
    : system_(&system), library_(system.library()) {
    link_->client = std::move(client);
    link_->output_channels = output.channels;
    link_->input_channels = input.channels;
    const auto parameters_of = [&](Side side, PaTime PaDeviceInfo::*latency) -> PaStreamParameters {
        if (side.device == nullptr)
            return {};
        return {side.device->index, static_cast<int>(side.channels), paFloat32,
                library_->Pa_GetDeviceInfo(side.device->index)->*latency, nullptr};
    };
    const auto callback = [](const void* in, void* out, unsigned long frames, const PaStreamCallbackTimeInfo*,
                             PaStreamCallbackFlags flags, void* self) -> int {
        Link& link = *static_cast<Link*>(self);
        link.client->process(
            {static_cast<const float*>(in), in != nullptr ? frames * link.input_channels : 0},
            {static_cast<float*>(out), frames * link.output_channels});
        if (link.callbacks++ > 0 && (flags & (paOutputUnderflow | paInputOverflow)) != 0)
            ++link.dropouts;
        return paContinue;
    };
    const PaStreamParameters out = parameters_of(output, &PaDeviceInfo::defaultLowOutputLatency);
    const PaStreamParameters in = parameters_of(input, &PaDeviceInfo::defaultLowInputLatency);
    const QuietStderr quiet;
    PaError status =
        library_->Pa_OpenStream(&stream_, input.device != nullptr ? &in : nullptr, &out, output.device->rate,
                                paFramesPerBufferUnspecified, paNoFlag, callback, link_.get());
    if (status == paNoError) {
        status = library_->Pa_StartStream(stream_);
        if (status != paNoError)
            library_->Pa_CloseStream(stream_);
    }
    if (status != paNoError)
        throw Error(fmt::format("the audio device \"{}\" cannot be opened: {}", output.device->name,
                                library_->Pa_GetErrorText(status)));
    const PaStreamInfo& info = *library_->Pa_GetStreamInfo(stream_);
    latency_ = {info.inputLatency + info.outputLatency};
    last_seen_ = std::chrono::steady_clock::now();
}

Stream::~Stream() {
    if (alive()) {
        library_->Pa_CloseStream(stream_);
        return;
    }
    system_->abandon();
    std::thread([library = library_, stream = stream_, link = link_] {
        library->Pa_CloseStream(stream);
    }).detach();
}

bool Stream::alive() {
    const auto now = std::chrono::steady_clock::now();
    if (link_->callbacks != callbacks_seen_) {
        callbacks_seen_ = link_->callbacks;
        last_seen_ = now;
    }
    return library_->Pa_IsStreamActive(stream_) == 1 && now - last_seen_ < std::chrono::seconds(2);
}

} // namespace acousma
