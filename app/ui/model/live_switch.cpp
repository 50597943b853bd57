#include "app/ui/model/live_switch.hpp"

#include <utility>

namespace acousma {

void LiveSwitch::listen_to(const std::string& device) {
    on_trial_ = device;
    has_opened_ = false;
}

void LiveSwitch::judge_trial() {
    if (transport_->output().condition == Output::Condition::running && !std::exchange(has_opened_, true))
        workspace_->replace({}, "Live input", [this, device = *on_trial_] {
            in_use_ = device;
            transport_->play(true);
        });
    else if (!workspace_->question)
        on_trial_.reset();
}

void LiveSwitch::update() {
    if (on_trial_ && transport_->has_answer_for(on_trial_))
        judge_trial();
    if (const LiveInput* live = transport_->live(); live != nullptr && in_use_)
        workspace_->project().document.rewrite([&](Scene& scene) { live->follow(scene); });
}

} // namespace acousma
