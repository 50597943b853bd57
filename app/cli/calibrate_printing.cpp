#include "app/cli/calibrate_printing.hpp"

#include "app/cli/terminal.hpp"
#include "app/scene/room_remarks.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void print_sentences(const std::vector<std::string>& sentences) {
    for (const std::string& sentence : sentences)
        fmt::print("{}\n", printable(sentence));
}

void print_speakers(const CalibrationResult& result) {
    fmt::print("channel  azimuth  distance   gain dB  delay ms  polarity  confidence   decay  bands\n");
    for (std::size_t i = 0; i < result.diagnoses.size(); ++i) {
        const MeasuredSpeaker& measured = result.room().speakers[i];
        const Speaker& s = measured.speaker;
        const double gain_db = std::round(10 * s.gain.value) / 10 + 0.0; // never -0
        const auto decay = measured.heard.arrival.reverberation;
        fmt::print("{:7}  {:7.1f}  {:6.2f} m  {:8.1f}  {:8.2f}  {:>8}  {:9.0f}%  {:>6}  {:5}{}\n", s.channel,
                   s.position.azimuth.value, result.diagnoses[i].distance.value, gain_db,
                   1000 * s.delay.value, s.inverted ? "reversed" : "normal", 100 * measured.confidence,
                   decay ? fmt::format("{:.2f} s", decay->value) : "-", s.equaliser.size(),
                   s.subwoofer ? "  subwoofer" : "");
    }
}

} // namespace

void print_warnings(const Verdict& verdict) {
    flush_standard_output(); // so that both streams keep their order in one file
    for (const std::string& warning : verdict.warnings)
        warn(warning);
}

void print_result(const CalibrationResult& result) {
    const Verdict verdict = verdict_on(result);
    print_speakers(result);
    print_sentences(warnings_on(result.room()));
    print_sentences(remarks_on(result.inspection));
    print_warnings(verdict);
    fmt::print("\n{}{}Verdict: {}\n", verdict.simulation, result.simulated ? "\n" : "", verdict.headline);
    for (const auto& sentences : {verdict.findings, verdict.costs, verdict.verified})
        print_sentences(sentences);
}

void print_verification(const Verification& verification, bool simulated) {
    const Verdict verdict = verdict_on(verification);
    fmt::print("channel  level dB  arrival ms  polarity  from target dB\n");
    for (const Residual& left : verification.speakers)
        if (left.heard.fault.empty())
            fmt::print("{:7}  {:>8}  {:10.2f}  {:>8}  {:14.1f}\n", left.heard.channel,
                       signed_text(left.level.value), std::round(1e5 * left.time.value) / 100 + 0.0,
                       left.reversed ? "reversed" : "normal", left.from_target.value);
    print_warnings(verdict);
    fmt::print("\n{}", simulated ? "SIMULATED: no real hall was measured.\n" : "");
    print_sentences(verdict.verified);
}

} // namespace acousma
