#pragma once

#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"
#include "audio/partials/partials.hpp"

namespace acousma {

/// A stretch of one source, or a file, as partials and noise to look at, listen to and edit.
class PartialsStudy {
public:
    static constexpr Seconds longest{30};
    static constexpr Seconds nudge{0.02}; ///< one step of `shift`

    enum Listening { to_partials, to_noise, to_both };

    /// Slow: make it in a job. The stretch begins at `start`, or earlier if the source ends too soon.
    PartialsStudy(const Source& source, Seconds start, const Progress& progress);

    /// Of an SDIF or a SPEAR file. Slow too. Throws `Error`.
    explicit PartialsStudy(const std::filesystem::path& file);

    const std::string& name() const noexcept { return source_.name; }
    Seconds start() const noexcept { return start_; }
    const Buffer& sound() const noexcept { return sound_; }
    const Partials& partials() const noexcept { return *versions_[now_]; }

    /// One flag for each partial. With none set, all count as chosen, but none is edited.
    std::vector<bool> selected;
    Listening listening = to_partials;

    Partials chosen() const;

    // Edits of those that are selected.
    void remove();
    void shift(Seconds change);
    void transpose(double semitones);
    /// Scales them by a straight line from the start of the earliest to the end of the latest.
    void fade(double first_gain, double last_gain);

    bool can_undo() const noexcept { return now_ > 0; }
    bool can_redo() const noexcept { return now_ + 1 < versions_.size(); }
    void undo() { go_to(now_ - (can_undo() ? 1 : 0)); }
    void redo() { go_to(now_ + (can_redo() ? 1 : 0)); }

    /// What `listening` and `selected` ask for. Slow too.
    SharedClip audition() const;

    /// The source, with what the edits have changed added where its sound lies; for a file, a new one. Slow
    /// too.
    Source edited_source() const;

private:
    void edit(const std::function<void(Partial&)>& change);
    void go_to(std::size_t version);
    Buffer sound_of(const Partials& some) const;

    Source source_; // it has no sound if the study is of a file
    Seconds start_;
    Buffer sound_;
    std::vector<std::shared_ptr<const Partials>> versions_;
    std::size_t now_ = 0;
};

} // namespace acousma
