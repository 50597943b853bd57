#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <vector>

namespace acousma {

/// The messages of one MIDI port of ALSA or JACK, through RtMidi. A port that goes is taken up again when it
/// is back.
class MidiInput {
public:
    /// None if the system has no MIDI. A name stays the same when its device is plugged in again.
    static std::vector<std::string> ports();

    /// The one of `ports` that has this name, or else this in its name. Throws `Error` unless there is just
    /// one.
    static std::string port_named(const std::string& name);

    /// It need not be there yet.
    explicit MidiInput(std::string port);
    MidiInput(const MidiInput&) = delete;
    MidiInput& operator=(const MidiInput&) = delete;
    ~MidiInput();

    const std::string& port() const noexcept { return port_; }
    bool connected() const noexcept;

    /// The oldest that is waiting; empty if there is none. Call it often, since it also looks after the port.
    std::vector<unsigned char> next();

private:
    struct Clients;

    void look_for_port();

    std::string port_;
    std::unique_ptr<Clients> clients_;
    std::chrono::steady_clock::time_point looked_;
};

} // namespace acousma
