#include "audio/devices/audio_system.hpp"

#include "audio/devices/alsa_channels.hpp"
#include "audio/devices/jack.hpp"
#include "audio/devices/port_audio.hpp"
#include "audio/devices/pulse.hpp"
#include "audio/devices/quiet_stderr.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

namespace acousma {
namespace {

std::shared_ptr<const PortAudio>& usable_instance() {
    static auto instance = std::make_shared<const PortAudio>(PortAudio{SharedLibrary("libportaudio.so.2")});
    return instance;
}

std::atomic<bool> instance_spoilt = false;

struct Way {
    const char* word;
    std::size_t Device::*channels;
    bool Device::*is_default;
};

const Device& find(const std::vector<Device>& devices, const Way& way, const std::string& name) {
    std::vector<const Device*> matches;
    for (const Device& device : devices) {
        if (device.*way.channels == 0)
            continue;
        if (name.empty() ? device.*way.is_default : device.name == name || device.id == name)
            return device;
        if (device.name.find(name) != std::string::npos)
            matches.push_back(&device);
    }
    if (matches.empty())
        throw Error(name.empty() ? fmt::format("no audio {} device was found", way.word)
                                 : fmt::format("there is no audio {} device named \"{}\"", way.word, name));
    if (matches.size() > 1 && !name.empty())
        throw Error(fmt::format(R"("{}" could be the device "{}" or "{}")", name, matches[0]->name,
                                matches[1]->name));
    return *matches.front();
}

template <class Refusal>
const Device& with_channels(const Device& device, const Way& way, std::size_t needed) {
    const bool converted = device.kind == HostKind::desktop && needed == 2; // a headset's mono to stereo
    if (device.*way.channels < needed && !converted)
        throw Refusal(fmt::format("{} {} channels are needed, but \"{}\" has {}", needed, way.word,
                                  device.name, device.*way.channels));
    return device;
}

/// ALSA's plug-ins that lead to the sound server. They claim any number of channels, and hide the sink.
bool leads_to_desktop(const std::string& name) {
    return name == "default" || name == "pulse" || name == "pipewire";
}

Device port_audio_device(const PortAudio& library, int index) {
    const PaDeviceInfo& info = *library.Pa_GetDeviceInfo(index);
    const PaHostApiInfo& host = *library.Pa_GetHostApiInfo(info.hostApi);
    return {index,
            info.name,
            host.name,
            static_cast<std::size_t>(info.maxInputChannels),
            static_cast<std::size_t>(info.maxOutputChannels),
            static_cast<int>(info.defaultSampleRate),
            index == library.Pa_GetDefaultOutputDevice(),
            index == library.Pa_GetDefaultInputDevice(),
            host.type == paALSA   ? HostKind::alsa
            : host.type == paJACK ? HostKind::jack
                                  : HostKind::other};
}

/// PortAudio would join JACK as a second client, which costs the server time in every period. It has no
/// switch for that, so it is given a name that it accepts and that JACK refuses as one character too long.
void keep_off_jack(const PortAudio& library) {
    if (jack_library() == nullptr)
        return;
    static const std::string too_long(jack_library()->jack_client_name_size(), 'x');
    try {
        library.library.find<PaError (*)(const char*)>("PaJack_SetClientName")(too_long.c_str());
    } catch (const Error&) { // it was built without JACK
        return;
    }
}

/// The first that has outputs or inputs is the default, unless another host has one.
void add_jack_devices(const JackClient& jack, std::vector<Device>& devices) {
    std::erase_if(devices,
                  [](const Device& device) { return device.name == own_jack_device; }); // ALSA's plug-in
    for (Device device : jack.devices()) {
        device.default_output = device.outputs > 0 && std::ranges::none_of(devices, &Device::default_output);
        device.default_input = device.inputs > 0 && std::ranges::none_of(devices, &Device::default_input);
        devices.push_back(device);
    }
}

} // namespace

AudioSystem::AudioSystem() {
    if (instance_spoilt.exchange(false))
        usable_instance() =
            std::make_shared<const PortAudio>(PortAudio{usable_instance()->library.separate_copy()});
    library_ = usable_instance();
    const QuietStderr quiet;
    keep_off_jack(*library_);
    if (const PaError status = library_->Pa_Initialize(); status != paNoError)
        throw Error(fmt::format("the audio system cannot start: {}", library_->Pa_GetErrorText(status)));
    devices_ = desktop_devices();
    const bool on_desktop = !devices_.empty();
    for (int i = 0; i < library_->Pa_GetDeviceCount(); ++i) {
        Device device = port_audio_device(*library_, i);
        // Newer versions of PortAudio list the desktop's devices too.
        if (device.kind == HostKind::jack ||
            (on_desktop && (leads_to_desktop(device.name) || device.host == "PulseAudio")))
            continue;
        if (on_desktop)
            device.default_output = device.default_input = false;
        if (device.kind == HostKind::alsa && device.outputs > 0)
            describe_alsa_outputs(device);
        devices_.push_back(device);
    }
    jack_ = JackClient::open();
    if (jack_)
        add_jack_devices(*jack_, devices_);
}

AudioSystem::~AudioSystem() {
    const QuietStderr quiet;
    if (abandoned_)
        instance_spoilt = true;
    else
        library_->Pa_Terminate();
}

bool AudioSystem::means_default(const std::string& name) const {
    return name.empty() ||
           (leads_to_desktop(name) && !devices_.empty() && devices_.front().kind == HostKind::desktop);
}

const Device& AudioSystem::output(const std::string& name, std::size_t channels) const {
    constexpr Way out{"output", &Device::outputs, &Device::default_output};
    return with_channels<DoesNotFit>(find(devices_, out, means_default(name) ? "" : name), out, channels);
}

const Device& AudioSystem::input(const std::string& name, std::size_t channels) const {
    constexpr Way in{"input", &Device::inputs, &Device::default_input};
    return with_channels<Error>(find(devices_, in, means_default(name) ? "" : name), in, channels);
}

} // namespace acousma
