#pragma once

// Facts about a file's container that the decoding libraries get wrong or do not report.

#include <cstdint>
#include <filesystem>
#include <vector>

namespace acousma {

struct ByteRange {
    std::int64_t first;
    std::int64_t end;
};

/// A chained Ogg file, such as a recording of internet radio: whole Ogg streams end to end, each with its own
/// rate and channels.
struct OggChain {
    std::vector<ByteRange> links; ///< none if the file is not Ogg
    bool cut_short = false;
};

OggChain ogg_chain_of(const std::filesystem::path& file);

/// Whether it is a WAV file whose sound goes on past the size in its header, as when a recorder never closed
/// it.
bool has_stale_wav_size(const std::filesystem::path& file);

} // namespace acousma
