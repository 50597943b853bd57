#include "app/ui/model/take_recorder.hpp"

#include "app/scene/source_operations.hpp"
#include "app/ui/model/song_details.hpp"
#include "audio/core/samples.hpp"

namespace acousma {

TakeRecorder::TakeRecorder(Workspace& workspace, Transport& transport, Jobs& jobs, Messages& messages)
    : workspace_(&workspace), transport_(&transport), jobs_(&jobs), messages_(&messages) {
    for (const std::filesystem::path& file : rescue_takes())
        messages.fail("Acousma ended while it was recording. The take is kept as " + file.string() +
                      ". Add it as a source at the start of its song, and it lines up.");
}

void TakeRecorder::start(const std::string& device) {
    input_ = device;
    rolling_ = false;
    taken_.clear();
}

void TakeRecorder::stop() {
    finish_take();
    input_.reset();
    level_ = 0;
}

void TakeRecorder::stop_then(std::function<void()> action) {
    stop();
    if (busy())
        once_added_ = std::move(action);
    else
        action();
}

bool TakeRecorder::busy() const {
    return input_ || std::ranges::any_of(adding_, &Job::running);
}

void TakeRecorder::update() {
    std::erase_if(adding_, [](const Job& job) { return !job.running(); });
    if (std::exchange(project_, workspace_->project().id) != workspace_->project().id) {
        stop();
        adding_.clear(); // their files stay
        last_line_.clear();
    }
    if (once_added_ && !busy())
        std::exchange(once_added_, nullptr)();
    if (!input_ || !transport_->has_answer_for(input_))
        return;
    const Output::State& output = transport_->output();
    const bool running = output.condition == Output::Condition::running;
    // A sound server's latency takes a moment to measure.
    const auto blocks_to_settle =
        running ? static_cast<std::size_t>(output.player->rate()) / 2 / block_frames(output.player->rate())
                : 0;
    if (running && !rolling_ && output.player->captured().size() < blocks_to_settle)
        return;
    if (running && !std::exchange(rolling_, true))
        transport_->play(true);
    const bool written = running && messages_->attempt([&] {
        Ring<CapturedBlock>& captured = output.player->captured();
        for (std::size_t left = captured.size(); left > 0; --left, captured.pop())
            take_block(*captured.front(), output.player->rate());
    });
    if (!written || !transport_->playing())
        stop();
}

void TakeRecorder::take_block(const CapturedBlock& block, int rate) {
    level_ = std::max(0.97F * level_, peak(block.samples.samples()));
    if (writer_ && !writer_->continues_with(block))
        finish_take();
    const Project& project = workspace_->project();
    if (!writer_ && block.played)
        writer_.emplace(title_of(project), project.scene(), project.view.drill, block, rate,
                        transport_->output().latency);
    if (writer_)
        writer_->write(block, transport_->output().latency);
}

void TakeRecorder::finish_take() {
    if (!writer_)
        return;
    const std::optional<RecordedTake> take = writer_->finish();
    if (take)
        last_line_ = writer_->pitch_line();
    writer_.reset();
    if (!take)
        return;
    adding_.push_back(
        jobs_->start("Adding the take", [this, take = *take, project = project_](const Progress& progress) {
            return [this, project, source = take.source(progress)] {
                if (workspace_->project().id != project)
                    return;
                messages_->attempt([&] {
                    workspace_->project().document.edit([&](Scene& scene) {
                        set_mute(scene, taken_, true);
                        add_sources(scene, {&source, 1}, {});
                    });
                });
                taken_.push_back(source.id);
            };
        }));
}

} // namespace acousma
