#include "app/formats/calibration_file.hpp"

#include "app/formats/position_json.hpp"
#include "app/formats/stem_files.hpp"
#include "audio/files/open_sound.hpp"

namespace acousma {
namespace {

constexpr std::size_t session_version = 1;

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

JsonWriter results_json(const Room& room) {
    std::vector<JsonWriter> speakers;
    for (const MeasuredSpeaker& measured : room.speakers) {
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
            .number("confidence", measured.confidence);
        const std::vector<float>& spectrum = measured.heard.arrival.spectrum_db;
        std::vector<JsonWriter> bands(spectrum.size());
        for (std::size_t band = 0; band < bands.size(); ++band)
            bands[band]
                .number("hz", std::round(Arrival::band_hz(band)))
                .number("db", std::round(10.0 * spectrum[band]) / 10);
        json.objects("response", bands);
    }
    return JsonWriter().texts("remarks", remarks_on(room)).objects("speakers", speakers);
}

} // namespace

void save_calibration(const CalibrationSession& session, const Room* room,
                      const std::filesystem::path& file) {
    PendingFile pending(file);
    StemFiles recordings(std::filesystem::absolute(file).parent_path() / (file.stem().string() + "-takes"));
    std::vector<JsonWriter> takes;
    for (const Take& take : *session.takes)
        takes.emplace_back()
            .text("file", path_from(file, recordings.add(take.turned ? "Turned" : "Ahead",
                                                         clip_in_memory(take.recording, take.rate))))
            .flag("turned", take.turned)
            .text("excitation", take.probe.excitation == Excitation::sweep ? "sweep" : "noise")
            .number("probe_rate", take.probe.rate)
            .objects("speakers", channels_json(take.channels));
    JsonWriter json;
    json.number("version", session_version)
        .text("date", session.date)
        .text("output_device", session.output_device)
        .text("input_device", session.input_device)
        .objects("takes", takes)
        .flag("swap_ears", session.options.swap_ears)
        .objects("behind", channels_json(session.options.behind));
    if (const auto& known = session.options.known_distance)
        json.object("known_distance", JsonWriter()
                                          .number("channel", static_cast<double>(known->channel))
                                          .number("distance", known->distance.value));
    std::vector<JsonWriter> moved;
    for (const auto& [channel, position] : session.moved)
        write_position(moved.emplace_back().number("channel", static_cast<double>(channel)), position);
    if (!moved.empty())
        json.objects("moved", moved);
    if (room != nullptr)
        json.object("results", results_json(*room));
    recordings.write({});
    pending.write(json.str());
    recordings.commit();
    pending.commit();
}

CalibrationSession load_calibration(const std::filesystem::path& file) {
    JsonReader json = JsonReader::open(file);
    json.check_version(session_version);
    CalibrationSession session{{},
                               {json.flag("swap_ears").value_or(false), {}, read_channels(json, "behind")},
                               {},
                               json.text("date").value_or(""),
                               json.text("output_device").value_or(""),
                               json.text("input_device").value_or("")};
    if (auto known = json.object("known_distance"))
        session.options.known_distance = {
            read_channel(*known),
            {known->required(known->number("distance", 0, furthest_distance.value), "distance")}};
    for (JsonReader& entry : json.objects("moved", most_speakers))
        session.moved[read_channel(entry)] = read_position(entry, {});
    std::vector<Take> takes;
    for (JsonReader& entry : json.objects("takes", 256)) {
        Take& take = takes.emplace_back();
        take.channels = read_channels(entry, "speakers");
        if (take.channels.empty())
            entry.fail("speakers", "is missing");
        take.probe = {take.channels.size(),
                      static_cast<int>(entry.required(
                          entry.whole_number("probe_rate", lowest_rate, highest_rate), "probe_rate")),
                      static_cast<Excitation>(entry.choice("excitation", {"sweep", "noise"}).value_or(0))};
        take.turned = entry.flag("turned").value_or(false);
        WholeSound sound = read_whole_sound(path_in(file, entry.required(entry.text("file"), "file")));
        take.rate = sound.rate;
        take.recording = std::move(sound.samples);
    }
    if (std::ranges::all_of(takes, &Take::turned))
        json.fail("takes", "needs one that was made facing ahead");
    session.takes = std::make_shared<const std::vector<Take>>(std::move(takes));
    return session;
}

std::vector<std::filesystem::path> takes_listed_in(const std::filesystem::path& file) {
    return files_listed_in(file, "takes");
}

} // namespace acousma
