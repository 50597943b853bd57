#pragma once

// Recordings of the user, made while a scene plays.

#include "analysis/notes/notes.hpp"
#include "app/engine/mixer.hpp"
#include "audio/files/growing_wave.hpp"

namespace acousma {

std::filesystem::path takes_folder();

/// Takes that a crash interrupted join the others. Returns where they are now.
std::vector<std::filesystem::path> rescue_takes();

/// A take that has ended.
struct RecordedTake {
    std::filesystem::path file; ///< it begins at time 0 of what was heard, so it lines up anywhere
    Frames start = 0;           ///< where in the file the sound begins
    Frames late = 0;  ///< by which the file is, because the latency was known less well at its start
    TimeMap times{};  ///< that the scene was heard with
    double pitch = 0; ///< likewise

    /// It plays in step and in key as the scene was heard, and follows any later change of speed or key.
    Source source(const Progress& progress = {}) const;
};

/// Writes one take, for as long as the scene plays on without a jump. Every failure throws `Error`.
class TakeWriter {
public:
    /// `first` is a block during which the scene played, and is not yet written. `latency` is the device's,
    /// out and in.
    TakeWriter(const std::string& title, const Scene& scene, const LoopDrill& drill,
               const CapturedBlock& first, int rate, Seconds latency);

    bool continues_with(const CapturedBlock& block) const noexcept;
    void write(const CapturedBlock& block, Seconds latency);

    /// What has been sung so far, in scene time.
    const std::vector<NoteFrame>& pitch_line() const noexcept { return pitch_line_; }

    /// Nothing if it was too short to be meant, and its file is then removed.
    std::optional<RecordedTake> finish();

private:
    RecordedTake take_;
    int rate_;
    std::uint64_t seeks_;
    std::size_t round_;
    Frames position_;                // in heard time, of the next sample
    std::vector<Seconds> latencies_; // with each block
    std::optional<GrowingWave> wave_;
    std::vector<float> recent_;
    std::vector<NoteFrame> pitch_line_;
};

} // namespace acousma
