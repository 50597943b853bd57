#pragma once

#include "app/engine/adm_osc.hpp"
#include "app/engine/spatgris_osc.hpp"

namespace acousma {

/// Listens for ADM-OSC and SpatGRIS's messages on a UDP port, and answers queries to the sender's next port
/// up. liblo reads and writes the messages. The socket is ours, because liblo's own server listens on every
/// network interface and cannot be told otherwise.
class RemoteControl {
public:
    static constexpr const char* default_address = "127.0.0.1:4001";

    /// "PORT" for loopback, or "IPV4:PORT". Throws `Error`.
    explicit RemoteControl(const std::string& address);
    RemoteControl(const RemoteControl&) = delete;
    RemoteControl& operator=(const RemoteControl&) = delete;
    ~RemoteControl();

    /// Applies what has arrived, without waiting. True if anything has.
    bool poll(Scene& scene, const OscContext& context = {});

    std::optional<std::size_t> take_recall() { return adm_.take_recall(); }

private:
    int socket_ = -1;
    std::uint16_t port_ = 0;
    AdmOsc adm_;
    SpatGrisOsc spatgris_;
    std::vector<char> datagram_ = std::vector<char>(65536);
};

/// The well-formed messages with only numbers and text in a datagram, which may be a bundle of bundles.
std::vector<OscMessage> parse_osc(std::span<char> datagram);

} // namespace acousma
