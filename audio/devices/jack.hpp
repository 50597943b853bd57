#pragma once

// JACK, or PipeWire through its JACK library, as a client named "Acousma".

#include "audio/core/shared_library.hpp"
#include "audio/devices/host_stream.hpp"

#include <jack/jack.h>

namespace acousma {

/// The device that stands for no other client. It has as many ports as are wanted. Its outputs start out
/// connected to the sound card, and its inputs to nothing.
inline constexpr const char* own_jack_device = "jack";

struct JackLibrary {
    SharedLibrary library{"libjack.so.0"};

    ACOUSMA_IMPORT(library, jack_activate);
    ACOUSMA_IMPORT(library, jack_client_close);
    ACOUSMA_IMPORT(library, jack_client_name_size);
    ACOUSMA_IMPORT(library, jack_client_open);
    ACOUSMA_IMPORT(library, jack_connect);
    ACOUSMA_IMPORT(library, jack_deactivate);
    ACOUSMA_IMPORT(library, jack_free);
    ACOUSMA_IMPORT(library, jack_get_buffer_size);
    ACOUSMA_IMPORT(library, jack_get_ports);
    ACOUSMA_IMPORT(library, jack_get_sample_rate);
    ACOUSMA_IMPORT(library, jack_on_shutdown);
    ACOUSMA_IMPORT(library, jack_port_by_name);
    ACOUSMA_IMPORT(library, jack_port_get_all_connections);
    ACOUSMA_IMPORT(library, jack_port_get_buffer);
    ACOUSMA_IMPORT(library, jack_port_get_latency_range);
    ACOUSMA_IMPORT(library, jack_port_name);
    ACOUSMA_IMPORT(library, jack_port_register);
    ACOUSMA_IMPORT(library, jack_port_unregister);
    ACOUSMA_IMPORT(library, jack_set_error_function);
    ACOUSMA_IMPORT(library, jack_set_process_callback);
    ACOUSMA_IMPORT(library, jack_set_xrun_callback);
    ACOUSMA_IMPORT(library, jack_transport_query);
};

/// Null where JACK is not installed.
const JackLibrary* jack_library();

/// A connection to a running server. It has no ports until a stream is opened on it.
class JackClient {
public:
    /// Null if no server is running. None is started.
    static std::shared_ptr<JackClient> open();

    explicit JackClient(jack_client_t* handle);
    JackClient(const JackClient&) = delete;
    JackClient& operator=(const JackClient&) = delete;
    ~JackClient();

    jack_client_t* handle() const noexcept { return handle_; }
    bool server_has_gone() const noexcept { return gone_; }

    /// One for each other client that has audio ports, and then `own_jack_device`.
    std::vector<Device> devices() const;

    /// The full names of the audio ports that have these `JackPortFlags`, of one client or else of all.
    std::vector<std::string> ports(unsigned long flags, const std::string& client = "") const;

    std::vector<std::string> connections_of(const jack_port_t* port) const;

private:
    jack_client_t* handle_;
    std::atomic<bool> gone_ = false;
};

/// As the others of host_stream.hpp. Its ports are `out_1` and `in_1` on. One that this process has had
/// before, on the same device, is connected as it was left.
std::unique_ptr<HostStream> open_jack_stream(std::shared_ptr<JackClient> jack, Stream::Side output,
                                             Stream::Side input, std::shared_ptr<StreamClient> client);

} // namespace acousma
