#include "app/formats/calibration_file.hpp"

#include "app/formats/layout_formats.hpp"
#include "app/formats/microphone_file.hpp"
#include "app/formats/position_json.hpp"
#include "app/formats/stem_files.hpp"
#include "app/scene/room_remarks.hpp"
#include "app/scene/verdict.hpp"
#include "audio/core/error.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/output_set.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

constexpr std::size_t session_version = 2;

std::vector<JsonWriter> channels_json(const std::vector<std::size_t>& channels) {
    std::vector<JsonWriter> entries;
    for (const std::size_t channel : channels)
        entries.emplace_back().number("channel", static_cast<double>(channel));
    return entries;
}

std::size_t read_channel(JsonReader& json) {
    return json.required(json.whole_number("channel", 1, highest_channel), "channel");
}

std::vector<std::size_t> read_channels(JsonReader& json, const std::string& key) {
    std::vector<std::size_t> channels;
    for (JsonReader& entry : json.objects(key, most_speakers))
        channels.push_back(read_channel(entry));
    return channels;
}

JsonWriter named_curve_json(const MicrophoneCorrection& correction) {
    std::vector<JsonWriter> points;
    for (const MicrophoneCorrection::Point& point : correction.points)
        points.emplace_back().number("hz", point.hz).number("db", point.level.value);
    return JsonWriter().text("name", correction.name).objects("response", points);
}

MicrophoneCorrection read_named_curve(JsonReader& json) {
    const double largest_db = largest_microphone_level.value;
    MicrophoneCorrection correction{json.text("name").value_or("")};
    for (JsonReader& entry : json.objects("response", most_microphone_points)) {
        const double hz = entry.required(entry.number("hz", 0, highest_microphone_hz), "hz");
        if (hz <= (correction.points.empty() ? 0 : correction.points.back().hz))
            entry.fail("hz", "must be above the one before, and above 0");
        correction.points.push_back(
            {hz, {entry.required(entry.number("db", -largest_db, largest_db), "db")}});
    }
    return correction;
}

void write_room_options(JsonWriter& json, const RoomOptions& options) {
    json.flag("swap_ears", options.swap_ears)
        .objects("behind", channels_json(options.behind))
        .flag("into", options.into)
        .flag("equalise", options.equalise)
        .flag("own_ears", options.own_ears);
    if (const auto& known = options.known_distance)
        json.object("known_distance", JsonWriter()
                                          .number("channel", static_cast<double>(known->channel))
                                          .number("distance", known->distance.value));
    if (options.layout)
        json.object("layout", own_layout_json(*options.layout, true));
    if (!options.correction.points.empty())
        json.object("microphone", named_curve_json(options.correction));
}

RoomOptions read_room_options(JsonReader& json) {
    RoomOptions options;
    options.swap_ears = json.flag("swap_ears").value_or(false);
    options.behind = read_channels(json, "behind");
    options.into = json.flag("into").value_or(false);
    options.equalise = json.flag("equalise").value_or(false);
    options.own_ears = json.flag("own_ears").value_or(false);
    if (auto known = json.object("known_distance"))
        options.known_distance = {
            read_channel(*known),
            {known->required(known->number("distance", 0, furthest_distance.value), "distance")}};
    if (auto layout = json.object("layout"))
        options.layout = read_own_layout(*layout);
    if (const auto fault = options.layout.value_or(Layout()).fault(); fault && options.into)
        json.fail("layout", "cannot be measured into: " + *fault);
    if (auto microphone = json.object("microphone"))
        options.correction = read_named_curve(*microphone);
    return options;
}

