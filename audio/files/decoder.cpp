#include "audio/files/decoder.hpp"

#include "audio/files/channel_layout.hpp"

namespace acousma {

ChannelLayout Decoder::channel_layout() const {
    return format_.speaker_mask == 0 ? ChannelLayout()
                                     : layout_of_mask(format_.speaker_mask, format_.channels);
}

} // namespace acousma
