#include "app/engine/adm_osc.hpp"

#include "app/scene/faders.hpp"
#include "app/scene/scene_operations.hpp"
#include "app/scene/source_operations.hpp"

#include <fmt/format.h>
#include <lo/lo.h>

#include <array>
#include <charconv>

namespace acousma {
namespace {

enum class Field { azimuth, elevation, distance, x, y, z, range, reference, gain, mute, width };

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
    {"dMax", 1, {Field::range}},
    {"dref", 1, {Field::reference}},
    {"dRef", 1, {Field::reference}},
});

/// One source as a sender sees it. In ADM's terms x is right and y is ahead.
class AdmObject {
public:
    AdmObject(Source& source, AdmOsc::Scale& scale, const OscContext& context)
        : source_(&source), scale_(&scale), context_(context) {}

    double get(Field field) const {
        const Position position = source_->position_at(context_.playhead);
        const Vector3 point = position.point();
        switch (field) {
        case Field::azimuth:
            return wrapped(position.azimuth).value;
        case Field::elevation:
            return position.elevation.value;
        case Field::distance:
            return normalised(position.distance.value);
        case Field::x:
            return normalised(-point.y);
        case Field::y:
            return normalised(point.x);
        case Field::z:
            return normalised(point.z);
        case Field::range:
            return range().value;
        case Field::reference:
            return scale_->reference;
        case Field::gain:
            return amplitude(source_->mix.gain);
        case Field::mute:
            return source_->mix.mute ? 1 : 0;
        case Field::width:
            break;
        }
        return source_->spread_at(context_.playhead);
    }

    void set(Field field, double value) {
        if (field <= Field::z) // whoever moves a source takes it off its path
            source_->leave_path(context_.playhead);
        Position& position = source_->mix.position;
        switch (field) {
        case Field::azimuth:
            position.azimuth = {std::clamp(value, -180.0, 180.0)};
            break;
        case Field::elevation:
            position.elevation = {std::clamp(value, -90.0, 90.0)};
            break;
        case Field::distance:
            position.distance = range() * std::clamp(value, 0.0, 1.0);
            break;
        case Field::x:
            move_along(&Vector3::y, -value);
            break;
        case Field::y:
            move_along(&Vector3::x, value);
            break;
        case Field::z:
            move_along(&Vector3::z, value);
            break;
        case Field::range:
            set_range(std::clamp(Metres{value}, Metres{0.01}, furthest_distance * 0.5));
            break;
        case Field::reference:
            scale_->reference = std::clamp(value, 0.0, 1.0);
            break;
        case Field::gain:
            source_->mix.gain = std::min(decibels(value), highest_gain);
            break;
        case Field::mute:
            source_->mix.mute = value >= 0.5;
            break;
        case Field::width:
            set_fader(*source_, control_of(Automated::spread).key, std::clamp(value, 0.0, 1.0),
                      context_.playhead);
            break;
        }
        if (field >= Field::distance && field <= Field::reference && !context_.distance_in_metres)
            source_->mix.reference =
                std::max(range() * (scale_->reference < 1 ? scale_->reference : cube_corner), Metres{0.01});
    }

private:
    Metres range() const {
        return scale_->range.value_or(context_.distance_in_metres ? Metres{1} : context_.rim);
    }

    double normalised(double metres) const {
        const double share = metres / range().value;
        return context_.distance_in_metres ? share : std::clamp(share, -1.0, 1.0);
    }

    void move_along(double Vector3::*axis, double value) {
        Vector3 point = source_->mix.position.point();
        point.*axis = std::clamp(value, -1.0, 1.0) * range().value;
        source_->mix.position = Position::of(point);
    }

    /// The object keeps its distance from 0 to 1.
    void set_range(Metres wanted) {
        if (Position& position = source_->mix.position; !context_.distance_in_metres)
            position.distance = wanted * std::min(position.distance / range(), cube_corner);
        scale_->range = wanted;
    }

    Source* source_;
    AdmOsc::Scale* scale_;
    OscContext context_;
};

constexpr std::string_view object_prefix = "/adm/obj/";

bool has_wildcards(std::string_view address) {
    return address.find_first_of("*?[{") != std::string_view::npos;
}

