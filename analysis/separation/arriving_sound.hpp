#pragma once

// Separating a stream, whose length is not yet known. The separator's blocks must not depend on the length.

#include "analysis/separation/separator.hpp"

#include <array>
#include <deque>

namespace acousma {

/// The latest stretch of a stereo sound that arrives bit by bit.
class ArrivingSound {
public:
    explicit ArrivingSound(int rate) : rate_(rate) {}

    /// How many frames have arrived, including those that were forgotten.
    Frames frames() const noexcept { return forgotten_ + std::ssize(channels_[0]); }

    void append(const Buffer& stereo, std::size_t count);
    void forget_before(Frames frame);

    /// What is forgotten, or has not arrived, is silence.
    Buffer read(Frames start, std::size_t count) const;

    /// A copy of the sound so far.
    SharedClip clip() const;

private:
    int rate_;
    Frames forgotten_ = 0;
    std::array<std::deque<float>, 2> channels_;
};

/// How much of a sound must have arrived before block `index` can be separated.
inline Frames frames_needed_for(std::size_t index, const Separator::Blocking& blocking) {
    return static_cast<Frames>((index + 1) * blocking.length + blocking.fade + blocking.after);
}

/// Fills a stereo buffer, waiting if need be, and returns how many frames it got: fewer only at the end.
using SoundSupply = std::function<std::size_t(Buffer&)>;

/// Gives `sink` what `separate` would, each block as soon as enough has arrived.
void separate_as_it_arrives(const SoundSupply& supply, int rate, const Separator& separator,
                            const StemSink& sink, const Progress& progress);

} // namespace acousma
