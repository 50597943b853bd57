#include "app/engine/midi_input.hpp"

#include "audio/core/error.hpp"
#include "audio/devices/quiet_stderr.hpp"

#include <RtMidi.h>

namespace acousma {

struct MidiInput::Port {
    RtMidiIn in{RtMidi::LINUX_ALSA, "Acousma", 4096};
};

std::vector<std::string> MidiInput::ports() {
    const QuietStderr quiet;
    std::vector<std::string> names;
    try {
        Port port;
        for (unsigned index = 0; index < port.in.getPortCount(); ++index)
            names.push_back(port.in.getPortName(index));
    } catch (const RtMidiError&) {
        names.clear();
    }
    return names;
}

MidiInput::MidiInput(const std::string& port) {
    const QuietStderr quiet;
    try {
        port_ = std::make_unique<Port>();
        for (unsigned index = 0; index < port_->in.getPortCount() && !port_->in.isPortOpen(); ++index)
            if (port_->in.getPortName(index) == port)
                port_->in.openPort(index, "Control");
    } catch (const RtMidiError& error) {
        throw Error("the MIDI port \"" + port + "\" cannot be opened: " + error.getMessage());
    }
    if (!port_->in.isPortOpen())
        throw Error("the MIDI port \"" + port + "\" has gone");
}

MidiInput::~MidiInput() = default;

std::vector<unsigned char> MidiInput::next() {
    std::vector<unsigned char> message;
    port_->in.getMessage(&message);
    return message;
}

} // namespace acousma
