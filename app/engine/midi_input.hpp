#pragma once

#include <memory>
#include <string>
#include <vector>

namespace acousma {

/// The messages of one MIDI port, through RtMidi.
class MidiInput {
public:
    /// None if the system has no MIDI.
    static std::vector<std::string> ports();

    /// Throws `Error`.
    explicit MidiInput(const std::string& port);
    MidiInput(const MidiInput&) = delete;
    MidiInput& operator=(const MidiInput&) = delete;
    ~MidiInput();

    /// The oldest that is waiting; empty if there is none.
    std::vector<unsigned char> next();

private:
    struct Port;
    std::unique_ptr<Port> port_;
};

} // namespace acousma
