#include "analysis/songs/stream_separator.hpp"

#include "analysis/songs/network_pass.hpp"

namespace acousma {
namespace {

class StreamSeparator : public Separator {
public:
    StreamSeparator(SongModel model, int rate) : model_(std::move(model)), rate_(rate) {}

    std::size_t entities() const override { return part_count; }

    Blocking blocking(Frames /*recording_length*/) const override {
        constexpr Seconds length{0.25};
        constexpr Seconds fade{0.07};
        constexpr Seconds past{2.3};
        const auto frames = [&](Seconds time) { return static_cast<std::size_t>(frames_in(time, rate_)); };
        return {frames(length), frames(fade), frames(past), frames(stream_lookahead - length - fade), true};
    }

    Stems split(const Excerpt& excerpt, const Progress& progress) const override {
        progress.report(0);
        return parts_in_one_pass({excerpt.sound, SongSpectrogram::window_for(rate_)}, *model_);
    }

private:
    SongModel model_;
    int rate_;
};

} // namespace

std::shared_ptr<const Separator> stream_separator(SongModel model, int rate) {
    return std::make_shared<StreamSeparator>(std::move(model), rate);
}

} // namespace acousma
