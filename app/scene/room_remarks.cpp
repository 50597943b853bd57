#include "app/scene/room_remarks.hpp"

#include "app/scene/outputs.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace acousma {
namespace {

void warn_of(const MeasuredSpeaker& measured, const Room& room, std::vector<std::string>& warnings) {
    const std::size_t channel = measured.heard.channel;
    if (measured.heard.sounds_like)
        warnings.push_back(
            fmt::format("Outputs {} and {} sound the same: check that they feed two loudspeakers.",
                        *measured.heard.sounds_like, channel));
    if (room.equalised_to_hz && measured.too_noisy_to_equalise())
        warnings.push_back(
            fmt::format("There is too much noise to equalise loudspeaker {}: raise the level.", channel));
}

std::vector<std::size_t> unmeasured_outputs(const Room& room) {
    std::vector<std::size_t> outputs = outputs_of(room.plan.value_or(Layout()));
    for (const MeasuredSpeaker& measured : room.speakers)
        std::erase(outputs, measured.heard.channel);
    return outputs;
}

std::string basis_remark(DistanceBasis basis) {
    switch (basis) {
    case DistanceBasis::typed:
        return "Distances are by time of flight, from the one that was typed in.";
    case DistanceBasis::loopback:
        return "Distances are absolute, by time of flight against the loopback.";
    case DistanceBasis::brightness:
        return "Distances are by brightness, which holds only for flat loudspeakers and microphones in a "
               "free field.";
    case DistanceBasis::planned:
        return "The layout keeps its angles and distances. Those given here are by time of flight, taking "
               "the median loudspeaker to stand where the layout has it.";
    default:
        return fmt::format(
            "Only the differences between distances are measured: the nearest is assumed to be {} m away.",
            Room::assumed_distance.value);
    }
}

} // namespace

std::vector<std::string> warnings_on(const Room& room) {
    std::vector<std::string> warnings;
    if (room.inverted_microphone && room.one_microphone)
        warnings.emplace_back(
            "The microphone has inverted polarity, unless the loudspeakers all have. The corrections "
            "are the same either way.");
    else if (room.inverted_microphone)
        warnings.push_back(fmt::format("The {} microphone has inverted polarity. That has been allowed for.",
                                       *room.inverted_microphone == 0 ? "left" : "right"));
    for (const MeasuredSpeaker& measured : room.speakers)
        if (measured.heard.fault.empty())
            warn_of(measured, room, warnings);
    if (const auto left_out = unmeasured_outputs(room); !left_out.empty())
        warnings.push_back(fmt::format("Not measured, and left as the layout had them: outputs {}.",
                                       outputs_text(left_out)));
    return warnings;
}

std::vector<std::string> remarks_on(const Inspection& inspection) {
    const Room& room = inspection.room;
    std::vector<std::string> remarks;
    for (const ChainNote& note : inspection.notes)
        if (note.kind == ChainNote::Kind::remark)
            remarks.push_back(note.text);
    if (room.turn)
        remarks.push_back(
            fmt::format("The head turned {:.0f} degrees, which settles front and back.", room.turn->value));
    if (std::ranges::any_of(room.speakers, &MeasuredSpeaker::ambiguous))
        remarks.emplace_back(
            "Front and back are ambiguous with one take: add a turned take, or flip those that are behind.");
    remarks.push_back(basis_remark(room.basis));
    if (room.equalised_to_hz && inspection.seats > 1)
        remarks.push_back(
            fmt::format("The equalisers are for the mean of {} seats. Levels and delays are for the first.",
                        inspection.seats));
    if (room.equalised_to_hz && !inspection.goal.target.points.empty())
        remarks.push_back(fmt::format("The target curve is \"{}\".", inspection.goal.target.name));
    if (room.equalised_to_hz && *room.equalised_to_hz <= 1000)
        remarks.emplace_back(
            "The equalisers stop at 1 kHz, because above it the ears' own colour would be undone. "
            "One measuring microphone gives the whole range.");
    if (std::ranges::any_of(room.speakers,
                            [](const MeasuredSpeaker& m) { return m.speaker.ears.has_value(); }))
        remarks.emplace_back(
            "The layout keeps the responses at these ears, for transaural panning and the preview.");
    remarks.push_back(room.reverberation
                          ? fmt::format("The reverberation time is {:.2f} s.", room.reverberation->value)
                          : "There is too little reverberation to measure its time.");
    return remarks;
}

} // namespace acousma