/// The numbers that an address may mean, from the first to the last. A plain one spares the search.
std::pair<std::size_t, std::size_t> candidates_for(std::string_view address, const Scene& scene) {
    if (has_wildcards(address))
        return {1, scene.sources.size() + scene.inputs()};
    std::size_t number = 0;
    if (address.starts_with(object_prefix))
        std::from_chars(address.data() + object_prefix.size(), address.data() + address.size(), number);
    return {std::min(number, most_scene_sources + most_inputs + 1),
            std::min(number, most_scene_sources + most_inputs)};
}

bool matches(const std::string& address, const std::string& pattern) {
    return lo_pattern_match(address.c_str(), pattern.c_str()) != 0;
}

/// Matching backtracks, so a pattern of many stars could stall the window.
bool is_sensible(const OscMessage& message) {
    return message.address.size() < 200 && std::ranges::count(message.address, '*') <= 4 &&
           std::ranges::all_of(message.values, [](double value) { return std::isfinite(value); });
}

/// `prefix` is the object's address, and ends in a slash.
void handle_numbers(const OscMessage& message, const std::string& prefix, AdmObject object,
                    std::vector<OscMessage>& answers) {
    const bool wild = has_wildcards(message.address);
    for (const Parameter& parameter : parameters) {
        const bool is_other_spelling = std::isupper(parameter.name[1]) != 0;
        if ((wild ? is_other_spelling : !message.address.ends_with(parameter.name)) ||
            !matches(prefix + parameter.name, message.address))
            continue;
        if (message.is_query())
            answers.push_back({prefix + parameter.name, {}});
        for (std::size_t i = 0; i < parameter.count; ++i)
            if (message.is_query())
                answers.back().values.push_back(object.get(parameter.fields[i]));
            else if (message.values.size() == parameter.count && message.texts.empty())
                object.set(parameter.fields[i], message.values[i]);
    }
}

void handle_name(const OscMessage& message, const std::string& address, Source& source,
                 std::vector<OscMessage>& answers) {
    constexpr std::size_t longest_name = 128;
    if (!message.values.empty() || !matches(address, message.address))
        return;
    if (message.is_query())
        answers.push_back({address, {}, {source.name}});
    else if (message.texts.size() == 1 && message.texts[0].size() <= longest_name)
        source.name = message.texts[0];
}

} // namespace

void AdmOsc::handle_listener(const OscMessage& message, Scene& scene, Metres rim,
                             std::vector<OscMessage>& answers) {
    const std::vector<double>& values = message.values;
    if (const std::string address = "/adm/lis/ypr"; matches(address, message.address)) {
        if (message.is_query())
            answers.push_back({address, {scene.yaw.value, scene.tilt.pitch.value, scene.tilt.roll.value}});
        else if (values.size() == 3)
            turn_head(scene, {values[0]}, {{values[1]}, {values[2]}});
    }
    if (const std::string address = "/adm/lis/xyz"; matches(address, message.address)) {
        const Vector3 seat = scene.seat.point() * (1 / rim.value);
        const auto along = [&](std::size_t axis) { return std::clamp(values[axis], -1.0, 1.0) * rim.value; };
        if (message.is_query())
            answers.push_back({address, {-seat.y, seat.x, seat.z}});
        else if (values.size() == 3)
            move_seat(scene, Position::of({along(1), -along(0), along(2)}));
    }
    if (message.address != "/adm/env/change")
        return;
    for (const Snapshot& cue : *scene.cues)
        if (message.texts == std::vector{cue.name} ||
            message.texts == std::vector{std::to_string(cue.number)} ||
            values == std::vector{static_cast<double>(cue.number)})
            recall_ = cue.number;
}

std::vector<OscMessage> AdmOsc::handle(const OscMessage& message, Scene& scene, const OscContext& context) {
    std::vector<OscMessage> answers;
    if (!is_sensible(message))
        return answers;
    handle_listener(message, scene, context.rim, answers);
    const auto [first, last] = candidates_for(message.address, scene);
    for (std::size_t number = first; number <= last; ++number)
        if (Source* source = source_numbered(scene, number)) {
            const std::string prefix = fmt::format("{}{}/", object_prefix, number);
            handle_numbers(message, prefix, {*source, scales_[source->id], context}, answers);
            handle_name(message, prefix + "name", *source, answers);
        }
    return answers;
}

} // namespace acousma
