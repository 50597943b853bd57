#pragma once

// The desktop's D-Bus, through sd-bus. That is loaded at run time, so a system without it still runs the
// window.

#include "audio/core/error.hpp"
#include "audio/core/shared_library.hpp"

#include <systemd/sd-bus.h>

#include <memory>

namespace acousma {

struct SdBus {
    SharedLibrary library{"libsystemd.so.0"};

    ACOUSMA_IMPORT(library, sd_bus_add_object);
    ACOUSMA_IMPORT(library, sd_bus_call);
    ACOUSMA_IMPORT(library, sd_bus_call_method_async);
    ACOUSMA_IMPORT(library, sd_bus_emit_signal);
    ACOUSMA_IMPORT(library, sd_bus_flush_close_unref);
    ACOUSMA_IMPORT(library, sd_bus_get_fd);
    ACOUSMA_IMPORT(library, sd_bus_match_signal);
    ACOUSMA_IMPORT(library, sd_bus_message_append);
    ACOUSMA_IMPORT(library, sd_bus_message_append_array);
    ACOUSMA_IMPORT(library, sd_bus_message_close_container);
    ACOUSMA_IMPORT(library, sd_bus_message_enter_container);
    ACOUSMA_IMPORT(library, sd_bus_message_exit_container);
    ACOUSMA_IMPORT(library, sd_bus_message_get_member);
    ACOUSMA_IMPORT(library, sd_bus_message_get_path);
    ACOUSMA_IMPORT(library, sd_bus_message_new_method_call);
    ACOUSMA_IMPORT(library, sd_bus_message_new_method_return);
    ACOUSMA_IMPORT(library, sd_bus_message_new_signal);
    ACOUSMA_IMPORT(library, sd_bus_message_open_container);
    ACOUSMA_IMPORT(library, sd_bus_message_read);
    ACOUSMA_IMPORT(library, sd_bus_message_skip);
    ACOUSMA_IMPORT(library, sd_bus_message_unref);
    ACOUSMA_IMPORT(library, sd_bus_open_user);
    ACOUSMA_IMPORT(library, sd_bus_process);
    ACOUSMA_IMPORT(library, sd_bus_request_name);
    ACOUSMA_IMPORT(library, sd_bus_send);
    ACOUSMA_IMPORT(library, sd_bus_wait);

    /// Throws `Error` if it is not installed.
    static const SdBus& loaded() {
        static const SdBus library;
        return library;
    }
};

using SessionBus = std::unique_ptr<sd_bus, decltype(SdBus::sd_bus_flush_close_unref)>;
using BusMessage = std::unique_ptr<sd_bus_message, decltype(SdBus::sd_bus_message_unref)>;

/// Passes on a result of sd-bus, unless it is a failure.
inline int bus_checked(int status) {
    if (status < 0)
        throw Error("the desktop's bus refused a request");
    return status;
}

/// Throws `Error` if there is none.
inline SessionBus open_session_bus() {
    sd_bus* opened = nullptr;
    bus_checked(SdBus::loaded().sd_bus_open_user(&opened));
    return {opened, SdBus::loaded().sd_bus_flush_close_unref};
}

} // namespace acousma