JsonWriter results_json(const CalibrationResult& result) {
    const Room& room = result.room();
    std::vector<JsonWriter> speakers;
    for (const MeasuredSpeaker& measured : room.speakers) {
        const Diagnosis& diagnosis = result.diagnoses[speakers.size()];
        JsonWriter& json =
            speakers.emplace_back().number("channel", static_cast<double>(measured.heard.channel));
        if (!measured.heard.fault.empty()) {
            json.text("fault", measured.heard.fault);
            continue;
        }
        write_position(json, measured.speaker.position);
        json.number("gain_db", measured.speaker.gain.value)
            .number("delay_ms", 1000 * measured.speaker.delay.value)
            .flag("inverted", measured.speaker.inverted)
            .number("confidence", measured.confidence)
            .number("level_db", diagnosis.level.value)
            .text("verdict", in_brief(diagnosis));
        if (const auto time = measured.heard.arrival.reverberation)
            json.number("reverberation_time", time->value);
        const std::vector<float>& spectrum = measured.heard.arrival.spectrum_db;
        std::vector<JsonWriter> bands(spectrum.size());
        for (std::size_t band = 0; band < bands.size(); ++band)
            bands[band]
                .number("hz", std::round(Arrival::band_hz(band)))
                .number("db", std::round(10.0 * spectrum[band]) / 10);
        json.objects("response", bands);
    }
    Verdict verdict = verdict_on(result);
    std::ranges::move(warnings_on(room), std::back_inserter(verdict.warnings));
    std::vector<std::string> sentences{verdict.headline};
    for (const auto& more : {verdict.findings, verdict.costs, verdict.verified})
        sentences.insert(sentences.end(), more.begin(), more.end());
    return JsonWriter()
        .texts("verdict", sentences)
        .texts("warnings", verdict.warnings)
        .texts("remarks", remarks_on(result.inspection))
        .objects("speakers", speakers);
}

/// The sound files of a session that is being saved.
class TakeFolder {
public:
    explicit TakeFolder(const std::filesystem::path& session)
        : recordings(std::filesystem::absolute(session).parent_path() / (session.stem().string() + "-takes")),
          session_(session), listed_(takes_listed_in(session)) {}

    StemFiles recordings;

    JsonWriter entry_for(const SeatTake& take, const std::string& name) {
        const auto saved = std::ranges::find_if(listed_, [&](const auto& file) { return holds(file, take); });
        const std::filesystem::path file =
            saved != listed_.end() ? *saved : recordings.add(name, clip_in_memory(take.recording, take.rate));
        return JsonWriter()
            .text("file", path_from(session_, file))
            .number("microphones", static_cast<double>(take.microphones))
            .flag("turned", take.turned)
            .number("seat", static_cast<double>(take.seat + 1))
            .text("excitation", take.probe.excitation == Excitation::sweep ? "sweep" : "noise")
            .number("probe_version", static_cast<int>(take.version))
            .number("probe_rate", take.probe.rate)
            .objects("speakers", channels_json(take.channels));
    }

private:
    static bool holds(const std::filesystem::path& file, const Take& take) {
        try {
            const WholeSound sound = read_whole_sound(file);
            return sound.rate == take.rate && sound.samples.channels() == take.recording.channels() &&
                   std::ranges::equal(sound.samples.samples(), take.recording.samples());
        } catch (const Error&) {
            return false;
        }
    }

    std::filesystem::path session_;
    std::vector<std::filesystem::path> listed_;
};

std::string name_of_take(const SeatTake& take) {
    if (take.seat > 0)
        return fmt::format("Seat {}", take.seat + 1);
    return take.turned ? "Turned" : "Ahead";
}

