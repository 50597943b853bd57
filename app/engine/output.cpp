#include "app/engine/output.hpp"

#include "app/engine/latency_growth.hpp"
#include "audio/devices/jack.hpp"
#include "audio/devices/pulse_routing.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {

using namespace std::chrono_literals;

class Output::Worker {
public:
    void connect(const Request& request) {
        const std::scoped_lock lock(mutex_);
        request_ = request;
        state_.condition = Condition::connecting;
        changed_.notify_all();
    }

    State state() const {
        const std::scoped_lock lock(mutex_);
        return state_;
    }

    /// False if the thread is stuck in the audio system.
    bool stop() {
        std::unique_lock lock(mutex_);
        stopping_ = true;
        changed_.notify_all();
        return changed_.wait_for(lock, 2s, [this] { return stopped_; });
    }

    void run() {
        std::unique_lock lock(mutex_);
        while (!stopping_) {
            const std::optional<Request> request = std::exchange(request_, std::nullopt);
            lock.unlock();
            if (request)
                open(*request);
            else if (stream_)
                watch();
            else if (player_)
                run_silently();
            lock.lock();
            changed_.wait_for(lock, stream_ || !player_ ? 100ms : 20ms,
                              [this] { return request_ || stopping_; });
        }
        lock.unlock();
        close();
        lock.lock();
        stopped_ = true;
        changed_.notify_all();
    }

private:
    /// `moved_to` is the sink that the server has put the last stream on.
    void open(const Request& request, const std::string& moved_to = "") {
        close();
        served_ = request;
        State opened{.condition = Condition::released, .devices = state().devices};
        try {
            if (!request.released) {
                system_ = std::make_unique<AudioSystem>();
                opened.devices = system_->devices();
                open_stream(request, moved_to.empty() ? request.device : moved_to, opened);
            }
        } catch (const std::exception& error) {
            stream_.reset();
            system_.reset(); // unwatched, it would not know to abandon a server that dies
            opened.condition = Condition::unavailable;
            opened.problem = error.what();
            opened.does_not_fit = dynamic_cast<const DoesNotFit*>(&error) != nullptr;
            player_ = std::make_shared<Player>(silent_rate, 2);
            silent_until_ = std::chrono::steady_clock::now();
        }
        opened.player = player_;
        const std::scoped_lock lock(mutex_);
        if (!request_) // else it is out of date already
            state_ = opened;
    }

    Stream::Side input_for(const Request& request, const Device& output) const {
        if (request.inputs > 0) {
            std::string name = request.input.value_or("");
            if (name.empty() && output.inputs >= request.inputs)
                name = output.name;
            else if (name.empty() && output.kind == HostKind::jack)
                name = own_jack_device;
            return {&system_->input(name, request.inputs), request.inputs};
        }
        if (!request.input)
            return {};
        const Device& input = system_->input(*request.input, request.for_take ? 1 : 2);
        return {&input, std::min<std::size_t>(2, input.inputs)};
    }

    void open_stream(const Request& request, const std::string& name, State& opened) {
        const bool own_ports =
            name.empty() && request.input.value_or("").empty() && request.inputs > 0 && system_->jack();
        const Device& device = system_->output(own_ports ? own_jack_device : name, request.channels);
        sink_ = device.id;
        output_ = {&device, request.channels};
        input_ = input_for(request, device);
        const bool has_input = input_.device != nullptr;
        const bool listens = has_input && !request.for_take && request.inputs == 0;
        if (has_input && !request.for_take && feeds_back(device, *input_.device))
            throw Error(
                fmt::format("\"{}\" hears all that is played to \"{}\", so playing it there would feed "
                            "back; play to another device, or send the other program to one",
                            input_.device->name, device.name));
        options_ = {.latency = request.latency.value_or(usual_latency(device, has_input)),
                    .roles = request.roles,
                    .may_move = system_->means_default(request.device) && !has_input,
                    .follows_drift = true};
        const bool fixed = device.kind == HostKind::jack;
        growth_ = fixed || request.latency ? std::nullopt : std::optional(LatencyGrowth());
        earlier_dropouts_ = 0;
        player_ = std::make_shared<Player>(device.rate, request.channels, listens, request.live_parts,
                                           DeviceInputs{listens ? 0 : input_.channels, request.inputs > 0});
        start_stream();
        opened.condition = Condition::running;
        opened.device = device.name;
        opened.on_jack = fixed;
        opened.latency = stream_->latency();
    }

