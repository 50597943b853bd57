#include "analysis/separation/blocks.hpp"

#include "audio/core/denormals.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

class JoinedStem : public Clip {
public:
    JoinedStem(const Clip& recording, BlockReader reader, Separator::Blocking blocking, std::size_t entity)
        : Clip(recording.rate(), 2, recording.frames()), reader_(std::move(reader)), blocking_(blocking),
          entity_(entity) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        const auto first = static_cast<std::size_t>(start);
        for (std::size_t c = 0; c < 2; ++c)
            std::ranges::fill(out[c].subspan(offset, count), 0.0F);
        const std::size_t first_block = (first - std::min(first, blocking_.fade)) / blocking_.length;
        for (std::size_t index = first_block; index * blocking_.length < first + count; ++index) {
            const std::size_t block_start = index * blocking_.length;
            const std::size_t from = std::max(first, block_start);
            const std::size_t to = std::min(first + count, block_start + blocking_.length + blocking_.fade);
            Buffer piece(2, to - from);
            reader_(index, entity_, from - block_start, piece);
            for (std::size_t c = 0; c < 2; ++c)
                add_scaled(piece[c], 1, out[c].subspan(offset + from - first));
        }
    }

    BlockReader reader_;
    Separator::Blocking blocking_;
    std::size_t entity_;
};

} // namespace

std::size_t block_count(const Clip& recording, const Separator& separator) {
    const std::size_t length = separator.blocking(recording.frames()).length;
    return (recording.frames() + length - 1) / length;
}

Stems separate_block(const Clip& recording, const Separator& separator, std::size_t index,
                     const Progress& progress) {
    const FlushDenormals flush;
    const Separator::Blocking blocking = separator.blocking(recording.frames());
    const std::size_t start = index * blocking.length;
    const std::size_t remaining = recording.frames() - start;
    const std::size_t before = std::min(blocking.before, start);
    const std::size_t kept = std::min(blocking.length + blocking.fade, remaining);
    const auto first = static_cast<Frames>(start - before);
    const Excerpt excerpt{recording.read(first, before + std::min(kept + blocking.after, remaining)), first,
                          before, kept};

    Stems stems = whole_stems(separator, excerpt, progress);
    for (Buffer& stem : stems) {
        Buffer block(2, blocking.length + blocking.fade);
        copy_frames(stem, before, block, 0, kept);
        for (std::size_t c = 0; c < 2; ++c) {
            apply_ramp(index > 0 ? 0 : 1, 1, block[c].first(blocking.fade));
            apply_ramp(1, 0, block[c].last(blocking.fade));
        }
        stem = std::move(block);
    }
    return stems;
}

std::vector<SharedClip> joined_blocks(const Clip& recording, const Separator& separator,
                                      const BlockReader& reader) {
    std::vector<SharedClip> clips;
    clips.reserve(separator.entities());
    for (std::size_t k = 0; k < separator.entities(); ++k)
        clips.push_back(
            std::make_shared<JoinedStem>(recording, reader, separator.blocking(recording.frames()), k));
    return clips;
}

} // namespace acousma
