#include "app/ui/views/routing_controls.hpp"

#include "app/scene/channel_operations.hpp"
#include "app/scene/faders.hpp"
#include "app/scene/speaker_labels.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {
namespace {

void channels_chooser(SceneEditor& editor, const Source& source, const ChannelFormat& now,
                      const std::optional<Layout>& layout) {
    row("Channels", 78);
    if (!begin_choices("##channels", described(now)))
        return tip("Where its channels belong. They all turn with it.");
    for (const ChannelFormat& format : formats_in_hall(source.channels(), layout))
        if (choice(described(format), format.name() == now.name()))
            editor.apply(set_channel_format, source.id, format);
    ImGui::Separator();
    if (choice("Fold it down to stereo", false))
        editor.apply(fold_down, source.id);
    ImGui::EndCombo();
}

void output_chooser(SceneEditor& editor, const Source& source, const Layout& layout) {
    const auto fed = std::ranges::find(layout.speakers, source.output, &Speaker::channel);
    row("Output", 78);
    if (!begin_choices("##output",
                       fed != layout.speakers.end() ? number_and_name(*fed) : "None in this layout"))
        return tip("The one loudspeaker that plays it");
    for (const Speaker& speaker : layout.speakers)
        if (choice(number_and_name(speaker), speaker.channel == source.output))
            editor.apply(feed_output, source.id, std::optional(speaker.channel));
    ImGui::EndCombo();
}

void group_faders(SceneEditor& editor, const Source& source, const std::vector<std::string>& groups,
                  Seconds playhead) {
    for (const GroupSend& send : *source.sends) {
        const std::string key = fader_key(send);
        const auto [lowest, highest] = fader_range(source, key).value_or(Control::Span());
        const DisabledBy disabled(
            unless(std::ranges::count(groups, send.group) > 0, "This layout has no such group"));
        row(fitted(send.group, px(74)).c_str(), 78);
        if (double gain = fader_at(source, key, playhead);
            slider(("##" + key).c_str(), gain, {lowest, highest, 0},
                   gain > GroupSend::off.value ? "%+.1f dB" : "Off (%.0f dB)",
                   "How much of it the loudspeakers of this group get"))
            editor.apply(move_fader, source.id, key, gain, playhead);
    }
    const auto is_fed = [&](const std::string& group) {
        return std::ranges::count(*source.sends, group, &GroupSend::group) > 0;
    };
    if (!std::ranges::all_of(groups, is_fed) && source.sends->size() < most_sends &&
        button("Add the other groups", "Give it a fader for each group of this layout"))
        editor.apply(feed_groups, source.id, groups);
}

} // namespace

std::vector<ChannelFormat> formats_in_hall(std::size_t channels, const std::optional<Layout>& layout) {
    std::vector<ChannelFormat> formats = formats_for(channels);
    if (layout && layout->channels() == channels && !layout->fault()) {
        std::erase_if(formats, [&](const ChannelFormat& format) { return format.name() == layout->name; });
        formats.insert(formats.begin(), {.layout = *layout});
    }
    return formats;
}

std::string described(const ChannelFormat& format) {
    if (format.kind != ChannelFormat::Kind::loudspeakers)
        return format.kind == ChannelFormat::Kind::ambix ? "Ambisonics, AmbiX" : "Ambisonics, Furse-Malham";
    if (format.name().starts_with("pairs:"))
        return "Pairs of left and right, from the front";
    return format.name().starts_with("ring") && preset_layout(format.name())
               ? "A ring, from ahead to the left"
               : format.name();
}

bool routing_controls(SceneEditor& editor, const Source& source, const std::optional<Layout>& layout,
                      Seconds playhead) {
    if (source.format)
        channels_chooser(editor, source, **source.format, layout);
    if (source.format || !layout)
        return true;
    enum Way { panned, to_groups, to_output };
    std::vector<std::string> groups;
    std::ranges::transform(groups_of(*layout), std::back_inserter(groups), &SpeakerGroup::name);
    int way = source.output ? to_output : source.sends->empty() ? panned : to_groups;
    row("Plays", 78);
    if (segmented({"At a place", "On groups", "On one output"}, way,
                  "Pan it to its position; or diffuse it, with a fader for each group of loudspeakers; or "
                  "send it to one alone")) {
        if (way == to_output && !layout->speakers.empty())
            editor.apply(feed_output, source.id, std::optional(layout->speakers.front().channel));
        else
            editor.apply(feed_groups, source.id, way == to_groups ? groups : std::vector<std::string>());
    }
    if (source.output)
        output_chooser(editor, source, *layout);
    else if (!source.sends->empty())
        group_faders(editor, source, groups, playhead);
    return speakers_fed_by(source, layout).empty();
}

} // namespace acousma
