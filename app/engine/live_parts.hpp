#pragma once

#include "analysis/separation/arriving_sound.hpp"
#include "analysis/songs/song_model.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace acousma {

/// A live input as the four parts of a song, a fixed time late. A thread of its own runs the network. A block
/// that it does not finish in time is left in the rest, so the parts always add up to the input.
class LiveParts {
public:
    LiveParts(const SongModel& model, int rate);

    /// In frames.
    std::size_t delay() const noexcept { return delay_; }

    /// Takes more stereo input, and gives as many frames of each part, in the order of `Part`. It does not
    /// wait for the network. For one thread; the result is valid until the next call.
    const Stems& take(const Buffer& input);

private:
    struct Block {
        Frames start;
        Stems stems;
    };

    void work(const std::stop_token& stop);

    std::shared_ptr<const Separator> separator_;
    Separator::Blocking blocking_;
    std::size_t delay_;
    Stems parts_;

    std::mutex mutex_; // for the next two
    std::condition_variable_any arrived_;
    ArrivingSound sound_;
    std::deque<Block> blocks_;

    std::jthread worker_;
};

} // namespace acousma
