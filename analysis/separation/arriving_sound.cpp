#include "analysis/separation/arriving_sound.hpp"

#include "analysis/separation/blocks.hpp"
#include "analysis/separation/overlap.hpp"

namespace acousma {
namespace {

class ArrivedClip : public Clip {
public:
    ArrivedClip(ArrivingSound sound, int rate) : Clip(rate, 2, sound.frames()), sound_(std::move(sound)) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        copy_frames(sound_.read(start, count), 0, out, offset, count);
    }

    ArrivingSound sound_;
};

} // namespace

void ArrivingSound::append(const Buffer& stereo, std::size_t count) {
    for (std::size_t c = 0; c < 2; ++c)
        std::ranges::copy(stereo[c].first(count), std::back_inserter(channels_[c]));
}

void ArrivingSound::forget_before(Frames frame) {
    const Frames count = std::clamp(frame, forgotten_, frames()) - forgotten_;
    for (std::deque<float>& channel : channels_)
        channel.erase(channel.begin(), channel.begin() + count);
    forgotten_ += count;
}

Buffer ArrivingSound::read(Frames start, std::size_t count) const {
    Buffer out(2, count);
    const Frames first = std::max(start, forgotten_);
    const Frames end = std::min(start + static_cast<Frames>(count), frames());
    for (std::size_t c = 0; c < 2 && first < end; ++c)
        std::copy_n(channels_[c].begin() + (first - forgotten_), end - first,
                    out[c].begin() + (first - start));
    return out;
}

SharedClip ArrivingSound::clip() const {
    return std::make_shared<ArrivedClip>(*this, rate_);
}

void separate_as_it_arrives(const SoundSupply& supply, int rate, const Separator& separator,
                            const StemSink& sink, const Progress& progress) {
    const Separator::Blocking blocking = separator.blocking(0);
    ArrivingSound sound(rate);
    Stems tails = silent_stems(separator.entities(), blocking.fade);
    bool ended = false;
    for (std::size_t index = 0;; ++index) {
        if (!ended) {
            Buffer more(2, frames_needed_for(index, blocking) - sound.frames());
            const std::size_t count = supply(more);
            sound.append(more, count);
            ended = count < more.frames();
        }
        const auto start = static_cast<Frames>(index * blocking.length);
        if (start >= sound.frames())
            return;
        sound.forget_before(start - static_cast<Frames>(blocking.before));
        Stems stems = separate_block(*sound.clip(), separator, index, progress);
        overlap_blocks(tails, stems);
        sink(stems, std::min<std::size_t>(blocking.length, sound.frames() - start));
    }
}

} // namespace acousma
