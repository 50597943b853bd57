#pragma once

#include "audio/core/shared_library.hpp"

#include <portaudio.h>

namespace acousma {

/// One instance of PortAudio. It is loaded by hand so that there can be another: see `AudioSystem::abandon`.
struct PortAudio {
    SharedLibrary library;

    ACOUSMA_IMPORT(library, Pa_CloseStream);
    ACOUSMA_IMPORT(library, Pa_GetDefaultInputDevice);
    ACOUSMA_IMPORT(library, Pa_GetDefaultOutputDevice);
    ACOUSMA_IMPORT(library, Pa_GetDeviceCount);
    ACOUSMA_IMPORT(library, Pa_GetDeviceInfo);
    ACOUSMA_IMPORT(library, Pa_GetErrorText);
    ACOUSMA_IMPORT(library, Pa_GetHostApiInfo);
    ACOUSMA_IMPORT(library, Pa_GetStreamInfo);
    ACOUSMA_IMPORT(library, Pa_Initialize);
    ACOUSMA_IMPORT(library, Pa_IsStreamActive);
    ACOUSMA_IMPORT(library, Pa_OpenStream);
    ACOUSMA_IMPORT(library, Pa_StartStream);
    ACOUSMA_IMPORT(library, Pa_Terminate);
};

} // namespace acousma
