#include "audio/devices/jack.hpp"

#include "audio/devices/quiet_stderr.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// Takes over a list that JACK has made, which may be null.
std::vector<std::string> names_from(const char** list) {
    std::vector<std::string> names;
    for (const char** name = list; name != nullptr && *name != nullptr; ++name)
        names.emplace_back(*name);
    jack_library()->jack_free(static_cast<void*>(list));
    return names;
}

std::string client_of(const std::string& port) {
    return port.substr(0, port.find(':'));
}

} // namespace

const JackLibrary* jack_library() {
    static const std::optional<JackLibrary> loaded = []() -> std::optional<JackLibrary> {
        try {
            const JackLibrary jack;
            jack.jack_set_error_function([](const char*) {}); // what matters is reported in our own words
            return jack;
        } catch (const Error&) {
            return std::nullopt;
        }
    }();
    return loaded ? &*loaded : nullptr;
}

std::shared_ptr<JackClient> JackClient::open() {
    const QuietStderr quiet;
    jack_client_t* handle = jack_library() != nullptr
                                ? jack_library()->jack_client_open("Acousma", JackNoStartServer, nullptr)
                                : nullptr;
    return handle != nullptr ? std::make_shared<JackClient>(handle) : nullptr;
}

JackClient::JackClient(jack_client_t* handle) : handle_(handle) {
    jack_library()->jack_on_shutdown(
        handle_, [](void* self) { static_cast<JackClient*>(self)->gone_ = true; }, this);
}

JackClient::~JackClient() {
    jack_library()->jack_client_close(handle_);
}

/// The names are compared here, because JACK would take a client's name for a regular expression.
std::vector<std::string> JackClient::ports(unsigned long flags, const std::string& client) const {
    std::vector<std::string> names =
        names_from(jack_library()->jack_get_ports(handle_, nullptr, JACK_DEFAULT_AUDIO_TYPE, flags));
    std::erase_if(names,
                  [&](const std::string& port) { return !client.empty() && client_of(port) != client; });
    return names;
}

std::vector<std::string> JackClient::connections_of(const jack_port_t* port) const {
    return names_from(jack_library()->jack_port_get_all_connections(handle_, port));
}

std::vector<Device> JackClient::devices() const {
    constexpr std::size_t most_own_ports = 256;
    const Device blank{.name = own_jack_device,
                       .host = "JACK Audio Connection Kit",
                       .rate = static_cast<int>(jack_library()->jack_get_sample_rate(handle_)),
                       .kind = HostKind::jack};
    std::vector<Device> found;
    for (const auto& [flags, count] :
         {std::pair{JackPortIsInput, &Device::outputs}, std::pair{JackPortIsOutput, &Device::inputs}})
        for (const std::string& port : ports(flags)) {
            auto device = std::ranges::find(found, client_of(port), &Device::name);
            if (device == found.end())
                (device = found.insert(device, blank))->name = client_of(port);
            ++(*device.*count);
        }
    Device& own = found.emplace_back(blank);
    own.inputs = own.outputs = most_own_ports;
    return found;
}

} // namespace acousma
