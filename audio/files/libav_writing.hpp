#pragma once

#include "audio/files/libav.hpp"

namespace acousma {

/// The functions that only writing needs. `Libav` is released, and so cannot gain them.
struct LibavWriting {
    SharedLibrary format = libav().format;

    ACOUSMA_IMPORT(format, av_channel_layout_from_mask);
    ACOUSMA_IMPORT(format, av_dict_copy);
    ACOUSMA_IMPORT(format, av_frame_get_buffer);
    ACOUSMA_IMPORT(format, av_interleaved_write_frame);
    ACOUSMA_IMPORT(format, av_mallocz);
    ACOUSMA_IMPORT(format, av_memdup);
    ACOUSMA_IMPORT(format, av_packet_rescale_ts);
    ACOUSMA_IMPORT(format, av_strerror);
    ACOUSMA_IMPORT(format, av_write_trailer);
    ACOUSMA_IMPORT(format, avcodec_find_encoder_by_name);
    ACOUSMA_IMPORT(format, avcodec_get_name);
    ACOUSMA_IMPORT(format, avcodec_parameters_copy);
    ACOUSMA_IMPORT(format, avcodec_parameters_from_context);
    ACOUSMA_IMPORT(format, avcodec_receive_packet);
    ACOUSMA_IMPORT(format, avcodec_send_frame);
    ACOUSMA_IMPORT(format, avformat_alloc_output_context2);
    ACOUSMA_IMPORT(format, avformat_free_context);
    ACOUSMA_IMPORT(format, avformat_new_stream);
    ACOUSMA_IMPORT(format, avformat_query_codec);
    ACOUSMA_IMPORT(format, avformat_write_header);
    ACOUSMA_IMPORT(format, avio_closep);
    ACOUSMA_IMPORT(format, avio_open);
#if LIBAVFORMAT_VERSION_MAJOR < 61 // since then a stream's side data is among its parameters
    ACOUSMA_IMPORT(format, av_stream_new_side_data);
#endif
};

inline const LibavWriting& libav_writing() {
    static const LibavWriting loaded;
    return loaded;
}

} // namespace acousma
