#pragma once

// Taking the sound of another program on the desktop.

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace acousma {

class PulseConnection;

struct PlayingProgram {
    std::string name;
    std::string title; ///< of what it plays

    friend bool operator==(const PlayingProgram&, const PlayingProgram&) = default;
};

/// Those that have a stream on the sound server, other than Acousma. None if there is no server.
std::vector<PlayingProgram> playing_programs();

/// While it lasts, a program plays into a sink of ours, where it is not heard but can be recorded.
///
/// The server keeps a sink whose maker has died. So this belongs in a process of its own, which outlives a
/// crash of the window. Should that die too, `release_abandoned_routes` removes the sink.
class ProgramRoute {
public:
    /// Throws `Error`.
    explicit ProgramRoute(std::string program);
    ProgramRoute(const ProgramRoute&) = delete;
    ProgramRoute& operator=(const ProgramRoute&) = delete;

    /// Sends each stream back to where it was.
    ~ProgramRoute();

    /// The `Device::id` of the input that hears the program.
    std::string monitor() const { return sink_ + ".monitor"; }

    /// Also takes the streams that the program has opened since. Throws `Error` if the server has gone.
    void follow();

private:
    std::string program_;
    std::string sink_;
    std::unique_ptr<PulseConnection> server_;
    std::uint32_t module_ = UINT32_MAX;         // PA_INVALID_INDEX
    std::string home_;                          // the sink that the program was first on
    std::map<std::uint32_t, std::string> from_; // the sink of each stream that has been moved
};

void release_abandoned_routes();

} // namespace acousma
