#pragma once

#include "analysis/songs/back_end.hpp"
#include "audio/core/samples.hpp"

#include <atomic>
#include <thread>

namespace acousma::test {

inline constexpr int song_rate = 8000;

/// Gives each part but the rest a fixed share of the sound, but only while it is open.
class GatedBackEnd : public SongBackEnd {
public:
    GatedBackEnd(std::vector<SongPart> parts, float share)
        : SongBackEnd("gated " + std::to_string(share)), parts_(std::move(parts)), share_(share) {}

    std::shared_ptr<std::atomic<bool>> open = std::make_shared<std::atomic<bool>>(false);

    std::shared_ptr<std::atomic<int>> waiting =
        std::make_shared<std::atomic<int>>(0); ///< blocks begun so far

    std::vector<SongPart> parts() const override { return parts_; }
    bool is_present(SongPart, PartLevel) const override { return true; }
    std::shared_ptr<const Separator> separator(const SharedClip&, Degrees,
                                               const ChannelCues&) const override {
        return std::make_shared<Shares>(parts_.size(), share_, open, waiting);
    }

private:
    struct Shares : Separator {
        Shares(std::size_t parts, float each, std::shared_ptr<std::atomic<bool>> gate,
               std::shared_ptr<std::atomic<int>> begun)
            : count(parts), share(each), open(std::move(gate)), waiting(std::move(begun)) {}

        std::size_t entities() const override { return count; }
        Blocking blocking(Frames) const override { return {2 * song_rate, 800, 0, 0}; }
        Stems split(const Excerpt& excerpt, const Progress& progress) const override {
            for (++*waiting; !*open; std::this_thread::sleep_for(std::chrono::milliseconds(1)))
                progress.report(0);
            Stems stems = silent_stems(count, excerpt.sound.frames());
            for (std::size_t k = 0; k < count; ++k)
                add_scaled(excerpt.sound.samples(), k + 1 < count ? share : 1 - static_cast<float>(k) * share,
                           stems[k].samples());
            return stems;
        }

        std::size_t count;
        float share;
        std::shared_ptr<std::atomic<bool>> open;
        std::shared_ptr<std::atomic<int>> waiting;
    };

    std::vector<SongPart> parts_;
    float share_;
};

} // namespace acousma::test
