#pragma once

#include "audio/core/shared_library.hpp"
#include "audio/core/units.hpp"
#include "audio/devices/device.hpp"

#include <pulse/pulseaudio.h>

#include <functional>
#include <memory>

namespace acousma {

/// libpulse, which a machine without a desktop need not have.
struct Pulse {
    SharedLibrary library{"libpulse.so.0"};

    ACOUSMA_IMPORT(library, pa_context_connect);
    ACOUSMA_IMPORT(library, pa_context_disconnect);
    ACOUSMA_IMPORT(library, pa_context_errno);
    ACOUSMA_IMPORT(library, pa_context_get_server_info);
    ACOUSMA_IMPORT(library, pa_context_get_sink_info_by_name);
    ACOUSMA_IMPORT(library, pa_context_get_sink_info_list);
    ACOUSMA_IMPORT(library, pa_context_get_source_info_by_name);
    ACOUSMA_IMPORT(library, pa_context_get_source_info_list);
    ACOUSMA_IMPORT(library, pa_context_get_state);
    ACOUSMA_IMPORT(library, pa_context_new);
    ACOUSMA_IMPORT(library, pa_context_unref);
    ACOUSMA_IMPORT(library, pa_mainloop_dispatch);
    ACOUSMA_IMPORT(library, pa_mainloop_free);
    ACOUSMA_IMPORT(library, pa_mainloop_get_api);
    ACOUSMA_IMPORT(library, pa_mainloop_new);
    ACOUSMA_IMPORT(library, pa_mainloop_poll);
    ACOUSMA_IMPORT(library, pa_mainloop_prepare);
    ACOUSMA_IMPORT(library, pa_operation_cancel);
    ACOUSMA_IMPORT(library, pa_operation_get_state);
    ACOUSMA_IMPORT(library, pa_operation_unref);
    ACOUSMA_IMPORT(library, pa_stream_connect_playback);
    ACOUSMA_IMPORT(library, pa_stream_connect_record);
    ACOUSMA_IMPORT(library, pa_stream_drop);
    ACOUSMA_IMPORT(library, pa_stream_get_device_name);
    ACOUSMA_IMPORT(library, pa_stream_get_latency);
    ACOUSMA_IMPORT(library, pa_stream_get_state);
    ACOUSMA_IMPORT(library, pa_stream_new);
    ACOUSMA_IMPORT(library, pa_stream_peek);
    ACOUSMA_IMPORT(library, pa_stream_set_underflow_callback);
    ACOUSMA_IMPORT(library, pa_stream_unref);
    ACOUSMA_IMPORT(library, pa_stream_update_sample_rate);
    ACOUSMA_IMPORT(library, pa_stream_writable_size);
    ACOUSMA_IMPORT(library, pa_stream_write);
    ACOUSMA_IMPORT(library, pa_strerror);

    /// Throws `Error` if it is not installed.
    static const Pulse& loaded();
};

/// A connection to the desktop's sound server. One thread at a time uses it, and callbacks run on that
/// thread, within `listen`. All that waits throws `Error` if the server fails or does not answer.
class PulseConnection {
public:
    PulseConnection();

    pa_context* context() const noexcept { return context_.get(); }

    /// Handles the server's messages, after waiting for at most `patience`.
    void listen(Seconds patience);
    void listen_until(const std::function<bool()>& done);

    /// Waits for the answer to a request.
    void finish(pa_operation* request);

    /// What last went wrong.
    std::string failure() const;

private:
    static void close(pa_context* context);

    std::unique_ptr<pa_mainloop, decltype(Pulse::pa_mainloop_free)> loop_;
    std::unique_ptr<pa_context, decltype(&close)> context_;
};

/// The desktop's sinks, then its sources and monitors. None if no sound server is running. The default
/// output is the one that the server would really give this program.
std::vector<Device> desktop_devices();

} // namespace acousma
