// A program written against commit ba2abd8. It must go on building and running as it is: never edit it.
#include "headers.hpp"

#include <iostream>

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

void locate_and_plan() {
    const SharedClip clip = clip_in_memory(two_tones(), rate);
    const Survey evidence = survey(*clip);
    const std::vector<Observation> votes = draw_votes(evidence);
    const Technique technique = technique_of(evidence, votes, std::nullopt);
    require(technique.recording == Recording::panned, "the tones were not taken for panned");
    Ballot ballot(evidence, votes, technique.fault);
    const Ballot::Point point = ballot.points().front();
    const Ballot::Scores scores = ballot.scores([&](std::size_t) { return point; });
    require(std::abs(point.leaning) > 0.5F && ballot.accept(scores) > 0.1, "a tone explains no votes");
    require(PairSources(ballot, 2).best(2).size() == 2, "a pair has the wrong count");

    const Localisation found = locate(evidence, {Recording::panned, 2});
    const Hearing hearing = hear(*clip, found, *shipped_song_model(), Attention::glance);
    const Hearing::Direction& left = hearing.directions.front();
    require(std::abs(left.share() - 0.5) < 0.1 && cost_of_whole(left) >= left.crowding,
            "a tone has the wrong share");
    const auto [separator, entities, of_rest] = plan_directions(Method::live, found, rate, hearing);
    require(std::abs(entities.front().azimuth.value - 20) < 1, "a tone was misplaced");
    const PlannedEntity entity{{10}, Part::lead, {5}, true, {{0.001}, {3}, false}};
    require(entity.remainder && entity.cues.level.value == 3, "a field of an entity has moved");

    Table<PartsOfBin> parts(1, 1);
    parts[0][0] = {{1, 1, 1, 1}, {0, 0, 0, 1}};
    correct_for_lean(parts);
    const auto& mid = parts[0][0].mid;
    require(std::abs(mid[0] + mid[1] + mid[2] + mid[3] - 4.0F) < 0.01F, "the parts lost their sum");
}

void take_slopes() {
    Lanes one;
    one.fill(1);
    const StereoBand mix{one, {}, one, {}};
    const CovarianceBand spatial{one, one, {}, {}};
    const BandModel model{{&spatial, 1}, {&one, 1}};
    Lanes up;
    Lanes down;
    likelihood_slopes(mix, model, one, {&up, 1}, {&down, 1});
    require(std::abs(up[0] - 2) < 0.01F && std::abs(down[0] - 2) < 0.01F,
            "the likelihood has the wrong slope");
    divergence_slopes({&one, 1}, {&one, 1}, {&up, 1}, {&down, 1});
    require(std::abs(up[0] - 1) < 0.01F, "the divergence has the wrong slope");
    CovarianceBand spatial_up{};
    CovarianceBand spatial_down{};
    add_spatial_slopes(mix, model, {&spatial_up, 1}, {&spatial_down, 1});
    require(std::abs(spatial_up.left[0] - 1) < 0.01F, "a covariance has the wrong slope");
}

void measure_a_loudspeaker() {
    const Probe probe{1, rate, Excitation::sweep};
    const Take take{probe, {7}, false, rate, probe.signal({-12}), 1};
    const std::vector<Heard> all = listen_to(take, Listening{false, true, {}, {}});
    require(all.front().channel == 7 && all.front().fault.empty(), "a wire was not measured");
    const WholeResponse& whole = *all.front().whole;
    const ResponseCurve curve = smoothed_response(whole, all.front().arrival.time);
    require(!unfillable_points(curve, curve[100])[100], "a wire has a null");

    Buffer ears(2, take.recording.frames());
    for (std::size_t c = 0; c < 2; ++c)
        add_scaled(take.recording[0], 1, ears[c]);
    require(listen_to({probe, {7}, false, rate, ears, 2}, false).size() == 1,
            "two ears heard no loudspeaker");
    const Responses responses = responses_in(ears, rate, probe);
    require(whole_responses(ears, 2, probe, responses, {}).size() == 1, "a response is missing");
    const Likeness alike = likeness(responses.bursts.front(), responses.bursts.back());
    require(alike.correlation > 0.99, "two bursts differ");
}

void hide_a_packet() {
    const Buffer sound = two_tones();
    const std::size_t frame = informed_frame(rate);
    Buffer mix(2, 6 * frame);
    copy_frames(sound, 0, mix, 0, mix.frames());
    const std::vector<HidingPlace> places = hiding_places(mix, frame, frame, rate, HidingPlace::deepest);
    Buffer samples(2, 4 * frame);
    copy_frames(mix, frame, samples, 0, samples.frames());
    require(carrier_room(samples.frames(), frame, places) > 100, "there is no room for a packet");
    embed(samples, frame, places, "payload");
    const std::vector<Carried> found = find_packets(samples, rate);
    require(found.size() == 1 && found.front().payload.starts_with("payload"), "a packet was lost");
    const Mark mark = read_mark(*clip_in_memory(sound, rate));
    require(mark.separator == nullptr, "plain tones have a mark");
}

void follow_partials() {
    const HeardFrame frame{{HeardPeak{200, 1, 0}, HeardPeak{400, 0.5, 0}, HeardPeak{600, 0.3, 0}}, 0};
    const Duet duet = follow_duet(std::vector(20, frame));
    require(std::abs(duet.hz[10][0] - 200) < harmonic_leeway(200, 200), "a pitch was missed");
    const HeardPartial partial{0, std::vector(20, frame.peaks[1])};
    require(share_of_first_voice(partial, duet) > 0.5, "a harmonic went to the other voice");

    const std::unique_ptr<PlacePredictor> predictor = joint_predictor();
    predictor->observe(Place{440, 0.1});
    require(std::abs(predictor->next().hz - 440) < 1, "a steady partial moves");
    Roughness roughness(Peak{440, 0.1, 0});
    roughness.take(440, 0.1);
    std::array<double, 1> future{};
    continue_course(std::vector<double>(longest_course, 440), 2, future);
    require(std::abs(future[0] - 440) < 1, "a steady course moves");
    const CourseModel model = model_within(std::vector(10, Tolerance{440, 438, 442}));
    require(std::abs(model.values(10)[5] - 440) <= 2, "a model leaves its limits");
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

} // namespace

int main() try {
    locate_and_plan();
    take_slopes();
    measure_a_loudspeaker();
    hide_a_packet();
    follow_partials();
    split_by_part_model();
    code_and_decode();
} catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
}
