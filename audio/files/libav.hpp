#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswresample/swresample.h>
}

#include "audio/core/error.hpp"

#include <dlfcn.h>

namespace acousma {

/// FFmpeg's functions, looked up when first wanted. Linking its libraries would load a hundred others
/// at every start, which takes longer than many a command does.
class Libav {
    static void* library(const char* name) {
        void* handle = dlopen(name, RTLD_LAZY);
        if (handle == nullptr)
            throw Error(std::string("this kind of file needs FFmpeg's ") + name + ", which is not installed");
        return handle;
    }

    void* format_ =
        library("libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR)); // brings codec and util
    void* resample_ = library("libswresample.so." AV_STRINGIFY(LIBSWRESAMPLE_VERSION_MAJOR));

public:
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name being declared
#define ACOUSMA_LIBAV(from, name)                                                                            \
    decltype(&::name) name = reinterpret_cast<decltype(&::name)>(dlsym(from, #name))
    ACOUSMA_LIBAV(format_, av_channel_layout_copy);
    ACOUSMA_LIBAV(format_, av_dict_free);
    ACOUSMA_LIBAV(format_, av_dict_set);
    ACOUSMA_LIBAV(format_, av_find_best_stream);
    ACOUSMA_LIBAV(format_, av_frame_alloc);
    ACOUSMA_LIBAV(format_, av_frame_free);
    ACOUSMA_LIBAV(format_, av_frame_unref);
    ACOUSMA_LIBAV(format_, av_log_set_level);
    ACOUSMA_LIBAV(format_, av_packet_alloc);
    ACOUSMA_LIBAV(format_, av_packet_free);
    ACOUSMA_LIBAV(format_, av_packet_unref);
    ACOUSMA_LIBAV(format_, av_read_frame);
    ACOUSMA_LIBAV(format_, av_rescale_q);
    ACOUSMA_LIBAV(format_, avcodec_alloc_context3);
    ACOUSMA_LIBAV(format_, avcodec_free_context);
    ACOUSMA_LIBAV(format_, avcodec_open2);
    ACOUSMA_LIBAV(format_, avcodec_parameters_to_context);
    ACOUSMA_LIBAV(format_, avcodec_receive_frame);
    ACOUSMA_LIBAV(format_, avcodec_send_packet);
    ACOUSMA_LIBAV(format_, avformat_close_input);
    ACOUSMA_LIBAV(format_, avformat_find_stream_info);
    ACOUSMA_LIBAV(format_, avformat_open_input);
    ACOUSMA_LIBAV(resample_, swr_alloc);
    ACOUSMA_LIBAV(resample_, swr_close);
    ACOUSMA_LIBAV(resample_, swr_convert_frame);
    ACOUSMA_LIBAV(resample_, swr_free);
#undef ACOUSMA_LIBAV
};

/// Throws `Error` if the libraries are not installed.
inline const Libav& libav() {
    static const Libav loaded;
    return loaded;
}

} // namespace acousma
