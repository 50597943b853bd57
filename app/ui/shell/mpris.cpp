#include "app/ui/shell/mpris.hpp"

#include "app/formats/file_uri.hpp"
#include "app/formats/text_file.hpp"
#include "app/scene/scene.hpp"

#include <fmt/format.h>

#include <utility>

#include <poll.h>
#include <unistd.h>

namespace acousma {
namespace {

constexpr const char* player_name = "org.mpris.MediaPlayer2.acousma";
constexpr const char* player_path = "/org/mpris/MediaPlayer2";
constexpr const char* root_interface = "org.mpris.MediaPlayer2";
constexpr const char* player_interface = "org.mpris.MediaPlayer2.Player";
constexpr const char* own_interface =
    "org.acousma.Window"; // with one method, OpenAll, that takes a list of URIs

constexpr auto root_properties =
    std::to_array<const char*>({"CanQuit", "CanRaise", "HasTrackList", "Identity", "DesktopEntry",
                                "SupportedUriSchemes", "SupportedMimeTypes"});
constexpr auto player_properties = std::to_array<const char*>(
    {"PlaybackStatus", "LoopStatus", "Rate", "Shuffle", "Metadata", "Volume", "Position", "MinimumRate",
     "MaximumRate", "CanGoNext", "CanGoPrevious", "CanPlay", "CanPause", "CanSeek", "CanControl"});

std::int64_t microseconds(Seconds time) {
    return std::llround(time.value * 1e6);
}

std::string track_path(std::uint64_t track) {
    return fmt::format("/org/acousma/track/{}", track);
}

template <class Value>
Value read_from(sd_bus_message* message, const char* type) {
    Value value{};
    if (bus_checked(SdBus::loaded().sd_bus_message_read(message, type, &value)) == 0)
        throw Error("an argument is missing");
    return value;
}

template <class Value>
Value read_variant(sd_bus_message* message, const char* type) {
    bus_checked(SdBus::loaded().sd_bus_message_enter_container(message, 'v', type));
    return read_from<Value>(message, type);
}

} // namespace

Mpris::Mpris() : first_(sd_.sd_bus_request_name(bus_.get(), player_name, 0) >= 0) {}

bool Mpris::hand_over(const std::vector<std::filesystem::path>& files) {
    constexpr std::uint64_t patience_us = 10'000'000; // it may itself be starting
    sd_bus_message* call = nullptr;
    bus_checked(sd_.sd_bus_message_new_method_call(bus_.get(), &call, player_name, player_path, own_interface,
                                                   "OpenAll"));
    const BusMessage owner(call, sd_.sd_bus_message_unref);
    sd_.sd_bus_message_open_container(call, 'a', "s");
    for (const std::filesystem::path& file : files)
        sd_.sd_bus_message_append(call, "s", uri_of(file).c_str());
    sd_.sd_bus_message_close_container(call);
    return sd_.sd_bus_call(bus_.get(), call, patience_us, nullptr, nullptr) >= 0;
}

void Mpris::serve(Actions actions, const std::function<void()>& wake) {
    actions_ = std::move(actions);
    if (!first_)
        sd_.sd_bus_request_name(bus_.get(), fmt::format("{}.instance{}", player_name, getpid()).c_str(), 0);
    const auto on_call = [](sd_bus_message* call, void* self, sd_bus_error*) {
        try {
            return static_cast<Mpris*>(self)->answer(call) ? 1 : 0;
        } catch (const std::exception&) {
            return -EINVAL;
        }
    };
    sd_.sd_bus_add_object(bus_.get(), nullptr, player_path, on_call, this);
    watcher_ = std::jthread([wake, descriptor = sd_.sd_bus_get_fd(bus_.get())](const std::stop_token& stop) {
        for (pollfd watched{descriptor, POLLIN, 0};
             !stop.stop_requested() && (watched.revents & ~POLLIN) == 0;)
            if (poll(&watched, 1, 100) > 0) {
                wake();
                std::this_thread::sleep_for(std::chrono::milliseconds(3));
            }
    });
}

bool Mpris::update(const State& state, Seconds position) {
    announce(state, position);
    acted_ = false;
    // After an action the state is out of date, so any further request waits for the next call.
    while (!acted_ && sd_.sd_bus_process(bus_.get(), nullptr) > 0) {
    }
    return acted_;
}

void Mpris::announce(const State& state, Seconds position) {
    const auto now = std::chrono::steady_clock::now();
    const Seconds elapsed{std::chrono::duration<double>(now - std::exchange(updated_, now)).count()};
    const Seconds expected =
        std::exchange(position_, position) + (state_.playing ? elapsed * state_.rate : Seconds());
    if (state.track == state_.track && abs(position - expected) > Seconds{0.5})
        sd_.sd_bus_emit_signal(bus_.get(), player_path, player_interface, "Seeked", "x",
                               microseconds(position));
    sd_bus_message* signal = nullptr;
    if (std::exchange(state_, state) == state ||
        sd_.sd_bus_message_new_signal(bus_.get(), &signal, player_path, "org.freedesktop.DBus.Properties",
                                      "PropertiesChanged") < 0)
        return;
    const BusMessage owner(signal, sd_.sd_bus_message_unref);
    sd_.sd_bus_message_append(signal, "s", player_interface);
    append_properties(signal, player_interface, true);
    sd_.sd_bus_message_append(signal, "as", 0);
    sd_.sd_bus_send(bus_.get(), signal, nullptr);
}

/// False for a request that it does not know, which sd-bus then refuses.
bool Mpris::answer(sd_bus_message* call) {
    const std::string method = sd_.sd_bus_message_get_member(call);
    sd_bus_message* reply = nullptr;
    bus_checked(sd_.sd_bus_message_new_method_return(call, &reply));
    const BusMessage owner(reply, sd_.sd_bus_message_unref);
    if (method == "GetAll") {
        append_properties(reply, read_from<const char*>(call, "s"), false);
    } else if (method == "Get") {
        sd_.sd_bus_message_skip(call, "s");
        if (!append_property(reply, read_from<const char*>(call, "s")))
            return false;
    } else if (!(acted_ = method == "Set" ? set_property(call) : perform(method, call))) {
        return false;
    }
    sd_.sd_bus_send(bus_.get(), reply, nullptr);
    return true;
}

/// An array comes from a second start of the program, whose user expects to see the window.
void Mpris::open_files(sd_bus_message* call, bool in_array) const {
    if (in_array)
        bus_checked(sd_.sd_bus_message_enter_container(call, 'a', "s"));
    std::vector<std::filesystem::path> files;
    for (const char* uri = nullptr; sd_.sd_bus_message_read(call, "s", &uri) > 0;)
        if (files.emplace_back(path_of_uri(uri)).empty())
            throw Error("only files can be opened");
    if (!files.empty())
        actions_.open(files);
    if (in_array)
        actions_.raise();
}

bool Mpris::perform(const std::string& method, sd_bus_message* call) {
    const auto read_time = [&] {
        return Seconds{static_cast<double>(read_from<std::int64_t>(call, "x")) / 1e6};
    };
    if (method == "Play" || method == "Pause" || method == "PlayPause") {
        actions_.play(method == "PlayPause" ? !state_.playing : method == "Play");
    } else if (method == "Stop") {
        actions_.play(false);
        actions_.seek({});
    } else if (method == "Next" || method == "Previous") {
        actions_.skip(method == "Next" ? 1 : -1);
    } else if (method == "Seek") {
        const Seconds to = std::max(position_ + read_time(), Seconds{0});
        to < state_.length ? actions_.seek(to) : actions_.skip(1);
    } else if (method == "SetPosition") {
        const bool same_track = read_from<const char*>(call, "o") == track_path(state_.track);
        if (const Seconds to = read_time(); same_track && to >= Seconds{0} && to <= state_.length)
            actions_.seek(to);
    } else if (method == "OpenUri" || method == "OpenAll") {
        open_files(call, method == "OpenAll");
    } else if (method == "Raise" || method == "Quit") {
        (method == "Raise" ? actions_.raise : actions_.quit)();
    } else {
        return false;
    }
    return true;
}

bool Mpris::set_property(sd_bus_message* call) {
    sd_.sd_bus_message_skip(call, "s");
    const std::string name = read_from<const char*>(call, "s");
    if (name == "Shuffle")
        actions_.set_shuffle(read_variant<int>(call, "b") != 0);
    else if (name == "LoopStatus")
        actions_.set_loop(read_variant<const char*>(call, "s"));
    else if (name != "Volume" && name != "Rate")
        return false;
    else if (const auto value = read_variant<double>(call, "d"); std::isfinite(value))
        (name == "Volume" ? actions_.set_volume : actions_.set_rate)(std::max(value, 0.0));
    return true;
}

/// As a variant. False if there is none of that name.
bool Mpris::append_property(sd_bus_message* message, std::string_view name) const {
    const auto append = [&](const char* type, auto... values) {
        return sd_.sd_bus_message_append(message, "v", type, values...) >= 0;
    };
    const bool has_track = state_.track != 0;
    for (const auto& [key, flag] : {std::pair{"CanQuit", true},
                                    {"CanRaise", true},
                                    {"CanControl", true},
                                    {"HasTrackList", false},
                                    {"CanPlay", has_track},
                                    {"CanPause", has_track},
                                    {"CanSeek", state_.length > Seconds{0}},
                                    {"CanGoNext", state_.can_go_next},
                                    {"CanGoPrevious", state_.can_go_previous},
                                    {"Shuffle", state_.shuffle}})
        if (name == key)
            return append("b", flag ? 1 : 0);
    for (const auto& [key, text] : {std::pair{"Identity", "Acousma"},
                                    {"DesktopEntry", "acousma"},
                                    {"LoopStatus", state_.loop.c_str()},
                                    {"PlaybackStatus", state_.playing ? "Playing"
                                                       : has_track    ? "Paused"
                                                                      : "Stopped"}})
        if (name == key)
            return append("s", text);
    for (const auto& [key, number] : {std::pair{"Volume", state_.volume},
                                      {"Rate", state_.rate},
                                      {"MinimumRate", 1 / greatest_stretch},
                                      {"MaximumRate", 1 / least_stretch}})
        if (name == key)
            return append("d", number);
    if (name == "Position")
        return append("x", microseconds(position_));
    if (name == "SupportedUriSchemes")
        return append("as", 1, "file");
    if (name == "SupportedMimeTypes")
        return append("as", 6, "audio/flac", "audio/mpeg", "audio/mp4", "audio/ogg", "audio/x-wav",
                      "audio/x-mpegurl");
    if (name == "Metadata")
        append_metadata(message);
    return name == "Metadata";
}

void Mpris::append_properties(sd_bus_message* message, std::string_view interface, bool changing_only) const {
    std::vector<const char*> names;
    if (interface == root_interface)
        names.assign(root_properties.begin(), root_properties.end());
    else if (interface == player_interface)
        names.assign(player_properties.begin(), player_properties.end());
    if (changing_only) // the position is never announced
        std::erase(names, std::string_view("Position"));
    sd_.sd_bus_message_open_container(message, 'a', "{sv}");
    for (const char* name : names) {
        sd_.sd_bus_message_open_container(message, 'e', "sv");
        sd_.sd_bus_message_append(message, "s", name);
        append_property(message, name);
        sd_.sd_bus_message_close_container(message);
    }
    sd_.sd_bus_message_close_container(message);
}

void Mpris::append_metadata(sd_bus_message* message) const {
    sd_.sd_bus_message_open_container(message, 'v', "a{sv}");
    sd_.sd_bus_message_open_container(message, 'a', "{sv}");
    if (state_.track != 0)
        sd_.sd_bus_message_append(message, "{sv}{sv}", "mpris:trackid", "o", track_path(state_.track).c_str(),
                                  "mpris:length", "x", microseconds(state_.length));
    // The bus drops a program that sends text which is not UTF-8.
    for (const auto& [key, text] : {std::pair{"xesam:title", state_.title},
                                    {"xesam:album", state_.album},
                                    {"xesam:url", state_.url},
                                    {"mpris:artUrl", state_.cover_url}})
        if (!text.empty())
            sd_.sd_bus_message_append(message, "{sv}", key, "s", utf8_or_windows_1252(text).c_str());
    if (!state_.artist.empty())
        sd_.sd_bus_message_append(message, "{sv}", "xesam:artist", "as", 1,
                                  utf8_or_windows_1252(state_.artist).c_str());
    sd_.sd_bus_message_close_container(message);
    sd_.sd_bus_message_close_container(message);
}

} // namespace acousma
