#include "app/engine/midi_input.hpp"

#include "audio/core/error.hpp"
#include "audio/devices/quiet_stderr.hpp"

#include <RtMidi.h>

#include <algorithm>
#include <list>

namespace acousma {
namespace {

/// ALSA's names end in numbers such as " 24:0", which change from day to day.
std::vector<std::string> lasting_names(RtMidiIn& client) {
    std::vector<std::string> names;
    for (unsigned index = 0, count = client.getPortCount(); index < count; ++index) {
        std::string& name = names.emplace_back(client.getPortName(index));
        if (client.getCurrentApi() == RtMidi::LINUX_ALSA)
            name.resize(std::min(name.rfind(' '), name.size()));
    }
    return names;
}

} // namespace

struct MidiInput::Clients {
    Clients() {
        const QuietStderr quiet;
        for (const RtMidi::Api api : {RtMidi::LINUX_ALSA, RtMidi::UNIX_JACK})
            try {
                all.emplace_back(api, "Acousma MIDI", 4096)
                    .setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
            } catch (const RtMidiError&) { // the system has no such MIDI
                continue;
            }
    }

    std::list<RtMidiIn> all;
    RtMidiIn* connected = nullptr;
};

std::vector<std::string> MidiInput::ports() {
    Clients clients;
    const QuietStderr quiet;
    std::vector<std::string> names;
    for (RtMidiIn& client : clients.all)
        std::ranges::copy(lasting_names(client), std::back_inserter(names));
    return names;
}

std::string MidiInput::port_named(const std::string& name) {
    std::vector<std::string> names = ports();
    if (std::ranges::count(names, name) > 0)
        return name;
    std::erase_if(names, [&](const std::string& port) { return port.find(name) == std::string::npos; });
    if (names.empty())
        throw Error("there is no MIDI port named \"" + name + R"("; "acousma devices --midi" lists them)");
    if (names.size() > 1)
        throw Error('"' + name + "\" could be the MIDI port \"" + names[0] + "\" or \"" + names[1] + '"');
    return names.front();
}

MidiInput::MidiInput(std::string port) : port_(std::move(port)), clients_(std::make_unique<Clients>()) {
    look_for_port();
}

MidiInput::~MidiInput() = default;

bool MidiInput::connected() const noexcept {
    return clients_->connected != nullptr;
}

void MidiInput::look_for_port() {
    const QuietStderr quiet;
    looked_ = std::chrono::steady_clock::now();
    for (RtMidiIn& client : clients_->all) {
        const std::vector<std::string> names = lasting_names(client);
        const auto found = std::ranges::find(names, port_);
        if (found == names.end() && clients_->connected == &client) {
            client.closePort();
            clients_->connected = nullptr;
        } else if (found != names.end() && !connected()) {
            client.openPort(static_cast<unsigned>(found - names.begin()), "control");
            clients_->connected = &client;
        }
    }
}

std::vector<unsigned char> MidiInput::next() {
    if (std::chrono::steady_clock::now() - looked_ > std::chrono::milliseconds(400))
        look_for_port();
    std::vector<unsigned char> message;
    if (connected())
        clients_->connected->getMessage(&message);
    return message;
}

} // namespace acousma
