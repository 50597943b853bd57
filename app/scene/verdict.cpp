#include "app/scene/verdict.hpp"

#include "app/scene/outputs.hpp"
#include "spatial/head/head_model.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

std::string as_sentence(std::string text) {
    text.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(text.front())));
    return text + ".";
}

std::string level_finding(Decibels error) {
    return error < Decibels{0}
               ? fmt::format(
                     "is {:.1f} dB weak: check its amplifier's gain, its cable and what stands before it",
                     -error.value)
               : fmt::format("is {:.1f} dB too loud: turn its amplifier down", error.value);
}

std::string distance_finding(const Diagnosis& diagnosis) {
    const double metres = std::abs(diagnosis.too_far->value);
    const bool far = *diagnosis.too_far > Metres{0};
    return fmt::format(
        "is misplaced: it stands {:.1f} m too {}, at {:.1f} m (or is {:.1f} ms {}). Move it, or "
        "correct the layout",
        metres, far ? "far" : "near", diagnosis.distance.value, 1000 * metres / speed_of_sound,
        far ? "late" : "early");
}

std::string lateness_finding(Seconds late) {
    if (late < Seconds{0})
        return fmt::format(
            "is {:.0f} ms early, and too quiet to be that near: look for a delay that all the others have",
            -1000 * late.value);
    return late > Seconds{0.09} ? fmt::format("is {:.0f} ms late, as over Bluetooth. The delays allow for "
                                              "that; its distance is not measured",
                                              1000 * late.value)
                                : fmt::format("is {:.0f} ms late, and too loud to be that far away: look for "
                                              "a delay in its amplifier or processor",
                                              1000 * late.value);
}

void add_findings(const Diagnosis& diagnosis, std::vector<std::string>& findings) {
    const auto add = [&](const std::string& text) {
        findings.push_back(fmt::format("Loudspeaker {} {}.", diagnosis.channel, text));
    };
    if (!diagnosis.fault.empty())
        findings.push_back(as_sentence(diagnosis.fault));
    if (diagnosis.level_error)
        add(level_finding(*diagnosis.level_error));
    if (diagnosis.late)
        add(lateness_finding(*diagnosis.late));
    if (diagnosis.reversed)
        add("is reversed: swap the two wires of its cable");
    if (diagnosis.distortion)
        add(fmt::format(
            "is distorting, by {:.0f}%, which no correction mends: check its driver and amplifier",
            100 * *diagnosis.distortion));
    if (diagnosis.too_far)
        add(distance_finding(diagnosis));
    if (diagnosis.wrong_direction)
        add("was not heard where the layout has it: check the patch");
}

std::string headline_on(const CalibrationResult& result) {
    std::vector<std::size_t> fine;
    for (const Diagnosis& diagnosis : result.diagnoses)
        if (diagnosis.fine())
            fine.push_back(diagnosis.channel);
    const std::size_t count = result.diagnoses.size();
    if (result.inspection.in_doubt())
        return "This measurement cannot be trusted. Cure what the warnings name, and measure again.";
    if (fine.size() == count && count == 2)
        return "Both loudspeakers are fine.";
    if (fine.size() == count)
        return count == 1 ? "The loudspeaker was heard well, but there is no other to compare it with."
                          : fmt::format("All {} loudspeakers are fine.", count);
    if (fine.empty())
        return "No loudspeaker is fine.";
    return fmt::format("{} of {} loudspeakers {} fine: {}.", fine.size(), count,
                       fine.size() == 1 ? "is" : "are", outputs_text(fine));
}

std::vector<std::string> costs_of(const CalibrationResult& result) {
    constexpr Decibels worth_mending{1};
    const Headroom headroom = headroom_of(result.room(), result.diagnoses);
    std::vector<std::string> costs;
    if (headroom.lost < Decibels{0.05})
        costs.emplace_back("Matching the levels costs no headroom.");
    else
        costs.push_back(
            fmt::format("Matching the levels costs {:.1f} dB of headroom: the others are turned down to "
                        "loudspeaker {}.",
                        headroom.lost.value, headroom.quietest));
    if (headroom.lost - headroom.lost_if_mended > worth_mending)
        costs.back() +=
            fmt::format(" Mend the hall first, and it costs {:.1f} dB.", headroom.lost_if_mended.value);
    if (headroom.boost >= Decibels{0.05})
        costs.push_back(fmt::format("The equalisers' boosts need {:.1f} dB more.", headroom.boost.value));
    return costs;
}

