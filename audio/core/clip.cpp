#include "audio/core/clip.hpp"

#include "audio/core/samples.hpp"

namespace acousma {
namespace {

class MemoryClip : public Clip {
public:
    MemoryClip(Buffer samples, int rate)
        : Clip(rate, samples.channels(), static_cast<Frames>(samples.frames())),
          samples_(std::move(samples)) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        copy_frames(samples_, start, out, offset, count);
    }

    Buffer samples_;
};

class SumClip : public Clip {
public:
    SumClip(std::vector<SharedClip> parts, Frames frames)
        : Clip(parts.front()->rate(), parts.front()->channels(), frames), parts_(std::move(parts)) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        Buffer sum(channels(), count);
        for (const SharedClip& part : parts_)
            add_scaled(part->read(start, count).samples(), 1, sum.samples());
        copy_frames(sum, 0, out, offset, count);
    }

    std::vector<SharedClip> parts_;
};

class DoubledClip : public Clip {
public:
    explicit DoubledClip(SharedClip mono) : Clip(mono->rate(), 2, mono->frames()), mono_(std::move(mono)) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        const Buffer mono = mono_->read(start, count);
        for (std::size_t i = 0; i < count; ++i)
            out[0][offset + i] = out[1][offset + i] = mono[0][i] / std::numbers::sqrt2_v<float>;
    }

    SharedClip mono_;
};

} // namespace

void Clip::read(Frames start, Buffer& out) const {
    const Frames wanted_end = start + static_cast<Frames>(out.frames());
    const Frames first = std::max<Frames>(start, 0);
    const Frames end = std::min(wanted_end, frames_);
    if (first != start || end != wanted_end)
        out.silence();
    if (first < end)
        fetch(first, end - first, out, first - start);
}

Buffer Clip::read(Frames start, std::size_t count) const {
    Buffer out(channels_, count);
    read(start, out);
    return out;
}

SharedClip clip_in_memory(Buffer samples, int rate) {
    return std::make_shared<MemoryClip>(std::move(samples), rate);
}

SharedClip sum_of(std::vector<SharedClip> parts) {
    if (parts.size() == 1)
        return parts.front();
    Frames longest = 0;
    for (const SharedClip& part : parts)
        longest = std::max(longest, part->frames());
    return std::make_shared<SumClip>(std::move(parts), longest);
}

SharedClip as_stereo(SharedClip clip) {
    return clip->channels() == 2 ? clip : std::make_shared<DoubledClip>(std::move(clip));
}

} // namespace acousma
