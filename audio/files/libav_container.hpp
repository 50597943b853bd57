#pragma once

#include "audio/files/libav_track.hpp"

namespace acousma {

using LibavContainer = LibavOwned<AVFormatContext, &Libav::avformat_close_input>;

/// A file, or a range of it, with its streams found. Null if it is of no known kind.
LibavContainer open_container(const std::filesystem::path& file, std::optional<ByteRange> range = {});

/// The first stream of moving pictures; null if there is none, or only a cover.
const AVStream* picture_stream(const AVFormatContext& container);

inline std::span<AVStream* const> streams_of(const AVFormatContext& container) {
    return {container.streams, container.nb_streams};
}

} // namespace acousma
