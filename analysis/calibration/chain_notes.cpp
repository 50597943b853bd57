#include "analysis/calibration/chain_notes.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

using NoteKind = ChainNote::Kind;

/// The loudspeakers that show one symptom, and the most that any shows of it.
struct Symptom {
    std::vector<std::size_t> channels;
    double worst = 0;

    void add(std::size_t channel, double amount) {
        channels.push_back(channel);
        worst = std::max(worst, amount);
    }
    bool shared_by_most_of(std::size_t count) const {
        return channels.size() > 1 && 2 * channels.size() > count;
    }
};

struct Symptoms {
    Symptom compressed;
    Symptom expanded;
    Symptom woke_late;
    Symptom slipped;
    Symptom unchecked;
    Symptom distorted;

    void add(std::size_t channel, const BurstComparison& quiet) {
        if (quiet.excess)
            (*quiet.excess > Decibels{0} ? compressed : expanded).add(channel, std::abs(quiet.excess->value));
        if (quiet.start_lost)
            woke_late.add(channel, 0);
        if (quiet.slip)
            slipped.add(channel, 1000 * std::abs(quiet.slip->value));
        if (quiet.too_noisy)
            unchecked.add(channel, 0);
    }
};

constexpr const char* gain_control_cure =
    "Switch off its automatic gain, limiter and noise reduction, or use another recorder, and measure again.";

void note_levels(const Symptoms& found, std::size_t count, std::vector<ChainNote>& notes) {
    const double step_db = -ProbeSchedule::quiet_level.value;
    if (const Symptom& s = found.compressed; s.shared_by_most_of(count))
        notes.push_back(
            {NoteKind::doubt,
             fmt::format("The recorder compresses or has automatic gain: a step of {:.0f} dB in the probe "
                         "was recorded as {:.1f} dB, so the gains cannot be trusted. {} If it has none, "
                         "an amplifier is limiting: lower the level.",
                         step_db, step_db - s.worst, gain_control_cure)});
    else if (!s.channels.empty())
        notes.push_back(
            {NoteKind::doubt,
             fmt::format("A step of {:.0f} dB in the probe was recorded as {:.1f} dB from {}, so the gains "
                         "cannot be trusted. A limiter is compressing, there or in the recorder, or a "
                         "loudspeaker is overdriven. Lower the level, switch off any automatic gain, and "
                         "measure again.",
                         step_db, step_db - s.worst, loudspeakers_text(s.channels)),
             s.channels});
    if (const Symptom& s = found.expanded; !s.channels.empty())
        notes.push_back(
            {NoteKind::doubt,
             fmt::format("The quiet burst from {} was {}, so the gains cannot be trusted. Something wakes "
                         "slowly, or has a noise gate or automatic gain. Switch off standby in the "
                         "amplifier and noise reduction in the recorder, or raise the level, and measure "
                         "again.",
                         loudspeakers_text(s.channels),
                         s.worst > 15 ? "missing" : fmt::format("{:.1f} dB too weak", s.worst)),
             s.channels});
}

void note_repeat(const BurstComparison& repeat, std::vector<ChainNote>& notes) {
    if (repeat.excess)
        notes.push_back(
            {NoteKind::doubt,
             fmt::format("The first loudspeaker was {:.1f} dB {} at the end of the take than at its start, "
                         "so the gains cannot be trusted. Leave every volume control and the microphone "
                         "alone, switch off standby and automatic gain, and measure again.",
                         std::abs(repeat.excess->value),
                         *repeat.excess > Decibels{0} ? "louder" : "quieter")});
}

void note_timing(const ChainEvidence& evidence, Symptom slipped, std::vector<ChainNote>& notes) {
    if (evidence.repeat && evidence.repeat->slip)
        slipped.worst = std::max(slipped.worst, 1000 * std::abs(evidence.repeat->slip->value));
    if (slipped.worst > 0)
        notes.push_back(
            {NoteKind::doubt,
             fmt::format("The same burst arrived {:.1f} ms apart when it was played twice, so the delays "
                         "cannot be trusted. The microphone moved, samples were lost, or a wireless link "
                         "is unsteady. Keep still, use cables and a longer latency, and measure again.",
                         slipped.worst)});
}

} // namespace

std::vector<ChainNote> notes_on(const ChainEvidence& evidence) {
    constexpr Decibels clear_ducking{1.5}; // steady noise varies by a fifth of this
    Symptoms found;
    for (const ChainEvidence::OfSpeaker& speaker : evidence.speakers) {
        if (speaker.quiet)
            found.add(speaker.channel, *speaker.quiet);
        if (speaker.distortion > audible_distortion)
            found.distorted.add(speaker.channel, speaker.distortion);
    }
    const std::size_t count = evidence.speakers.size();
    std::vector<ChainNote> notes;
    note_levels(found, count - found.unchecked.channels.size(), notes);
    if (evidence.ducking > clear_ducking)
        notes.push_back(
            {NoteKind::doubt,
             fmt::format("The recorder seems to compress or to have automatic gain: the background noise "
                         "sinks by {:.0f} dB while a sweep plays, so the gains cannot be trusted. {}",
                         evidence.ducking.value, gain_control_cure)});
    if (evidence.repeat && notes.empty()) // or else it is one more sign of the same
        note_repeat(*evidence.repeat, notes);
    note_timing(evidence, found.slipped, notes);
    if (found.distorted.shared_by_most_of(count) && notes.empty())
        notes.push_back(
            {NoteKind::doubt,
             fmt::format("Most loudspeakers distort, by up to {:.0f}%. The microphone or an amplifier is "
                         "probably overloaded. Lower the level, and measure again.",
                         100 * found.distorted.worst)});
    else if (const auto& channels = found.distorted.channels;
             !channels.empty() && notes.empty() && !evidence.speakers.front().quiet)
        notes.push_back({NoteKind::doubt,
                         fmt::format("There is distortion from {}, and this probe has one level, so it "
                                     "cannot tell whether the gains suffer. "
                                     "Lower the level, and measure again with a new probe.",
                                     loudspeakers_text(channels)),
                         channels});
    if (const auto& channels = found.woke_late.channels; !channels.empty())
        notes.push_back(
            {NoteKind::remark,
             fmt::format("The first sound after a silence is lost from {}. The measurement is not "
                         "affected, but music will be: switch off its standby.",
                         loudspeakers_text(channels)),
             channels});
    if (const auto& channels = found.unchecked.channels; !channels.empty())
        notes.push_back(
            {NoteKind::remark,
             fmt::format("There is too much noise to test {} for compression.", loudspeakers_text(channels)),
             channels});
    return notes;
}

std::string loudspeakers_text(std::span<const std::size_t> channels) {
    if (channels.size() == 1)
        return fmt::format("loudspeaker {}", channels.front());
    return fmt::format("loudspeakers {} and {}", fmt::join(channels.first(channels.size() - 1), ", "),
                       channels.back());
}

} // namespace acousma
