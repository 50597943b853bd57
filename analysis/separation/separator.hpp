#pragma once

#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// One stereo signal for each entity, all of one length.
using Stems = std::vector<Buffer>;

Stems silent_stems(std::size_t count, std::size_t frames);

/// One block of a recording, with its context.
struct Excerpt {
    Buffer sound;
    Frames start = 0;           ///< in the recording
    std::size_t first_kept = 0; ///< the block within `sound`
    std::size_t kept = sound.frames();
};

/// A way to split a stereo recording into entities, one block at a time. Blocks depend on nothing but
/// the recording, so they can be worked on in any order, and memory does not grow with length.
class Separator {
public:
    /// How a recording is cut up, in frames.
    struct Blocking {
        std::size_t length; ///< from the start of one block to the start of the next
        std::size_t fade;   ///< how long a block goes on, fading out, while the next fades in
        std::size_t before; ///< context that is separated too and then dropped
        std::size_t after;
        bool parallel_inside = false; ///< `split` uses every core by itself
    };

    Separator() = default;
    Separator(const Separator&) = delete;
    Separator& operator=(const Separator&) = delete;
    virtual ~Separator() = default;

    virtual std::size_t entities() const = 0;
    virtual Blocking blocking(Frames recording_length) const = 0;

    /// Safe to call from several threads. The stems need only add up to `excerpt` roughly.
    virtual Stems split(const Excerpt& excerpt, const Progress& progress) const = 0;
};

/// A `Blocking::length` that cuts a recording into equal blocks, so that the last is not too short to learn
/// from.
std::size_t even_block_length(Frames recording_length, std::size_t longest, std::size_t shortest);

/// The stems of one excerpt, made to add up to it exactly.
Stems whole_stems(const Separator& separator, const Excerpt& excerpt, const Progress& progress);

/// Takes the next `count` frames of every stem. Called in order, on the thread that called `separate`.
using StemSink = std::function<void(const Stems& stems, std::size_t count)>;

/// Separates the whole of a stereo clip. The stems add up to it.
void separate(const Clip& recording, const Separator& separator, const StemSink& sink,
              const Progress& progress = {});

/// The same stems as clips on the disk.
std::vector<SharedClip> separate_to_spools(const Clip& recording, const Separator& separator,
                                           const Progress& progress = {});

/// The same stems as clips that are separated only as they are read, so they can be played at once.
std::vector<SharedClip> separate_on_demand(const SharedClip& recording,
                                           const std::shared_ptr<const Separator>& separator);

} // namespace acousma
