#include "analysis/songs/back_end.hpp"

#include "analysis/songs/song_separator.hpp"

namespace acousma {
namespace {

class BuiltInBackEnd : public SongBackEnd {
public:
    BuiltInBackEnd(SongModel model, std::string fingerprint)
        : SongBackEnd(std::move(fingerprint)), model_(std::move(model)) {}

    std::vector<SongPart> parts() const override {
        return {SongPart::lead, SongPart::bass, SongPart::percussion, SongPart::rest};
    }

    std::shared_ptr<const Separator> separator(const SharedClip& recording, Degrees axis,
                                               const ChannelCues& cues) const override {
        return std::make_shared<SongSeparator>(model_, recording->rate(), axis, cues);
    }

    /// Set on the songs of docs/figures.md, with and without their singers. The weakest singer reaches 0.08
    /// in some three seconds, and the instrument that is most like a voice 0.05.
    bool is_present(SongPart part, PartLevel level) const override {
        return part == SongPart::lead ? level.highest > 0.06 : level.share > 0.015 || level.highest > 0.08;
    }

private:
    SongModel model_;
};

} // namespace

SharedBackEnd built_in_back_end(SongModel model, std::string fingerprint) {
    return std::make_shared<BuiltInBackEnd>(std::move(model), std::move(fingerprint));
}

} // namespace acousma