std::string residual_finding(const Residual& left) {
    if (!left.heard.fault.empty())
        return "After correction, " + left.heard.fault + ".";
    std::vector<std::string> errors;
    if (abs(left.level) > Residual::level_tolerance)
        errors.push_back(fmt::format("{:.1f} dB {}", std::abs(left.level.value),
                                     left.level < Decibels{0} ? "weak" : "too loud"));
    if (abs(left.time) > Residual::time_tolerance)
        errors.push_back(fmt::format("{:.1f} ms {}", 1000 * std::abs(left.time.value),
                                     left.time < Seconds{0} ? "early" : "late"));
    if (left.reversed)
        errors.emplace_back("reversed");
    return fmt::format("Loudspeaker {} is still {}.", left.heard.channel, fmt::join(errors, " and "));
}

void add_warnings(std::span<const ChainNote> notes, const std::string& place,
                  std::vector<std::string>& warnings) {
    for (const ChainNote& note : notes)
        if (note.kind != ChainNote::Kind::remark)
            warnings.push_back(place + note.text);
}

/// No healthy hall is this uneven, so the chain is suspect even if it passed every test.
void warn_of_extremes(std::span<const Diagnosis> diagnoses, std::vector<std::string>& warnings) {
    constexpr Decibels extreme{15};
    for (const Diagnosis& diagnosis : diagnoses)
        if (diagnosis.level_error && *diagnosis.level_error < -extreme)
            warnings.push_back(
                fmt::format("Loudspeaker {} is {:.0f} dB weaker than the others, and all would be turned "
                            "down to it. Check its amplifier and cable, and measure again.",
                            diagnosis.channel, -diagnosis.level_error->value));
}

} // namespace

Verdict verdict_on(const Verification& verification) {
    Verdict verdict;
    add_warnings(verification.notes, "In the verifying take: ", verdict.warnings);
    Residual worst;
    for (const Residual& left : verification.speakers) {
        worst.level = std::max(worst.level, abs(left.level));
        worst.time = std::max(worst.time, abs(left.time));
        worst.from_target = std::max(worst.from_target, left.from_target);
        if (!left.aligned())
            verdict.verified.push_back(residual_finding(left));
    }
    const bool doubted = std::ranges::count(verification.notes, ChainNote::Kind::doubt, &ChainNote::kind) > 0;
    const char* outcome = verdict.verified.empty() ? "Verified" : "Not aligned";
    verdict.verified.insert(
        verdict.verified.begin(),
        fmt::format(
            "{}: measured through the corrections, levels are within {:.1f} dB and arrivals within {:.2f} ms "
            "of the median. Responses are within {:.1f} dB RMS of the target, from {:.0f} Hz to {:.0f} kHz.",
            doubted ? "In doubt" : outcome, worst.level.value, 1000 * worst.time.value,
            worst.from_target.value, verification.lowest_hz, verification.highest_hz / 1000));
    return verdict;
}

Verdict verdict_on(const CalibrationResult& result) {
    Verdict verdict{.headline = headline_on(result)};
    if (result.simulated)
        verdict.simulation =
            fmt::format("SIMULATED: no real hall was measured.{}{}{}",
                        result.planted.empty() ? "" : " Planted: ", fmt::join(result.planted, "; "),
                        result.planted.empty() ? "" : ".");
    add_warnings(result.inspection.notes, "", verdict.warnings);
    warn_of_extremes(result.diagnoses, verdict.warnings);
    for (const Diagnosis& diagnosis : result.diagnoses)
        add_findings(diagnosis, verdict.findings);
    if (result.room().faults().empty() && !result.inspection.in_doubt())
        verdict.costs = costs_of(result);
    if (result.verification) {
        Verdict left = verdict_on(*result.verification);
        std::ranges::move(left.warnings, std::back_inserter(verdict.warnings));
        verdict.verified = std::move(left.verified);
    } else if (result.verification_outdated) {
        verdict.verified = {"The corrections have changed since they were verified."};
    }
    return verdict;
}

std::string in_brief(const Diagnosis& diagnosis) {
    std::vector<const char*> words;
    for (const auto& [found, word] :
         {std::pair{!diagnosis.fault.empty(), "fault"},
          {diagnosis.in_doubt, "in doubt"},
          {diagnosis.level_error.has_value(), diagnosis.level_error < Decibels{0} ? "weak" : "loud"},
          {diagnosis.late.has_value(), diagnosis.late < Seconds{0} ? "early" : "late"},
          {diagnosis.reversed, "reversed"},
          {diagnosis.distortion.has_value(), "distorting"},
          {diagnosis.too_far || diagnosis.wrong_direction, "misplaced"}})
        if (found)
            words.push_back(word);
    return words.empty() ? "fine" : fmt::format("{}", fmt::join(words, ", "));
}

std::string signed_text(double value) {
    return std::abs(value) < 0.05 ? "0.0" : fmt::format("{:+.1f}", value);
}

} // namespace acousma
