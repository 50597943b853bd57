#pragma once

#include "app/ui/shell/session_bus.hpp"
#include "audio/core/units.hpp"

#include <filesystem>
#include <functional>
#include <thread>
#include <vector>

namespace acousma {

/// The window as a media player on the desktop's bus (MPRIS 2.2), which is how media keys and panels reach
/// it. Its name there also tells a second start that a window is running.
class Mpris {
public:
    /// What the desktop is told.
    struct State {
        std::uint64_t track = 0; ///< 0 for none
        std::string title{};
        std::string artist{};
        std::string album{};
        std::string url{};
        std::string cover_url{};
        Seconds length{};
        bool playing = false;
        bool can_go_next = false;
        bool can_go_previous = false;
        bool shuffle = false;
        std::string loop = "None"; ///< or "Track" or "Playlist"
        double volume = 1;
        double rate = 1;

        friend bool operator==(const State&, const State&) = default;
    };

    /// What the desktop may ask for.
    struct Actions {
        std::function<void(bool)> play;
        std::function<void(int)> skip; ///< by 1 or -1 songs
        std::function<void(Seconds)> seek;
        std::function<void(const std::vector<std::filesystem::path>&)> open;
        std::function<void(bool)> set_shuffle;
        std::function<void(const std::string&)> set_loop;
        std::function<void(double)> set_volume;
        std::function<void(double)> set_rate;
        std::function<void()> raise;
        std::function<void()> quit;
    };

    /// Takes the player's name on the bus, or else one for a further instance. Throws `Error` if there is no
    /// bus.
    Mpris();
    Mpris(const Mpris&) = delete;
    Mpris& operator=(const Mpris&) = delete;

    /// Whether no other window has that name.
    bool is_first() const noexcept { return first_; }

    /// Has the first window open these and come to the front. False if it does not answer.
    bool hand_over(const std::vector<std::filesystem::path>& files);

    /// From now on `wake` is called, from another thread, whenever `update` has something to answer.
    void serve(Actions actions, const std::function<void()>& wake);

    /// Announces what has changed, and then answers requests. Tells whether one has changed anything.
    bool update(const State& state, Seconds position);

private:
    bool answer(sd_bus_message* call);
    bool perform(const std::string& method, sd_bus_message* call);
    void open_files(sd_bus_message* call, bool in_array) const;
    bool set_property(sd_bus_message* call);
    bool append_property(sd_bus_message* message, std::string_view name) const;
    void append_properties(sd_bus_message* message, std::string_view interface, bool changing_only) const;
    void append_metadata(sd_bus_message* message) const;
    void announce(const State& state, Seconds position);

    const SdBus& sd_ = SdBus::loaded();
    SessionBus bus_ = open_session_bus();
    bool first_;
    Actions actions_;
    State state_;
    Seconds position_;
    std::chrono::steady_clock::time_point updated_;
    bool acted_ = false;
    std::jthread watcher_;
};

} // namespace acousma
