#include "app/scene/faders.hpp"

#include "app/scene/automation_operations.hpp"

namespace acousma {
namespace {

constexpr Control::Span send_range{GroupSend::off.value, 12};

std::optional<Automated> automated_named(const std::string& key) {
    for (const Automated what : all_automated)
        if (key == control_of(what).key)
            return what;
    return std::nullopt;
}

/// Past the last if there is none.
std::size_t send_named(const Source& source, const std::string& key) {
    return std::ranges::find(*source.sends, key, fader_key) - source.sends->begin();
}

} // namespace

std::string fader_key(const GroupSend& send) {
    return "group:" + send.group;
}

std::vector<std::string> fader_keys(const Source& source) {
    std::vector<std::string> keys;
    keys.reserve(all_automated.size() + source.sends->size());
    for (const Automated what : all_automated)
        keys.emplace_back(control_of(what).key);
    std::ranges::transform(*source.sends, std::back_inserter(keys), fader_key);
    return keys;
}

std::optional<Control::Span> fader_range(const Source& source, const std::string& key) {
    if (const auto what = automated_named(key))
        return control_of(*what).usual;
    return send_named(source, key) < source.sends->size() ? std::optional(send_range) : std::nullopt;
}

const Curve& fader_curve(const Source& source, const std::string& key) {
    const auto what = automated_named(key);
    return what ? source.automation.points(*what) : *source.sends->at(send_named(source, key)).curve;
}

double fader_at(const Source& source, const std::string& key, Seconds time) {
    const auto what = automated_named(key);
    return what ? control_at(source, *what, time)
                : source.sends->at(send_named(source, key)).gain_at(time).value;
}

void edit_fader(Source& source, const std::string& key,
                const std::function<void(double&, Shared<Curve>&)>& change) {
    if (const auto what = automated_named(key))
        change(control_of(*what).field(source.mix), source.automation.curve(*what));
    else if (const std::size_t index = send_named(source, key); index < source.sends->size())
        source.sends.edit(
            [&](std::vector<GroupSend>& sends) { change(sends[index].gain.value, sends[index].curve); });
}

void set_fader(Source& source, const std::string& key, double value, Seconds playhead) {
    const auto what = automated_named(key);
    const auto held = [range = what ? control_of(*what).allowed : send_range](double wanted) {
        return std::clamp(wanted, range.lowest, range.highest);
    };
    edit_fader(source, key, [&](double& setting, Shared<Curve>& curve) {
        setting = held(value);
        if (const auto now = value_on(*curve, playhead); now && what != Automated::gain)
            curve.edit([&](Curve& points) {
                for (CurvePoint& point : points)
                    point.value = held(point.value + setting - *now);
            });
    });
}

void move_fader(Scene& scene, SourceId id, const std::string& key, double value, Seconds playhead) {
    if (Source* source = scene.find(id))
        set_fader(*source, key, value, playhead);
}

} // namespace acousma
