#include "app/cli/commands.hpp"

#include "app/cli/terminal.hpp"
#include "app/formats/layout_file.hpp"
#include "app/formats/scene_file.hpp"
#include "app/tasks/exporting.hpp"
#include "app/tasks/opening.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>

namespace acousma {

Playback playback_from(const PlaybackOptions& options, const std::optional<Layout>& scenes_layout) {
    Playback playback{options.layout.empty() ? scenes_layout : layout_named(options.layout), options.law,
                      options.preview};
    if (playback.needs_head() || !options.hrtf.empty())
        playback.hrtf = hrtf_named(options.hrtf);
    return playback;
}

void run_render(const RenderOptions& options) {
    for (const std::string& input : {options.scene.string(), options.playback.layout, options.playback.hrtf})
        refuse_to_overwrite(input, options.output);
    const auto [scene, layout, calibration] = load_scene_file(options.scene, terminal_progress("Reading"));
    if (scene.sources.empty())
        throw Error(options.scene, "the scene has no sources");
    const RenderReport report = export_mix(scene, playback_from(options.playback, layout), options.output,
                                           options.settings, terminal_progress("Rendering"));
    if (report.limiting > Decibels{0})
        tell(fmt::format("the limiter took up to {:.1f} dB off to stay within full scale",
                         report.limiting.value));
    fmt::print("{}: {} channels, {} Hz, {:.2f} s\n", options.output.string(), report.channels, report.rate,
               report.duration.value);
}

void run_layout(const LayoutOptions& options) {
    const std::optional<Layout> layout = layout_named(options.layout);
    if (!layout)
        throw Error("headphones have no loudspeaker layout");
    const std::string text = options.iem ? iem_layout_text(*layout) : layout_text(*layout);
    if (options.iem && layout->mains().size() < layout->speakers.size())
        tell("the IEM format has no subwoofers, so they are left out");
    if (options.output.empty()) {
        fmt::print("{}", text);
        return;
    }
    refuse_to_overwrite(options.layout, options.output);
    write_text_file(options.output, text);
}

} // namespace acousma
