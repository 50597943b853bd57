#include "audio/devices/host_stream.hpp"
#include "audio/devices/port_audio.hpp"
#include "audio/devices/quiet_stderr.hpp"

#include <fmt/format.h>

#include <thread>

namespace acousma {
namespace {

class PortAudioStream final : public HostStream {
public:
    PortAudioStream(AudioSystem& system, Stream::Side output, Stream::Side input,
                    std::shared_ptr<StreamClient> client, Seconds latency)
        : HostStream(output, input, std::move(client)), system_(&system), library_(system.library()) {
        const auto parameters_of = [&](Stream::Side side) -> PaStreamParameters {
            if (side.device == nullptr)
                return {};
            return {side.device->index, static_cast<int>(side.channels), paFloat32, latency.value, nullptr};
        };
        const PaStreamParameters out = parameters_of(output);
        const PaStreamParameters in = parameters_of(input);
        const QuietStderr quiet;
        PaError status = library_->Pa_OpenStream(&stream_, input.device != nullptr ? &in : nullptr, &out,
                                                 output.device->rate, paFramesPerBufferUnspecified, paNoFlag,
                                                 callback, link().get());
        if (status == paNoError) {
            link()->latency_seconds = reported_latency();
            status = library_->Pa_StartStream(stream_);
            if (status != paNoError)
                library_->Pa_CloseStream(stream_);
        }
        if (status != paNoError)
            throw Error(fmt::format("the audio device \"{}\" cannot be opened: {}", output.device->name,
                                    library_->Pa_GetErrorText(status)));
    }

    ~PortAudioStream() override {
        if (alive()) {
            library_->Pa_CloseStream(stream_);
            return;
        }
        system_->abandon();
        std::thread([library = library_, stream = stream_, kept = link()] {
            library->Pa_CloseStream(stream);
        }).detach();
    }

    bool alive() override {
        return heard_within(std::chrono::seconds(2)) && library_->Pa_IsStreamActive(stream_) == 1;
    }

private:
    double reported_latency() const {
        const PaStreamInfo& info = *library_->Pa_GetStreamInfo(stream_);
        return info.inputLatency + info.outputLatency;
    }

    static int callback(const void* in, void* out, unsigned long frames, const PaStreamCallbackTimeInfo*,
                        PaStreamCallbackFlags flags, void* self) {
        StreamLink& link = *static_cast<StreamLink*>(self);
        link.client->process(
            {static_cast<const float*>(in), in != nullptr ? frames * link.input_channels : 0},
            {static_cast<float*>(out), frames * link.output_channels});
        if (link.callbacks++ > 0 && (flags & (paOutputUnderflow | paInputOverflow)) != 0)
            ++link.dropouts;
        // It cannot be less than one period.
        link.latency_seconds =
            std::max<double>(link.latency_seconds, static_cast<double>(frames) / link.rate);
        return paContinue;
    }

    AudioSystem* system_;
    std::shared_ptr<const PortAudio> library_;
    PaStream* stream_ = nullptr;
};

} // namespace

std::unique_ptr<HostStream> open_port_audio_stream(AudioSystem& system, Stream::Side output,
                                                   Stream::Side input, std::shared_ptr<StreamClient> client,
                                                   const StreamOptions& options) {
    return std::make_unique<PortAudioStream>(system, output, input, std::move(client), *options.latency);
}

} // namespace acousma
