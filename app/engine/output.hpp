#pragma once

#include "app/engine/player.hpp"

namespace acousma {

/// Keeps a `Player` running on a device. PortAudio can take seconds to scan and can hang when a device
/// dies, so all of that happens on a thread of its own, and no call here waits for it.
///
/// A device that vanishes is reported, and nothing else is opened until `connect` is called again:
/// in a concert, sound from the laptop's own loudspeaker is worse than silence. Only the desktop's default
/// is followed from sink to sink, and only while no input is open, since a move could start feedback. A sink
/// with another rate or other channels gets a new stream and a new player, which the caller must set going
/// again.
class Output {
public:
    struct Request {
        std::string device; ///< empty for the default
        std::size_t channels = 2;
        std::optional<std::string> input{}; ///< a device to listen to; empty for the default
        bool released = false;              ///< open nothing, so that others can use the audio system
        std::vector<SpeakerRole> roles{};   ///< of the channels, if they are to go by name
        std::optional<Seconds> latency{};   ///< by default the usual one, growing after dropouts
        SongModel live_parts{};             ///< splits the input into parts; null for directions
        bool for_take = false;              ///< the input is only captured, and not played

        /// So many inputs are played as sources, and none is separated. With no name for `input` they are
        /// those of `device`, and with no name for that either they are our own ports if JACK is running.
        std::size_t inputs = 0;

        friend bool operator==(const Request&, const Request&) = default;
    };

    enum class Condition { connecting, running, unavailable, lost, released };

    struct State {
        Condition condition = Condition::connecting;
        std::string problem{};
        bool does_not_fit = false; ///< the problem is that the device lacks outputs
        std::string device{};
        bool on_jack = false;
        std::vector<Device> devices{};
        std::shared_ptr<Player> player{}; ///< without a device it runs silently, so that meters still move
        std::size_t dropouts = 0;
        Seconds latency{};  ///< the device's own, in and out together
        bool grown = false; ///< after dropouts

        /// From a control, or from a live input, to the ear.
        Seconds delay() const;
    };

    Output();
    Output(const Output&) = delete;
    Output& operator=(const Output&) = delete;
    ~Output();

    /// Closes what is open, scans for devices, and opens anew with a new player.
    void connect(const Request& request);

    State state() const;

private:
    class Worker;

    std::shared_ptr<Worker> worker_; // shared with its thread, which may have to be left behind
    std::thread thread_;
};

} // namespace acousma
