#include "app/ui/model/performance.hpp"

#include "app/scene/channel_operations.hpp"
#include "app/ui/model/song_details.hpp"

#include <fmt/format.h>

namespace acousma {

bool Performance::busy() const {
    return workspace_->project().pass || recorder_ || std::ranges::any_of(adding_, &Job::running);
}

void Performance::end_pass() {
    Project& project = workspace_->project();
    if (const std::optional<PerformancePass> pass = std::exchange(project.pass, std::nullopt))
        messages_->attempt([&] { project.document.edit([&](Scene& scene) { pass->write_into(scene); }); });
}

void Performance::add_inputs() {
    std::vector<RecordedInput> recorded;
    if (!recorder_ || !messages_->attempt([&] { recorded = recorder_->finish(); }) || recorded.empty())
        return;
    if (recorder_->lost() > Seconds{0})
        messages_->fail(fmt::format("{:.2f} s of the inputs were not written in time, and are silence",
                                    recorder_->lost().value));
    messages_->note("The inputs are kept in " + recorded.front().take.file.parent_path().string());
    adding_.push_back(
        jobs_->start("Adding the inputs", [this, recorded, project = project_](const Progress& progress) {
            return [this, project, opened = opened_inputs(recorded, progress)] {
                if (workspace_->project().id == project)
                    messages_->attempt(
                        [&] { workspace_->project().document.apply(add_recorded_inputs, opened); });
            };
        }));
}

void Performance::keep_then(std::function<void()> action) {
    end_pass();
    add_inputs();
    if (std::ranges::any_of(adding_, &Job::running))
        once_kept_ = std::move(action);
    else
        action();
}

void Performance::follow_project() {
    Project& project = workspace_->project();
    if (project_ == project.id)
        return;
    add_inputs(); // their files stay
    recorder_.reset();
    project_ = project.id;
    if (const std::size_t count = std::exchange(awaited_inputs_, 0); count > 0)
        inputs_on = messages_->attempt([&] { project.document.apply(set_inputs, count); });
}

void Performance::update() {
    follow_project();
    std::erase_if(adding_, [](const Job& job) { return !job.running(); });
    if (once_kept_ && adding_.empty())
        std::exchange(once_kept_, nullptr)();
    const Output::State& output = transport_->output();
    if (inputs() > 0 && output.condition == Output::Condition::unavailable &&
        transport_->has_answer_for(input_device))
        inputs_on = false;

    Project& project = workspace_->project();
    const std::shared_ptr<Player>& player = output.player;
    const bool armed = transport_->recording && player;
    if (project.pass && !(armed && transport_->playing() && project.pass->sample(project.scene(), *player)))
        end_pass();
    if (!project.pass && armed && transport_->playing())
        project.pass.emplace(project.scene(), *player);

    if (recorder_ && !messages_->attempt([&] { recorder_->update(project.scene()); }))
        transport_->recording = false;
    if (recorder_ && !(transport_->records() && &recorder_->player() == player.get())) {
        add_inputs();
        recorder_.reset();
    }
    if (!recorder_ && armed && transport_->records() && player->inputs() > 0)
        recorder_.emplace(player, takes_folder() / safe_file_name(title_of(project) + " inputs"));
}

} // namespace acousma
