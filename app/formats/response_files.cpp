#include "app/formats/response_files.hpp"

#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/output_set.hpp"
#include "audio/files/sound_writer.hpp"

#include <fmt/format.h>

namespace acousma {

std::size_t export_responses(const Room& room, const std::filesystem::path& folder) {
    std::vector<const SpeakerMeasurement*> all;
    Seconds from{INFINITY};
    float highest = 0;
    for (const MeasuredSpeaker& measured : room.speakers)
        if (const SpeakerMeasurement& heard = measured.heard; heard.fault.empty()) {
            all.push_back(&heard);
            from = std::min(from, heard.absolute ? Seconds{} : heard.arrival.time - Seconds{0.01});
            highest = std::max(highest, peak(heard.whole->samples.samples()));
        }
    if (all.empty())
        throw Error(folder, "no loudspeaker was heard well enough to have a response");
    const float gain = amplitude({-1}) / highest;

    const PendingFolder made(folder);
    OutputSet outputs;
    for (const SpeakerMeasurement* heard : all) {
        const ImpulseResponse& whole = *heard->whole;
        const Seconds end = whole.start + Seconds{static_cast<double>(whole.samples.frames()) / whole.rate};
        Buffer response = whole.excerpt(from, {1e-9}, end, {0.01});
        apply_ramp(gain, gain, response.samples());
        SoundWriter writer(folder / fmt::format("output-{:02}.wav", heard->channel),
                           SoundFormat{.rate = whole.nominal_rate,
                                       .channels = response.channels(),
                                       .frames = static_cast<Frames>(response.frames())});
        writer.write(response);
        writer.commit();
    }
    outputs.commit();
    return all.size();
}

} // namespace acousma
