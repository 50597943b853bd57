#include "app/ui/model/live_switch.hpp"

#include <utility>

namespace acousma {

LiveSwitch::LiveSwitch(Workspace& workspace, Transport& transport, Jobs& jobs)
    : workspace_(&workspace), transport_(&transport), jobs_(&jobs) {
    listing_ = jobs.start("", [](const Progress&) {
        release_abandoned_routes();
        return [] {};
    });
}

void LiveSwitch::try_input(Input input) {
    on_trial_ = std::move(input);
    has_opened_ = false;
}

void LiveSwitch::listen_to_program(const std::string& program) {
    if (in_use_ && in_use_->name == program)
        return;
    routing_ = jobs_->start("Taking the sound of " + program, [this, program](const Progress&) {
        return [this, program, route = std::make_shared<RoutedProgram>(program)] {
            routes_.push_back(route);
            try_input({route->input(), program});
        };
    });
}

const std::vector<PlayingProgram>& LiveSwitch::programs() {
    if (const auto now = std::chrono::steady_clock::now();
        !listing_.running() && now - listed_ > std::chrono::milliseconds(500)) {
        listed_ = now;
        listing_ = jobs_->start("", [this](const Progress&) {
            return [this, found = playing_programs()] { programs_ = found; };
        });
    }
    return programs_;
}

std::optional<std::string> LiveSwitch::input() const {
    const std::optional<Input>& wanted = on_trial_ ? on_trial_ : in_use_;
    return wanted ? std::optional(wanted->device) : std::nullopt;
}

void LiveSwitch::judge_trial() {
    if (transport_->output().condition == Output::Condition::running && !std::exchange(has_opened_, true))
        workspace_->replace({}, safe_file_name(on_trial_->name), [this, input = *on_trial_] {
            in_use_ = input;
            transport_->play(true);
        });
    else if (!workspace_->question)
        on_trial_.reset();
}

void LiveSwitch::update() {
    if (on_trial_ && transport_->has_answer_for(input()))
        judge_trial();
    if (const LiveInput* live = transport_->live(); live != nullptr && in_use_)
        workspace_->project().document.rewrite([&](Scene& scene) { live->follow(scene); });
    // Only once the output has let go of its input, which would otherwise be reported as lost.
    if (!on_trial_ && transport_->has_answer_for(input()))
        std::erase_if(routes_, [&](const auto& route) { return route->input() != input(); });
}

} // namespace acousma
