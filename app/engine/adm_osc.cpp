#include "app/engine/adm_osc.hpp"

#include "app/scene/scene_operations.hpp"

#include <fmt/format.h>
#include <lo/lo.h>

#include <array>

#include <charconv>

namespace acousma {
namespace {

/// With this, a sender that knows nothing of metres puts a source on its rim at unit gain.
constexpr Metres default_range{1};

enum class Field { azimuth, elevation, distance, x, y, z, gain, mute, width, range };

struct Parameter {
    const char* name;
    std::size_t count;
    std::array<Field, 3> fields;
};

constexpr auto parameters = std::to_array<Parameter>({
    {"azim", 1, {Field::azimuth}},
    {"elev", 1, {Field::elevation}},
    {"dist", 1, {Field::distance}},
    {"aed", 3, {Field::azimuth, Field::elevation, Field::distance}},
    {"x", 1, {Field::x}},
    {"y", 1, {Field::y}},
    {"z", 1, {Field::z}},
    {"xy", 2, {Field::x, Field::y}},
    {"xyz", 3, {Field::x, Field::y, Field::z}},
    {"gain", 1, {Field::gain}},
    {"mute", 1, {Field::mute}},
    {"w", 1, {Field::width}},
    {"dmax", 1, {Field::range}},
});

/// In ADM's terms x is right and y is ahead.
double get(Field field, const Source& source, Metres range) {
    const Vector3 point = source.mix.position.point() * (1 / range.value);
    switch (field) {
    case Field::azimuth:
        return wrapped(source.mix.position.azimuth).value;
    case Field::elevation:
        return source.mix.position.elevation.value;
    case Field::distance:
        return source.mix.position.distance / range;
    case Field::x:
        return -point.y;
    case Field::y:
        return point.x;
    case Field::z:
        return point.z;
    case Field::gain:
        return amplitude(source.mix.gain);
    case Field::mute:
        return source.mix.mute ? 1 : 0;
    case Field::width:
        return source.mix.spread;
    case Field::range:
        break;
    }
    return range.value;
}

void set(Field field, double value, Source& source, Metres& range) {
    Position& position = source.mix.position;
    const auto move_along = [&](double Vector3::*axis, double sign) {
        Vector3 point = position.point();
        point.*axis = sign * std::clamp(value, -1.0, 1.0) * range.value;
        position = Position::of(point);
    };
    switch (field) {
    case Field::azimuth:
        position.azimuth = {std::clamp(value, -180.0, 180.0)};
        break;
    case Field::elevation:
        position.elevation = {std::clamp(value, -90.0, 90.0)};
        break;
    case Field::distance:
        position.distance = range * std::clamp(value, 0.0, 1.0);
        break;
    case Field::x:
        move_along(&Vector3::y, -1);
        break;
    case Field::y:
        move_along(&Vector3::x, 1);
        break;
    case Field::z:
        move_along(&Vector3::z, 1);
        break;
    case Field::gain:
        source.mix.gain = std::min(decibels(value), highest_gain);
        break;
    case Field::mute:
        source.mix.mute = value >= 0.5;
        break;
    case Field::width:
        source.mix.spread = std::clamp(value, 0.0, 1.0);
        break;
    case Field::range:
        range = std::clamp(Metres{value}, Metres{0.01}, furthest_distance * 0.5);
        break;
    }
    if (field <= Field::z) // whoever moves a source takes it off its path
        source.automation.leave_path();
}

/// The sources that an address may mean, from the first to one past the last. A plain number spares the
/// search.
std::pair<std::size_t, std::size_t> candidates_for(std::string_view address, std::size_t sources) {
    constexpr std::string_view prefix = "/adm/obj/";
    if (address.find_first_of("*?[{") != std::string_view::npos)
        return {0, sources};
    std::size_t number = 0;
    if (address.starts_with(prefix))
        std::from_chars(address.data() + prefix.size(), address.data() + address.size(), number);
    return number >= 1 && number <= sources ? std::pair(number - 1, number) : std::pair(sources, sources);
}

bool matches(const std::string& address, const std::string& pattern) {
    return lo_pattern_match(address.c_str(), pattern.c_str()) != 0;
}

/// Matching backtracks, so a pattern of many stars could stall the window.
bool is_sensible(const OscMessage& message) {
    return message.address.size() < 200 && std::ranges::count(message.address, '*') <= 4 &&
           std::ranges::all_of(message.values, [](double value) { return std::isfinite(value); });
}

} // namespace

std::vector<OscMessage> AdmOsc::handle(const OscMessage& message, Scene& scene) {
    std::vector<OscMessage> answers;
    if (!is_sensible(message))
        return answers;
    if (const std::string address = "/adm/lis/ypr"; matches(address, message.address)) {
        if (message.values.empty())
            answers.push_back({address, {scene.yaw.value, scene.tilt.pitch.value, scene.tilt.roll.value}});
        else if (message.values.size() == 3)
            turn_head(scene, {message.values[0]}, {{message.values[1]}, {message.values[2]}});
    }
    const auto [first, end] = candidates_for(message.address, scene.sources.size());
    for (std::size_t s = first; s < end; ++s) {
        Source& source = scene.sources[s];
        Metres& range = ranges_.try_emplace(source.id, default_range).first->second;
        for (const Parameter& parameter : parameters) {
            const std::string address = fmt::format("/adm/obj/{}/{}", s + 1, parameter.name);
            if (!matches(address, message.address))
                continue;
            if (message.values.empty())
                answers.push_back({address, {}});
            for (std::size_t i = 0; i < parameter.count; ++i)
                if (message.values.empty())
                    answers.back().values.push_back(get(parameter.fields[i], source, range));
                else if (message.values.size() == parameter.count)
                    set(parameter.fields[i], message.values[i], source, range);
        }
    }
    return answers;
}

} // namespace acousma
