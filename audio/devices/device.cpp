#include "audio/devices/device.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace acousma {
namespace {

/// The surround pair of 5.1 is "rear" on some systems and "side" on others.
SpeakerRole stand_in_for(SpeakerRole role) {
    using enum SpeakerRole;
    return role == back_left ? side_left : role == back_right ? side_right : unnamed;
}

} // namespace

std::vector<std::size_t> route_to(const Device& device, std::size_t count,
                                  std::span<const SpeakerRole> roles) {
    std::vector<std::size_t> route(count);
    std::iota(route.begin(), route.end(), 0);
    const auto unnamed_outputs = std::ranges::count(device.roles, SpeakerRole::unnamed);
    if (roles.size() != count || unnamed_outputs == std::ssize(device.roles) || device.outputs < count)
        return route;

    std::vector<SpeakerRole> outputs = device.roles;
    outputs.resize(device.outputs, SpeakerRole::unnamed);
    std::vector<bool> taken(outputs.size());
    std::vector<bool> placed(count);
    const auto place = [&](SpeakerRole (*sought)(SpeakerRole)) {
        for (std::size_t c = 0; c < count; ++c)
            for (std::size_t out = 0; out < outputs.size() && !placed[c]; ++out)
                if (!taken[out] && outputs[out] == sought(roles[c])) {
                    route[c] = out;
                    taken[out] = placed[c] = true;
                }
    };
    place([](SpeakerRole role) { return role; });
    place(stand_in_for);
    place([](SpeakerRole) { return SpeakerRole::unnamed; });
    if (const auto missing = std::ranges::count(placed, false); missing > 0)
        throw DoesNotFit(
            fmt::format("\"{}\" lacks {} of the layout's {} loudspeakers, and has others instead",
                        device.name, missing, count));
    return route;
}

} // namespace acousma
