#pragma once

#include "app/engine/player.hpp"
#include "app/tasks/take.hpp"

namespace acousma {

/// What came in on one input during a pass of a performance.
struct RecordedInput {
    std::size_t input; ///< from 1
    RecordedTake take;
    Regions regions{}; ///< once it has been opened
};

/// It may take long, and is for any thread.
std::vector<RecordedInput> opened_inputs(std::vector<RecordedInput> recorded, const Progress& progress = {});

/// Each goes to the source of its input, in place of what that had at the time.
void add_recorded_inputs(Scene& scene, const std::vector<RecordedInput>& opened);

/// Writes each input that a player plays to a WAV file of its own, which a crash does not spoil. A jump of
/// the playhead begins new files. Every failure throws `Error`.
class InputRecorder {
public:
    /// The folder is made when there is something to put in it.
    InputRecorder(std::shared_ptr<Player> player, std::filesystem::path folder);
    InputRecorder(const InputRecorder&) = delete;
    InputRecorder& operator=(const InputRecorder&) = delete;
    ~InputRecorder() { player_->capture(false); }

    const Player& player() const noexcept { return *player_; }

    /// Call at least once a second.
    void update(const Scene& scene);

    /// All that it has recorded, oldest first. An input that was silent throughout has no file.
    std::vector<RecordedInput> finish();

    /// How much was lost, and is silence in the files, because they could not be written in time.
    Seconds lost() const noexcept { return duration_of(lost_, player_->rate()); }

private:
    struct Track {
        std::unique_ptr<GrowingWave> wave; // from its first sound on
        std::vector<float> waiting;
    };

    void write_waiting();
    void end_pass();

    std::shared_ptr<Player> player_;
    std::filesystem::path folder_;
    std::vector<Track> tracks_;
    std::optional<std::pair<std::uint64_t, std::size_t>> pass_; // its count of seeks, and its round
    TimeMap times_;
    Frames start_ = 0;   // these three are in heard time
    Frames written_ = 0; // where the waiting samples begin
    Frames end_ = 0;
    Frames lost_ = 0;
    std::vector<RecordedInput> recorded_;
};

} // namespace acousma
