#include "app/engine/input_meters.hpp"

#include "audio/devices/stream.hpp"

#include <thread>

namespace acousma {
namespace {

class Metering : public StreamClient {
public:
    Metering(std::vector<std::size_t> inputs, std::shared_ptr<InputPeaks> peaks)
        : inputs_(std::move(inputs)), count_(std::ranges::max(inputs_)), peaks_(std::move(peaks)) {}

    std::size_t inputs() const noexcept { return count_; }

    void process(std::span<const float> input, std::span<float> output) noexcept override {
        std::ranges::fill(output, 0.0F);
        for (std::size_t c = 0; c < inputs_.size(); ++c)
            for (std::size_t i = inputs_[c] - 1; i < input.size(); i += count_)
                (*peaks_)[c].note(std::abs(input[i]));
    }

private:
    std::vector<std::size_t> inputs_;
    std::size_t count_;
    std::shared_ptr<InputPeaks> peaks_;
};

} // namespace

void meter_inputs(Wiring wiring, const std::shared_ptr<InputPeaks>& peaks, const Progress& progress) {
    AudioSystem system;
    const Device& output = system.output(wiring.output_device, 1);
    const Device& input = input_device_for(system, output, wiring);
    const auto metering = std::make_shared<Metering>(wiring.inputs(), peaks);
    Stream stream(system, {&output, 1}, {&input, metering->inputs()}, metering, {.latency = wiring.latency});
    while (stream.alive()) {
        progress.report(0);
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    throw Error("the audio device \"" + input.name + "\" has stopped");
}

} // namespace acousma
