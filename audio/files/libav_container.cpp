#include "audio/files/libav_container.hpp"

#include <fmt/format.h>

namespace acousma {

LibavContainer open_container(const std::filesystem::path& file, std::optional<ByteRange> range) {
    libav().av_log_set_level(AV_LOG_QUIET);
    // A playlist posing as a sound file must not make us open a network address.
    AVDictionary* options = nullptr;
    libav().av_dict_set(&options, "protocol_whitelist", "file,subfile", 0);
    libav().av_dict_set(&options, "ignore_length", has_stale_wav_size(file) ? "1" : "0", 0);
    const std::string part =
        range ? fmt::format("subfile,,start,{},end,{},,:", range->first, range->end) : "";
    AVFormatContext* opened = nullptr;
    libav().avformat_open_input(&opened, (part + "file:" + file.string()).c_str(), nullptr, &options);
    libav().av_dict_free(&options);
    LibavContainer container(opened);
    if (container && libav().avformat_find_stream_info(container.get(), nullptr) < 0)
        container.reset();
    return container;
}

const AVStream* picture_stream(const AVFormatContext& container) {
    for (const AVStream* stream : streams_of(container))
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
            (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0)
            return stream;
    return nullptr;
}

} // namespace acousma
