#include "app/scene/speaker_labels.hpp"

#include <nlohmann/json.hpp>

namespace acousma {
namespace {

nlohmann::ordered_json parsed_notes(const Speaker& speaker) {
    const auto notes = nlohmann::ordered_json::parse(speaker.notes, nullptr, false);
    return notes.is_object() ? notes : nlohmann::ordered_json::object();
}

std::string group_by_place(const Position& position) {
    const Degrees aside = abs(wrapped(position.azimuth));
    if (position.elevation > Degrees{20})
        return "Top";
    return aside < Degrees{60} ? "Front" : aside < Degrees{100} ? "Sides" : "Back";
}

} // namespace

SpeakerLabels labels_of(const Speaker& speaker) {
    if (speaker.notes.empty())
        return {};
    nlohmann::ordered_json notes = parsed_notes(speaker);
    SpeakerLabels labels{notes["name"].is_string() ? notes["name"].get<std::string>() : ""};
    for (const auto& group : notes["groups"])
        if (group.is_string())
            labels.groups.push_back(group.get<std::string>());
    return labels;
}

Speaker with_labels(Speaker speaker, const SpeakerLabels& labels) {
    nlohmann::ordered_json notes = parsed_notes(speaker);
    notes.erase("name");
    notes.erase("groups");
    if (!labels.name.empty())
        notes["name"] = labels.name;
    if (!labels.groups.empty())
        notes["groups"] = labels.groups;
    speaker.notes = notes.empty() ? "" : notes.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    return speaker;
}

std::string number_and_name(const Speaker& speaker) {
    const std::string name = labels_of(speaker).name;
    return std::to_string(speaker.channel) + (name.empty() ? "" : ", " + name);
}

std::vector<SpeakerGroup> groups_of(const Layout& layout) {
    std::vector<SpeakerGroup> groups;
    const auto join = [&](const std::string& name, std::size_t speaker) {
        const auto group = std::ranges::find(groups, name, &SpeakerGroup::name);
        std::vector<std::size_t>& members =
            (group != groups.end() ? *group : groups.emplace_back(SpeakerGroup{name, {}})).speakers;
        if (std::ranges::count(members, speaker) == 0)
            members.push_back(speaker);
    };
    for (std::size_t s = 0; s < layout.speakers.size(); ++s)
        for (const std::string& name : labels_of(layout.speakers[s]).groups)
            join(name, s);
    if (!groups.empty())
        return groups;
    for (std::size_t s = 0; s < layout.speakers.size(); ++s)
        if (const Speaker& speaker = layout.speakers[s]; !speaker.subwoofer && !speaker.direct_out)
            join(group_by_place(speaker.position), s);
    return groups;
}

} // namespace acousma
