#include "app/engine/remote_control.hpp"

#include "audio/core/error.hpp"
#include "audio/files/pending_file.hpp"

#include <lo/lo.h>

#include <charconv>
#include <cstring>

#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

namespace acousma {
namespace {

using Message = std::unique_ptr<std::remove_pointer_t<lo_message>, decltype(&lo_message_free)>;

sockaddr_in parse_address(const std::string& text) {
    const std::size_t colon = text.rfind(':');
    const std::string host = colon == std::string::npos ? "localhost" : text.substr(0, colon);
    const std::string_view digits = std::string_view(text).substr(colon + 1); // npos + 1 is 0
    std::uint16_t port = 0;
    sockaddr_in address{};
    address.sin_family = AF_INET;
    if (std::from_chars(digits.begin(), digits.end(), port).ptr != digits.end() || port == 0 ||
        port == UINT16_MAX ||
        inet_pton(AF_INET, host == "localhost" ? "127.0.0.1" : host.c_str(), &address.sin_addr) != 1)
        throw Error("\"" + text + "\" is not an address for remote control: give a port, or one like " +
                    RemoteControl::default_address);
    address.sin_port = htons(port);
    return address;
}

std::optional<OscMessage> parse_message(std::span<char> bytes) {
    const Message message(lo_message_deserialise(bytes.data(), bytes.size(), nullptr), lo_message_free);
    if (!message)
        return std::nullopt;
    OscMessage parsed{lo_get_path(bytes.data(), std::ssize(bytes)), {}};
    const std::string_view types = lo_message_get_types(message.get());
    for (std::size_t i = 0; i < types.size(); ++i) {
        const auto type = static_cast<lo_type>(types[i]);
        if (type == LO_TRUE || type == LO_FALSE)
            parsed.values.push_back(type == LO_TRUE ? 1 : 0);
        else if (lo_is_numerical_type(type) != 0)
            parsed.values.push_back(
                static_cast<double>(lo_hires_val(type, lo_message_get_argv(message.get())[i])));
        else if (lo_is_string_type(type) != 0)
            parsed.texts.emplace_back(&lo_message_get_argv(message.get())[i]->s);
        else
            return std::nullopt;
    }
    return parsed;
}

std::vector<char> serialise(const OscMessage& answer) {
    const Message message(lo_message_new(), lo_message_free);
    for (const double value : answer.values)
        if (answer.address.ends_with("/mute"))
            lo_message_add_int32(message.get(), static_cast<std::int32_t>(value));
        else
            lo_message_add_float(message.get(), static_cast<float>(value));
    for (const std::string& text : answer.texts)
        lo_message_add_string(message.get(), text.c_str());
    std::vector<char> bytes(lo_message_length(message.get(), answer.address.c_str()));
    lo_message_serialise(message.get(), answer.address.c_str(), bytes.data(), nullptr);
    return bytes;
}

} // namespace

std::vector<OscMessage> parse_osc(std::span<char> datagram) {
    constexpr std::size_t bundle_header = 16; // "#bundle", a zero, and a time tag, which is ignored
    std::vector<OscMessage> messages;
    for (std::vector<std::span<char>> unread{datagram}; !unread.empty();) {
        std::span<char> bytes = unread.back();
        unread.pop_back();
        if (bytes.size() < bundle_header || std::memcmp(bytes.data(), "#bundle", 8) != 0) {
            if (const auto message = parse_message(bytes))
                messages.push_back(*message);
            continue;
        }
        const auto first = std::ssize(unread);
        for (bytes = bytes.subspan(bundle_header); bytes.size() >= 4;) {
            std::uint32_t size = 0;
            std::memcpy(&size, bytes.data(), 4);
            size = ntohl(size);
            if (size > bytes.size() - 4)
                break;
            unread.push_back(bytes.subspan(4, size));
            bytes = bytes.subspan(4 + size);
        }
        std::reverse(unread.begin() + first, unread.end());
    }
    return messages;
}

RemoteControl::RemoteControl(const std::string& address) {
    const sockaddr_in local = parse_address(address);
    port_ = ntohs(local.sin_port);
    socket_ = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    const int room = 4 << 20; // for the messages of many sources, while the window draws
    setsockopt(socket_, SOL_SOCKET, SO_RCVBUF, &room, sizeof room);
    if (bind(socket_, reinterpret_cast<const sockaddr*>(&local), sizeof local) != 0) {
        const std::string cause = system_error_text();
        close(socket_);
        throw Error("remote control cannot listen on " + address + ": " + cause);
    }
}

RemoteControl::~RemoteControl() {
    close(socket_);
}

bool RemoteControl::poll(Scene& scene, const OscContext& context) {
    constexpr int most_datagrams = 2048; // a flood must not freeze the caller
    int count = 0;
    for (; count < most_datagrams; ++count) {
        sockaddr_in sender{};
        socklen_t sender_size = sizeof sender;
        const ssize_t size = recvfrom(socket_, datagram_.data(), datagram_.size(), 0,
                                      reinterpret_cast<sockaddr*>(&sender), &sender_size);
        if (size < 0)
            break;
        sender.sin_port = htons(port_ + 1);
        for (const OscMessage& message : parse_osc(std::span(datagram_).first(size))) {
            if (message.address == SpatGrisOsc::address)
                spatgris_.handle(message, scene, context);
            for (const OscMessage& answer : adm_.handle(message, scene, context)) {
                const std::vector<char> bytes = serialise(answer);
                sendto(socket_, bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&sender),
                       sizeof sender);
            }
        }
    }
    return count > 0;
}

} // namespace acousma
