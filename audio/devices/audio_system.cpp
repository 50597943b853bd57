#include "audio/devices/audio_system.hpp"

#include "audio/core/error.hpp"
#include "audio/devices/quiet_stderr.hpp"

#include <fmt/core.h>
#include <portaudio.h>

#include <algorithm>

namespace acousma {
namespace {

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
    const QuietStderr quiet;
    if (const PaError status = Pa_Initialize(); status != paNoError)
        throw Error(fmt::format("the audio system cannot start: {}", Pa_GetErrorText(status)));
    for (int i = 0; i < Pa_GetDeviceCount(); ++i) {
        const PaDeviceInfo& info = *Pa_GetDeviceInfo(i);
        devices_.push_back({i, info.name, Pa_GetHostApiInfo(info.hostApi)->name,
                            static_cast<std::size_t>(info.maxInputChannels),
                            static_cast<std::size_t>(info.maxOutputChannels),
                            static_cast<int>(info.defaultSampleRate), i == Pa_GetDefaultOutputDevice(),
                            i == Pa_GetDefaultInputDevice()});
    }
}

AudioSystem::~AudioSystem() {
    const QuietStderr quiet;
    Pa_Terminate();
}

const Device& AudioSystem::output(const std::string& name, std::size_t channels) const {
    return find(devices_, {"output", &Device::outputs, &Device::default_output}, name, channels);
}

const Device& AudioSystem::input(const std::string& name, std::size_t channels) const {
    return find(devices_, {"input", &Device::inputs, &Device::default_input}, name, channels);
}

} // namespace acousma
