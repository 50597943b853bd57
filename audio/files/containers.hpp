#pragma once

// What the libraries get wrong, or do not say, about a file's outer shape.

#include <cstdint>
#include <filesystem>
#include <vector>

namespace acousma {

struct ByteRange {
    std::int64_t first;
    std::int64_t end;
};

/// A radio's recording is whole Ogg files end to end, each with a rate and channels of its own.
struct OggChain {
    std::vector<ByteRange> links; ///< none if the file is not Ogg
    bool cut_short = false;
};

OggChain ogg_chain_of(const std::filesystem::path& file);

/// Whether it is a WAV file whose sound goes on past the size in its header, as when a recorder never closed
/// it.
bool has_stale_wav_size(const std::filesystem::path& file);

} // namespace acousma
