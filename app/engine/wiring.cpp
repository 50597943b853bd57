#include "app/engine/wiring.hpp"

#include <algorithm>

namespace acousma {

std::vector<std::size_t> Wiring::inputs() const {
    std::vector<std::size_t> all = microphone ? std::vector{*microphone} : std::vector{ears[0], ears[1]};
    if (loopback)
        all.push_back(loopback->input);
    return all;
}

const Device& input_device_for(const AudioSystem& system, const Device& output, Wiring& wiring) {
    const auto with = [&](std::size_t count) -> const Device& {
        return wiring.input_device.empty() && output.inputs >= count
                   ? output
                   : system.input(wiring.input_device, count);
    };
    if (wiring.may_be_mono && !wiring.microphone && with(1).inputs == 1)
        wiring.microphone = 1;
    const std::size_t needed = std::ranges::max(wiring.inputs());
    const Device& input = with(needed);
    if (input.inputs < needed)
        throw Error("\"" + input.name + "\" is mono, and two channels are needed");
    return input;
}

} // namespace acousma
