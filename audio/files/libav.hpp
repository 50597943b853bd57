#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswresample/swresample.h>
}

#include "audio/core/shared_library.hpp"

namespace acousma {

/// FFmpeg's functions, looked up when first wanted. Linking its libraries would load a hundred others
/// at every start, which takes longer than many a command does.
struct Libav {
    SharedLibrary format{
        "libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR)}; // it brings codec and util
    SharedLibrary resample{"libswresample.so." AV_STRINGIFY(LIBSWRESAMPLE_VERSION_MAJOR)};

    ACOUSMA_IMPORT(format, av_channel_layout_copy);
    ACOUSMA_IMPORT(format, av_channel_layout_default);
    ACOUSMA_IMPORT(format, av_dict_free);
    ACOUSMA_IMPORT(format, av_dict_get);
    ACOUSMA_IMPORT(format, av_dict_set);
    ACOUSMA_IMPORT(format, av_find_best_stream);
    ACOUSMA_IMPORT(format, av_frame_alloc);
    ACOUSMA_IMPORT(format, av_frame_free);
    ACOUSMA_IMPORT(format, av_frame_unref);
    ACOUSMA_IMPORT(format, av_log_set_level);
    ACOUSMA_IMPORT(format, av_packet_alloc);
    ACOUSMA_IMPORT(format, av_packet_free);
    ACOUSMA_IMPORT(format, av_packet_unref);
    ACOUSMA_IMPORT(format, av_read_frame);
    ACOUSMA_IMPORT(format, av_rescale_q);
    ACOUSMA_IMPORT(format, avcodec_alloc_context3);
    ACOUSMA_IMPORT(format, avcodec_free_context);
    ACOUSMA_IMPORT(format, avcodec_open2);
    ACOUSMA_IMPORT(format, avcodec_parameters_to_context);
    ACOUSMA_IMPORT(format, avcodec_receive_frame);
    ACOUSMA_IMPORT(format, avcodec_send_packet);
    ACOUSMA_IMPORT(format, avformat_close_input);
    ACOUSMA_IMPORT(format, avformat_find_stream_info);
    ACOUSMA_IMPORT(format, avformat_open_input);
    ACOUSMA_IMPORT(resample, swr_alloc);
    ACOUSMA_IMPORT(resample, swr_close);
    ACOUSMA_IMPORT(resample, swr_convert_frame);
    ACOUSMA_IMPORT(resample, swr_free);
};

/// Throws `Error` if the libraries are not installed.
inline const Libav& libav() {
    static const Libav loaded;
    return loaded;
}

} // namespace acousma
