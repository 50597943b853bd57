#pragma once

// Where the desktop's sound server sends sound.

#include "audio/devices/pulse.hpp"

namespace acousma {

/// More of libpulse. `Pulse` is released, and so gains no member.
struct PulseRouting {
    SharedLibrary library{"libpulse.so.0"};

    ACOUSMA_IMPORT(library, pa_context_get_module_info_list);
    ACOUSMA_IMPORT(library, pa_context_get_sink_input_info_list);
    ACOUSMA_IMPORT(library, pa_context_get_source_output_info_list);
    ACOUSMA_IMPORT(library, pa_context_load_module);
    ACOUSMA_IMPORT(library, pa_context_move_sink_input_by_name);
    ACOUSMA_IMPORT(library, pa_context_unload_module);
    ACOUSMA_IMPORT(library, pa_proplist_gets);
    ACOUSMA_IMPORT(library, pa_stream_disconnect);
    ACOUSMA_IMPORT(library, pa_stream_is_suspended);

    static const PulseRouting& loaded();
};

/// Empty if there is none.
std::string pulse_property(const pa_proplist* list, const char* key);

/// The name of our playback streams. The server may remember a sink under it.
inline constexpr const char* playback_stream_name = "Playback";

/// The sink that a stream of ours would go to if it named none: the default, unless PULSE_SINK or the
/// server's memory says otherwise. It is found by opening a paused stream. Empty if that fails.
std::string sink_for_new_stream(PulseConnection& server);

/// Whether what is played to a sink of the desktop comes back at a source: by its monitor, or through any
/// chain of filters and loopbacks. Throws `Error`.
bool feeds_back(const Device& sink, const Device& source);

} // namespace acousma
