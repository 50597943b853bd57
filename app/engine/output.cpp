#include "app/engine/output.hpp"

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
    void open(const Request& request) {
        close();
        State opened{.condition = Condition::released, .devices = state().devices};
        try {
            if (!request.released) {
                system_ = std::make_unique<AudioSystem>();
                opened.devices = system_->devices();
                open_stream(request, opened);
            }
        } catch (const std::exception& error) {
            system_.reset(); // unwatched, it would not know to abandon a server that dies
            opened.condition = Condition::unavailable;
            opened.problem = error.what();
            player_ = std::make_shared<Player>(silent_rate, 2);
            silent_until_ = std::chrono::steady_clock::now();
        }
        opened.player = player_;
        const std::scoped_lock lock(mutex_);
        if (!request_) // else it is out of date already
            state_ = opened;
    }

    void open_stream(const Request& request, State& opened) {
        const Device& device = system_->output(request.device, request.channels);
        Stream::Side input;
        if (request.input)
            input = {&system_->input(*request.input, 2), 2};
        player_ = std::make_shared<Player>(device.rate, request.channels, request.input.has_value());
        stream_ = std::make_unique<Stream>(*system_, Stream::Side{&device, request.channels}, input, player_);
        opened.condition = Condition::running;
        opened.device = device.name;
        opened.latency = stream_->latency();
    }

    void watch() {
        const bool alive = stream_->alive();
        {
            const std::scoped_lock lock(mutex_);
            state_.dropouts = stream_->dropouts();
            if (!alive && !request_) {
                state_.condition = Condition::lost;
                state_.problem = "the audio device \"" + state_.device + "\" has stopped";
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

    std::unique_ptr<AudioSystem> system_;
    std::shared_ptr<Player> player_;
    std::unique_ptr<Stream> stream_;
    std::chrono::steady_clock::time_point silent_until_;
};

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
