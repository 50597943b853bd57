#include "app/cli/recorded_performance.hpp"

#include "app/cli/terminal.hpp"
#include "app/formats/scene_storage.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>

namespace acousma {

RecordedPerformance::RecordedPerformance(std::filesystem::path file) : file_(std::move(file)) {
    if (extension_of(file_) != ".json")
        throw Error(file_, "a performance is kept as a scene, whose name ends in .json");
    const PendingFile trial(file_);
}

void RecordedPerformance::update(Scene& scene, const std::shared_ptr<Player>& player) {
    if (inputs_ && &inputs_->player() != player.get())
        end_inputs();
    if (!inputs_)
        inputs_.emplace(player, absolute(file_).parent_path() / (file_.stem().string() + "-stems"));
    inputs_->update(scene);
    const bool rolls = player->transport_rolls().value_or(true);
    if (pass_ && (!rolls || !pass_->sample(scene, *player)))
        std::exchange(pass_, std::nullopt)->write_into(scene);
    if (!pass_ && rolls)
        pass_.emplace(scene, *player);
}

void RecordedPerformance::end_inputs() {
    if (!inputs_)
        return;
    std::ranges::copy(inputs_->finish(), std::back_inserter(recorded_));
    if (inputs_->lost() > Seconds{0})
        warn(fmt::format("{:.2f} s of the inputs were not written in time, and are silence",
                         inputs_->lost().value));
    inputs_.reset();
}

void RecordedPerformance::save(Scene scene, const std::optional<Layout>& layout) {
    if (pass_)
        pass_->write_into(scene);
    try {
        end_inputs();
        add_recorded_inputs(scene, opened_inputs(recorded_));
    } catch (const Error& error) { // the movements can still be kept
        warn(error.what());
    }
    save_scene({.scene = scene, .layout = layout}, file_);
    fmt::print("the performance is in {}\n", file_.string());
}

} // namespace acousma
