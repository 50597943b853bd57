#include "app/ui/model/input_watch.hpp"

#include <utility>

namespace acousma {

void InputWatch::update(Wiring wiring, bool device_free) {
    wiring.level = {}; // which is no reason to open the inputs again
    if (!on || wiring != opened_) {
        job_.cancel();
        meters_ = {};
    }
    if (on && device_free && !job_.occupied()) {
        opened_ = wiring;
        problem_.clear();
        peaks_ = std::make_shared<InputPeaks>();
        job_ = jobs_->start("", [this, wiring, peaks = peaks_](const Progress& progress) -> Jobs::Finish {
            try {
                meter_inputs(wiring, peaks, progress);
            } catch (const Error& error) {
                return [this, message = std::string(error.what())] {
                    on = false;
                    problem_ = message;
                };
            }
        });
    }

    constexpr float fall_seconds = 0.3F;
    const auto now = std::chrono::steady_clock::now();
    const float kept =
        std::exp(-std::chrono::duration<float>(now - std::exchange(read_at_, now)).count() / fall_seconds);
    for (std::size_t i = 0; i < meters_.size() && job_.running(); ++i) {
        meters_[i].level = std::max(meters_[i].level * kept, (*peaks_)[i].take());
        meters_[i].highest = std::max(meters_[i].highest, meters_[i].level);
    }
}

} // namespace acousma
