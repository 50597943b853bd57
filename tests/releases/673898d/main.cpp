// A program written against commit 673898d. It must go on building and running as it is: never edit it.
#include "headers.hpp"

#include <iostream>

bool bindings_are_the_fields();

namespace {

using namespace acousma;

constexpr int rate = 16000;

void require(bool holds, const char* what) {
    if (!holds)
        throw std::runtime_error(what);
}

/// Two seconds of a tone at 20 degrees to the left, and a higher one at 20 to the right.
Buffer two_tones() {
    Buffer sound(2, 2 * rate);
    for (const auto& [hz, azimuth] : {std::pair{440.0, 20.0}, std::pair{1230.0, -20.0}})
        for (std::size_t c = 0; c < 2; ++c) {
            const Tone tone{hz / rate, 0.2 * pan_gains({azimuth})[c], 0};
            add_by_resonators({&tone, 1}, sound[c]);
        }
    return sound;
}

/// Each struct that has grown since, with all the fields that it had.
void initialise_in_order() {
    const Speaker speaker{3, {{30}, {0}, {2}}, {-1}, {0.001}, true, false, SpeakerRole::left, "notes"};
    const Layout layout{"name", {speaker}, 90, "notes"};
    const Take take{{2, 48000, Excitation::sweep}, {1, 2}, true, 44100, Buffer()};
    const Heard heard{3, "fault", Arrival(), true, Metres{2}};
    const RoomOptions options{true, RoomOptions::KnownDistance{1, {2}}, {4}};
    const MeasuredSpeaker measured{speaker, 0.5, false, heard};
    const Room room{{measured}, DistanceBasis::typed, Degrees{90}, Seconds{0.4}};
    require(layout.crossover_hz == 90 && take.rate == 44100 && options.behind.front() == 4 &&
                room.faults() == "fault",
            "a field of calibration has moved");

    const Directions directions{Recording::binaural, {{10}}, 0.3};
    const Plan plan{nullptr, {{{10}, Part::bass}}};
    const TrackingOptions tracking{Tracker::hfc, 30, 5, 6};
    const Traits traits{nullptr, [] { return 0.5; }};
    require(directions.scatter == 0.3 && plan.entities[0].part == Part::bass && tracking.shortest == 6 &&
                traits.axis() == 0.5,
            "a field of analysis has moved");

    const Device device{1, "name", "JACK", 2, 8, 48000, false, true};
    const Decoder::Format read{48000, 2, 3, 100, 90, true, "comment"};
    const OpenedSound opened{nullptr, "notice", "comment"};
    const SoundFormat written{48000, 2, 100, std::nullopt, {}, "comment"};
    require(device.default_input && read.comment == "comment" && opened.comment == "comment" &&
                written.comment == "comment",
            "a field of audio has moved");

    const Aim aim{{{10}, {5}}, 0.5};
    const FilterShape shape{{48000, 768}, 256, 16};
    const Playback playback{layout, PanningLaw::transaural, true, nullptr};
    const VoiceSetup setup{2, {10}, Recording::panned, false, true};
    const VoiceControl control{{}, 0.5F, 0.1, true, false};
    require(aim.spread == 0.5 && shape.lead == 16 && playback.preview && setup.delays && !control.air,
            "a field of rendering has moved");
}

void plan_two_tones() {
    const Localisation found = locate(survey(*clip_in_memory(two_tones(), rate)), {Recording::panned, 2});
    for (const PlannedEntity& entity : plan_directions(Method::live, found, rate).entities)
        require(std::abs(std::abs(entity.azimuth.value) - 20) < 1 && entity.part == Part::rest,
                "a tone was misplaced");
}

void split_by_part_model() {
    const Buffer sound = two_tones();
    PartModel model(sound, rate);
    model.fit();
    Buffer left_over = sound;
    for (const Buffer& stem : model.stems())
        add_scaled(stem.samples(), -1, left_over.samples());
    require(energy(left_over.samples()) < 1e-6 * energy(sound.samples()), "the parts do not add up");
    const CellSpectrogram& cells = model.spectrogram();
    const Cues cues = stereo_cues(cells);
    const Plane smooth = blurred(cues.front(), Step{1, 1});
    require(smooth.rows() == cells.frames(), "a cue has the wrong size");
}

void code_and_decode() {
    RangeEncoder encoder;
    Odds odds;
    encoder.bit(true, odds);
    code_bits(encoder, 1234, 12);
    const std::string bytes = encoder.finish();
    RangeDecoder decoder(bytes);
    odds = {};
    require(decoder.bit(false, odds) && code_bits(decoder, 0, 12) == 1234,
            "the range coder changed a number");
}

/// A block of a constant signal through the filters for straight ahead.
Buffer faded(Bus::Fade fade) {
    const auto panner = make_headphone_panner(nullptr, rate);
    Bus bus(*panner);
    Routing routing = panner->blank_routing();
    panner->route({}, routing);
    bus.realise(routing.filters[0].response);
    bus.take_source(std::vector<float>(panner->shape().grid.fft_size, 1));
    bus.add_filtered(routing.filters[0], fade);
    Buffer out(2, panner->shape().block);
    bus.finish(out);
    return out;
}

void fade_on_a_bus() {
    const Buffer steady = faded(Bus::Fade::none);
    const Buffer in = faded(Bus::Fade::in);
    const Buffer out = faded(Bus::Fade::out);
    const float level = steady[0].front();
    require(level > 0.1F && std::abs(steady[0].back() - level) < 0.01F, "a steady filter fades");
    require(std::abs(in[0].front()) < 0.01F && std::abs(in[0].back() - level) < 0.01F,
            "a filter does not fade in");
    require(std::abs(out[0].front() - level) < 0.01F && std::abs(out[0].back()) < 0.01F,
            "a filter does not fade out");
}

} // namespace

int main() try {
    initialise_in_order();
    plan_two_tones();
    require(bindings_are_the_fields(), "a binding is not the field");
    split_by_part_model();
    code_and_decode();
    fade_on_a_bus();
} catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
}
