#include "audio/devices/audio_system.hpp"

#include "audio/core/error.hpp"
#include "audio/devices/port_audio.hpp"
#include "audio/devices/quiet_stderr.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

namespace acousma {
namespace {

std::shared_ptr<const PortAudio>& usable_instance() {
    static auto instance = std::make_shared<const PortAudio>(PortAudio{SharedLibrary("libportaudio.so.2")});
    return instance;
}

std::atomic<bool> instance_spoilt = false;

struct Side {
    const char* word;
    std::size_t Device::*channels;
    bool Device::*is_default;
};

const Device& find(const std::vector<Device>& devices, const Side& side, const std::string& name,
                   std::size_t needed) {
    std::vector<const Device*> matches;
    for (const Device& device : devices) {
        if (device.*side.channels == 0 || device.name.find(name) == std::string::npos)
            continue;
        if (name.empty() ? device.*side.is_default : device.name == name) {
            matches = {&device};
            break;
        }
        matches.push_back(&device);
    }
    if (matches.empty())
        throw Error(name.empty() ? fmt::format("no audio {} device was found", side.word)
                                 : fmt::format("there is no audio {} device named \"{}\"", side.word, name));
    if (matches.size() > 1 && !name.empty())
        throw Error(fmt::format(R"("{}" could be the device "{}" or "{}")", name, matches[0]->name,
                                matches[1]->name));
    const Device& device = *matches.front();
    if (device.*side.channels < needed)
        throw Error(fmt::format("{} {} channels are needed, but \"{}\" has {}", needed, side.word,
                                device.name, device.*side.channels));
    return device;
}

} // namespace

AudioSystem::AudioSystem() {
    if (instance_spoilt.exchange(false))
        usable_instance() =
            std::make_shared<const PortAudio>(PortAudio{usable_instance()->library.separate_copy()});
    library_ = usable_instance();
    const QuietStderr quiet;
    if (const PaError status = library_->Pa_Initialize(); status != paNoError)
        throw Error(fmt::format("the audio system cannot start: {}", library_->Pa_GetErrorText(status)));
    for (int i = 0; i < library_->Pa_GetDeviceCount(); ++i) {
        const PaDeviceInfo& info = *library_->Pa_GetDeviceInfo(i);
        devices_.push_back(
            {i, info.name, library_->Pa_GetHostApiInfo(info.hostApi)->name,
             static_cast<std::size_t>(info.maxInputChannels),
             static_cast<std::size_t>(info.maxOutputChannels), static_cast<int>(info.defaultSampleRate),
             i == library_->Pa_GetDefaultOutputDevice(), i == library_->Pa_GetDefaultInputDevice()});
    }
}

AudioSystem::~AudioSystem() {
    const QuietStderr quiet;
    if (abandoned_)
        instance_spoilt = true;
    else
        library_->Pa_Terminate();
}

const Device& AudioSystem::output(const std::string& name, std::size_t channels) const {
    return find(devices_, {"output", &Device::outputs, &Device::default_output}, name, channels);
}

const Device& AudioSystem::input(const std::string& name, std::size_t channels) const {
    return find(devices_, {"input", &Device::inputs, &Device::default_input}, name, channels);
}

} // namespace acousma
