#include "app/ui/views/panels.hpp"

#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void job_progress(Jobs::Status& job) {
    ImGui::PushID(&job);
    label(job.label, colour::quiet);
    ImGui::SameLine();
    const ImVec2 start = ImGui::GetCursorScreenPos() + ImVec2(0, ImGui::GetFrameHeight() / 2 - px(2));
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled(start, start + ImVec2(px(110), px(4)), colour::control, px(2));
    canvas.AddRectFilled(start, start + ImVec2(px(110) * static_cast<float>(job.fraction), px(4)),
                         colour::ink, px(2));
    ImGui::Dummy({px(110), 0});
    ImGui::SameLine();
    const double spent =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - job.started).count();
    if (const double done = job.fraction; done > 0.02 && spent > 1) {
        const double left = spent * (1 - done) / done;
        label(left < 90 ? fmt::format("{:.0f} s left", std::ceil(left))
                        : fmt::format("{:.0f} min left", left / 60),
              colour::quiet);
        ImGui::SameLine();
    }
    if (icon_button(Icon::close, "Cancel"))
        job.cancelled = true;
    ImGui::SameLine(0, px(18));
    ImGui::PopID();
}

std::string device_figures(const Transport& transport) {
    const Output::State& output = transport.output();
    std::string text = fmt::format("{:g} kHz   Load {:.0f}%   Dropouts {}", output.player->rate() / 1000.0,
                                   100 * output.player->load(), output.dropouts + output.player->lapses());
    const double milliseconds = 1000 * output.delay().value;
    text += transport.live() != nullptr ? fmt::format("   Input {:.0f} ms late", milliseconds)
                                        : fmt::format("   Latency {:.0f} ms", milliseconds);
    return text;
}

} // namespace

void status_bar(Transport& transport, Settings& settings, const Jobs& jobs, const WriteQueue& writes,
                const Messages& messages, const std::function<void()>& warnings) {
    using Condition = Output::Condition;
    const Output::State& output = transport.output();
    const ImVec2 right =
        ImGui::GetCursorScreenPos() + ImVec2(ImGui::GetContentRegionAvail().x, ImGui::GetFrameHeight() / 2);
    ImGui::AlignTextToFramePadding();
    if (output.condition == Condition::running) {
        paint_text(right, {1, 0.5F}, device_figures(transport), colour::quiet);
    } else if (output.condition == Condition::unavailable || output.condition == Condition::lost) {
        label("No sound: " + output.problem, colour::warning);
        ImGui::SameLine();
        if (button("Rescan", "Look for audio devices again"))
            transport.rescan();
        if (output.does_not_fit) {
            ImGui::SameLine();
            if (button("Preview on headphones", "Hear these loudspeakers through a virtual head"))
                settings.preview = true;
        }
        ImGui::SameLine(0, px(18));
    }
    warnings();
    for (const auto& job : jobs.all())
        if (!job->label.empty() && !job->cancelled)
            job_progress(*job);
    if (writes.held())
        label("Writing starts when this is done or cancelled", colour::warning);
    else if (std::chrono::steady_clock::now() - messages.noticed < std::chrono::seconds(20))
        label(messages.notice);
}

} // namespace acousma