SeatTake read_take(JsonReader& entry, const std::filesystem::path& session) {
    SeatTake take;
    take.channels = read_channels(entry, "speakers");
    if (take.channels.empty())
        entry.fail("speakers", "is missing");
    take.probe = {take.channels.size(),
                  static_cast<int>(entry.required(entry.whole_number("probe_rate", lowest_rate, highest_rate),
                                                  "probe_rate")),
                  static_cast<Excitation>(entry.choice("excitation", {"sweep", "noise"}).value_or(0))};
    take.version = static_cast<ProbeVersion>(entry.whole_number("probe_version", 1, 2).value_or(1));
    take.seat = entry.whole_number("seat", 1, most_seats).value_or(1) - 1;
    take.turned = entry.flag("turned").value_or(false);
    take.microphones = entry.whole_number("microphones", 1, 2).value_or(2);
    WholeSound sound = read_whole_sound(path_in(session, entry.required(entry.text("file"), "file")));
    take.rate = sound.rate;
    take.recording = std::move(sound.samples);
    return take;
}

std::optional<Layout> read_playable_layout(JsonReader& json, const std::string& key) {
    auto entry = json.object(key);
    if (!entry)
        return std::nullopt;
    Layout layout = read_own_layout(*entry);
    if (const auto fault = layout.fault())
        json.fail(key, "cannot be played: " + *fault);
    return layout;
}

} // namespace

void save_calibration(const CalibrationSession& session, const CalibrationResult* result,
                      const std::filesystem::path& file) {
    OutputSet outputs;
    PendingFile pending(file);
    TakeFolder folder(file);
    std::vector<JsonWriter> takes;
    for (const SeatTake& take : *session.takes)
        takes.push_back(folder.entry_for(take, name_of_take(take)));
    if (const auto& verifying = session.verifying)
        takes.push_back(folder.entry_for(verifying->take, "Verifying")
                            .object("through", own_layout_json(verifying->through, true)));
    JsonWriter json;
    json.number("version", session_version)
        .text("date", session.date)
        .text("output_device", session.output_device)
        .text("input_device", session.input_device)
        .objects("takes", takes);
    write_room_options(json, session.options);
    if (!session.target.points.empty())
        json.object("target", named_curve_json(session.target));
    if (session.simulated)
        json.object("simulated_hall", own_layout_json(*session.simulated, true));
    std::vector<JsonWriter> moved;
    for (const auto& [channel, position] : session.moved)
        write_position(moved.emplace_back().number("channel", static_cast<double>(channel)), position);
    if (!moved.empty())
        json.objects("moved", moved);
    if (result != nullptr)
        json.object("results", results_json(*result));
    folder.recordings.write({});
    pending.write(json.str());
    folder.recordings.commit();
    pending.commit();
    outputs.commit();
}

CalibrationSession load_calibration(const std::filesystem::path& file) {
    JsonReader json = JsonReader::open(file);
    json.check_version(session_version);
    CalibrationSession session{{},
                               read_room_options(json),
                               {},
                               json.text("date").value_or(""),
                               json.text("output_device").value_or(""),
                               json.text("input_device").value_or("")};
    for (JsonReader& entry : json.objects("moved", most_speakers))
        session.moved[read_channel(entry)] = read_position(entry, {});
    if (auto target = json.object("target"))
        session.target = read_named_curve(*target);
    session.simulated = read_playable_layout(json, "simulated_hall");
    std::vector<SeatTake> takes;
    for (JsonReader& entry : json.objects("takes", 256))
        if (const auto through = read_playable_layout(entry, "through"))
            session.verifying =
                std::make_shared<const VerifyingTake>(VerifyingTake{read_take(entry, file), *through});
        else
            takes.push_back(read_take(entry, file));
    if (std::ranges::all_of(takes, [](const SeatTake& take) { return take.turned || take.seat > 0; }))
        json.fail("takes", "needs one that was made facing ahead, at the first seat");
    session.takes = std::make_shared<const std::vector<SeatTake>>(std::move(takes));
    return session;
}

bool is_simulated_calibration(const std::filesystem::path& file) {
    try {
        return JsonReader::open(file).has("simulated_hall");
    } catch (const Error&) {
        return false;
    }
}

std::vector<std::filesystem::path> takes_listed_in(const std::filesystem::path& file) {
    return files_listed_in(file, "takes");
}

} // namespace acousma
