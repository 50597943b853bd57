#include "app/engine/measurement.hpp"

#include "audio/core/error.hpp"
#include "audio/devices/stream.hpp"

#include <numeric>
#include <thread>

namespace acousma {
namespace {

/// The device callback of a take.
class Measurement : public StreamClient {
public:
    /// `outputs` are the device's own for the player's sounding channels.
    Measurement(ProbePlayer player, std::span<const std::size_t> outputs, const Wiring& wiring,
                Seconds buffered)
        : player_(std::move(player)), inputs_(wiring.inputs()) {
        for (std::size_t i = 0; i < outputs.size(); ++i)
            routes_.push_back({player_.sounding()[i], outputs[i]});
        if (wiring.loopback)
            routes_.push_back({player_.outputs().front(), wiring.loopback->output});
        outputs_ = std::ranges::max(routes_, {}, &Route::to).to;
        input_count_ = std::ranges::max(inputs_);
        const Seconds longest_wait = std::max(Seconds{0.5}, buffered * 2);
        recording_ =
            Buffer(inputs_.size(), player_.frames() + frames_in(longest_wait, player_.schedule().probe.rate));
    }

    std::size_t outputs() const noexcept { return outputs_; }
    std::size_t inputs() const noexcept { return input_count_; }
    double fraction_done() const noexcept {
        return static_cast<double>(done_) / static_cast<double>(recording_.frames());
    }
    const Buffer& recording() const noexcept { return recording_; }

    void process(std::span<const float> input, std::span<float> output) noexcept override {
        std::ranges::fill(output, 0.0F);
        const Frames first = done_;
        const Frames end = std::min<Frames>(first + static_cast<Frames>(output.size() / outputs_),
                                            static_cast<Frames>(recording_.frames()));
        for (Frames i = 0; i < end - first; ++i, ++played_) {
            if (block_ == nullptr || played_ == block_->frames()) {
                block_ = &player_.next();
                played_ = 0;
            }
            for (const Route& route : routes_)
                output[i * outputs_ + route.to - 1] = (*block_)[route.from - 1][played_];
        }
        for (std::size_t c = 0; c < inputs_.size() && !input.empty(); ++c)
            for (Frames i = first; i < end; ++i)
                recording_[c][i] = input[(i - first) * input_count_ + inputs_[c] - 1];
        done_ = end;
    }

private:
    struct Route {
        std::size_t from;
        std::size_t to;
    };

    ProbePlayer player_;
    const Buffer* block_ = nullptr;
    std::size_t played_ = 0; // frames of that block
    std::vector<std::size_t> inputs_;
    std::vector<Route> routes_;
    std::size_t outputs_ = 0;
    std::size_t input_count_ = 0;
    Buffer recording_;
    std::atomic<Frames> done_ = 0;
};

/// False if the device dropped out, which would put what follows at the wrong time.
bool run_to_end(Stream& stream, const Measurement& measurement, const Device& output,
                const Progress& progress) {
    while (measurement.fraction_done() < 1) {
        if (!stream.alive())
            throw Error("the audio device \"" + output.name + "\" stopped during the take");
        if (stream.dropouts() > 0 && output.kind != HostKind::jack) // JACK counts those of other programs too
            return false;
        progress.report(measurement.fraction_done());
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return true;
}

std::vector<std::size_t> device_outputs(const Device& device, std::vector<std::size_t> channels,
                                        std::span<const SpeakerRole> roles) {
    if (std::ranges::max(channels) > roles.size())
        return channels;
    const std::vector<std::size_t> route = route_to(device, roles.size(), roles);
    for (std::size_t& channel : channels)
        channel = route[channel - 1] + 1;
    return channels;
}

} // namespace

ProbePlayer ProbeRequest::player(int rate, Decibels peak) const {
    if (through)
        return {{{through->mains().size(), rate, excitation}}, *through, peak};
    return {{{channels.size(), rate, excitation}}, channels, peak};
}

SeatTake take_of(const ProbePlayer& player, std::size_t microphones) {
    const ProbeSchedule& schedule = player.schedule();
    return {{schedule.probe, player.outputs(), false, schedule.probe.rate, {}, microphones},
            schedule.version};
}

SeatTake record_take(Wiring& wiring, const ProbeRequest& probe, const Progress& progress) {
    if (!wiring.microphone && wiring.ears[0] == wiring.ears[1])
        throw Error("the two ears need two different inputs");
    AudioSystem system;
    const Device& output = system.output(wiring.output_device, 1);
    const ProbePlayer planned = probe.player(output.rate, wiring.level);
    const std::vector<std::size_t> outputs = device_outputs(output, planned.sounding(), wiring.roles);
    if (wiring.loopback && (std::ranges::count(outputs, wiring.loopback->output) > 0 ||
                            std::ranges::count(wiring.inputs(), wiring.loopback->input) > 1))
        throw Error("the loopback needs an output and an input of its own");
    const std::size_t needed =
        std::max(std::ranges::max(outputs), wiring.loopback ? wiring.loopback->output : 0);
    if (system.output(wiring.output_device, needed).outputs < needed)
        throw Error("\"" + output.name + "\" is mono, and two channels are needed");
    const Device& input = input_device_for(system, output, wiring);
    SeatTake take = take_of(planned, wiring.microphone ? 1 : 2);
    Seconds latency = wiring.latency.value_or(usual_latency(output, true));
    wiring.output_device = output.name;
    wiring.input_device = input.name;
    std::shared_ptr<Measurement> measurement;
    while (true) {
        measurement =
            std::make_shared<Measurement>(probe.player(output.rate, wiring.level), outputs, wiring, latency);
        Stream stream(system, {&output, measurement->outputs()}, {&input, measurement->inputs()}, measurement,
                      {.latency = latency});
        if (run_to_end(stream, *measurement, output, progress))
            break;
        latency = latency * 2;
        if (latency > longest_latency)
            throw Error("the audio device \"" + output.name + "\" keeps dropping out; close other programs");
    }
    take.recording = measurement->recording();
    return take;
}

std::vector<std::size_t> first_channels(std::size_t count) {
    std::vector<std::size_t> channels(count);
    std::iota(channels.begin(), channels.end(), 1);
    return channels;
}

} // namespace acousma
