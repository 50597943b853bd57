#include "app/engine/live_parts.hpp"

#include "analysis/parts/part.hpp"
#include "analysis/separation/blocks.hpp"
#include "analysis/separation/other_rate.hpp"
#include "analysis/songs/stream_separator.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

/// For the network to separate one block in. It is what a second leaves, after the device has had its share.
constexpr Seconds time_to_separate{0.24};

} // namespace

LiveParts::LiveParts(const SongModel& model, int rate)
    : separator_(stream_separator(model, rate)), blocking_(separator_->blocking(0)),
      delay_(frames_in(stream_lookahead + time_to_separate, rate)), sound_(rate),
      worker_([this](const std::stop_token& stop) { work(stop); }) {}

const Stems& LiveParts::take(const Buffer& input) {
    const std::scoped_lock lock(mutex_);
    const Frames first = sound_.frames() - static_cast<Frames>(delay_);
    const Frames end = first + static_cast<Frames>(input.frames());
    sound_.append(input, input.frames());
    sound_.forget_before(first - static_cast<Frames>(blocking_.before));
    arrived_.notify_one();

    const auto length = static_cast<Frames>(blocking_.length + blocking_.fade);
    std::erase_if(blocks_, [&](const Block& block) { return block.start + length <= first; });
    parts_ = silent_stems(part_count - 1, input.frames());
    for (std::size_t k = 0; k < parts_.size(); ++k)
        for (const auto& [start, stems] : blocks_) {
            const Frames from = std::max(first, start);
            const Frames count = std::min(end, start + length) - from;
            for (std::size_t c = 0; c < 2 && count > 0; ++c)
                add_scaled(stems[k][c].subspan(from - start, count), 1, parts_[k][c].subspan(from - first));
        }
    parts_ = with_remainder(std::move(parts_), sound_.read(first, input.frames()));
    return parts_;
}

void LiveParts::work(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    for (std::size_t index = 0;; ++index) {
        if (!arrived_.wait(lock, stop,
                           [&] { return sound_.frames() >= frames_needed_for(index, blocking_); }))
            return;
        const auto start = static_cast<Frames>(index * blocking_.length);
        const auto in_time = [&] { return sound_.frames() - static_cast<Frames>(delay_) <= start; };
        if (!in_time())
            continue;
        const SharedClip heard = sound_.clip();
        lock.unlock();
        Stems stems = separate_block(*heard, *separator_, index, {});
        lock.lock();
        if (in_time())
            blocks_.push_back({start, std::move(stems)});
    }
}

} // namespace acousma