    void start_stream() {
        if (player_->live() != nullptr && output_.device->kind != HostKind::jack)
            player_->live()->expect_bursts(*options_.latency * 0.5);
        stream_ = std::make_unique<Stream>(*system_, output_, input_, player_, options_);
        started_ = std::chrono::steady_clock::now();
    }

    /// Reopens the stream for the same player if it drops out too often. Tells whether it did.
    bool grow_latency() {
        const Seconds age{std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count()};
        const auto longer =
            growth_ ? growth_->observe(stream_->dropouts(), age, *options_.latency) : std::nullopt;
        if (!longer)
            return false;
        options_.latency = longer;
        growth_.emplace();
        earlier_dropouts_ += stream_->dropouts();
        stream_.reset();
        try {
            start_stream();
        } catch (const Error&) { // `watch` finds no stream, and reports the device as lost
        }
        return true;
    }

    /// Whether the server has moved the stream to a sink that it was not made for. The server would then
    /// resample and remix it.
    bool is_on_unlike_sink() {
        const std::string sink = stream_->sink();
        if (sink.empty() || sink == std::exchange(sink_, sink))
            return false;
        const std::vector<Device> devices = desktop_devices();
        const auto found = std::ranges::find(devices, sink, &Device::id);
        const Device& made_for = *output_.device;
        return found != devices.end() && (found->rate != made_for.rate || found->roles != made_for.roles ||
                                          std::ranges::count(system_->devices(), sink, &Device::id) == 0);
    }

    void watch() {
        if (stream_->alive() && is_on_unlike_sink())
            return open(Request(served_), std::string(sink_));
        const bool grew = stream_->alive() && grow_latency();
        const bool alive = stream_ && stream_->alive();
        {
            const std::scoped_lock lock(mutex_);
            if (alive) {
                state_.dropouts = earlier_dropouts_ + stream_->dropouts();
                state_.latency = stream_->latency();
                state_.grown = state_.grown || grew;
                const std::string sink = stream_->sink();
                const auto known = std::ranges::find(state_.devices, sink, &Device::id);
                if (!sink.empty())
                    state_.device = known != state_.devices.end() ? known->name : sink;
            } else if (!request_) {
                state_.condition = Condition::lost;
                state_.problem = fmt::format(
                    "the audio device \"{}\"{} has stopped", state_.device,
                    input_.device != nullptr && input_.device != output_.device ? " or its input" : "");
            }
        }
        if (!alive)
            close();
    }

    void run_silently() {
        constexpr auto block_time = 10ms;
        std::vector<float> discarded(2 * silent_rate / (1s / block_time));
        const auto now = std::chrono::steady_clock::now();
        for (silent_until_ = std::max(silent_until_, now - 200ms); silent_until_ < now;
             silent_until_ += block_time)
            player_->process({}, discarded);
    }

    void close() {
        if (stream_) { // let the sound fade
            player_->play(false);
            std::this_thread::sleep_for(50ms);
        }
        stream_.reset();
        system_.reset();
        player_.reset();
    }

    static constexpr int silent_rate = 48000;

    mutable std::mutex mutex_; // for the next five
    std::condition_variable changed_;
    std::optional<Request> request_;
    State state_;
    bool stopping_ = false;
    bool stopped_ = false;

    Request served_;
    std::string sink_; // that the stream was last seen on
    std::unique_ptr<AudioSystem> system_;
    std::shared_ptr<Player> player_;
    Stream::Side output_;
    Stream::Side input_;
    StreamOptions options_;
    std::unique_ptr<Stream> stream_;
    std::optional<LatencyGrowth> growth_; // unless the latency is fixed
    std::size_t earlier_dropouts_ = 0;    // of the streams that this one has replaced
    std::chrono::steady_clock::time_point started_;
    std::chrono::steady_clock::time_point silent_until_;
};

Seconds Output::State::delay() const {
    return player && player->live() != nullptr ? latency + player->live()->latency() : latency;
}

Output::Output() : worker_(std::make_shared<Worker>()), thread_([worker = worker_] { worker->run(); }) {}

Output::~Output() {
    if (worker_->stop())
        thread_.join();
    else
        thread_.detach();
}

void Output::connect(const Request& request) {
    worker_->connect(request);
}

Output::State Output::state() const {
    return worker_->state();
}

} // namespace acousma
