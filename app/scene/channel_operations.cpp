#include "app/scene/channel_operations.hpp"

#include "app/scene/source_operations.hpp"
#include "app/scene/speaker_labels.hpp"
#include "audio/core/computed_clip.hpp"

#include <fmt/format.h>

namespace acousma {

void set_inputs(Scene& scene, std::size_t count) {
    std::erase_if(scene.sources,
                  [&](const Source& source) { return source.input > count && source.regions->empty(); });
    std::vector<Source> fresh;
    for (std::size_t input = 1; input <= count; ++input)
        if (std::ranges::count(scene.sources, input, &Source::input) == 0) {
            fresh.emplace_back().input = input;
            fresh.back().name = fmt::format("Input {}", input);
        }
    add_sources(scene, fresh, {});
}

void set_channel_format(Scene& scene, SourceId id, const ChannelFormat& format) {
    if (Source* source = scene.find(id);
        source != nullptr && source->format && format.fits(source->channels()))
        source->format = format;
}

void fold_down(Scene& scene, SourceId id) {
    Source* source = scene.find(id);
    if (source == nullptr || !source->format)
        return;
    const ChannelFormat format = **std::exchange(source->format, std::nullopt);
    std::string settings = format.name();
    for (const Speaker& speaker : format.layout.speakers)
        settings += fmt::format(" {} {}", speaker.channel, speaker.position.azimuth.value);
    source->regions.edit([&](Regions& regions) {
        for (Region& region : regions) {
            const SharedClip all = region.asset.clip();
            const auto read = [all, folding = fold_down_of(format, all->channels())](Frames start,
                                                                                     std::size_t count) {
                return folding(all->read(start, count));
            };
            region.asset = {computed_clip(all->rate(), 2, all->frames(), read),
                            Recipe{Recipe::Step::fold_down, {region.asset}, settings}};
        }
    });
}

void feed_groups(Scene& scene, SourceId id, const std::vector<std::string>& groups) {
    Source* source = scene.find(id);
    if (source == nullptr || source->format)
        return;
    std::vector<GroupSend> sends = groups.empty() ? std::vector<GroupSend>() : *source->sends;
    for (const std::string& group : groups)
        if (std::ranges::count(sends, group, &GroupSend::group) == 0 && sends.size() < most_sends)
            sends.push_back({group, sends.empty() ? Decibels() : GroupSend::off});
    source->sends = std::move(sends);
    source->output.reset();
}

void feed_output(Scene& scene, SourceId id, std::optional<std::size_t> output) {
    feed_groups(scene, id, {});
    if (Source* source = scene.find(id); source != nullptr && !source->format)
        source->output = output;
}

std::vector<std::vector<std::size_t>> speakers_fed_by(const Source& source,
                                                      const std::optional<Layout>& layout) {
    if (!layout || source.format || (!source.output && source.sends->empty()))
        return {};
    std::vector<std::vector<std::size_t>> fed;
    if (source.output) {
        for (std::size_t s = 0; s < layout->speakers.size(); ++s)
            if (layout->speakers[s].channel == source.output)
                fed.push_back({s});
        return fed;
    }
    const std::vector<SpeakerGroup> groups = groups_of(*layout);
    bool finds_any = false;
    for (const GroupSend& send : *source.sends) {
        const auto group = std::ranges::find(groups, send.group, &SpeakerGroup::name);
        finds_any = finds_any || group != groups.end();
        fed.push_back(group != groups.end() ? group->speakers : std::vector<std::size_t>());
    }
    fed.resize(finds_any ? fed.size() : 0);
    return fed;
}

std::vector<std::string> routing_notices(const Scene& scene, const std::optional<Layout>& layout) {
    std::vector<std::string> notices;
    for (const Source& source : scene.sources) {
        if (!layout || source.format)
            continue;
        const auto fed = speakers_fed_by(source, layout);
        if (fed.empty() && (source.output || !source.sends->empty()))
            notices.push_back(fmt::format("\"{}\" is panned, because the layout has {}", source.name,
                                          source.output
                                              ? fmt::format("no loudspeaker on output {}", *source.output)
                                              : "none of its groups"));
        for (std::size_t g = 0; g < fed.size(); ++g)
            if (fed[g].empty())
                notices.push_back(fmt::format(R"("{}" feeds the group "{}", which the layout does not have)",
                                              source.name, (*source.sends)[g].group));
    }
    return notices;
}

} // namespace acousma
