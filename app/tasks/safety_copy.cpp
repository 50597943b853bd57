#include "app/tasks/safety_copy.hpp"

#include <utility>

namespace acousma {

void SafetyCopy::adopt(std::shared_ptr<Recovery> recovery) {
    discard();
    recovery_ = std::move(recovery);
}

void SafetyCopy::update(Piece& piece) {
    if (!piece.document().modified() || piece.scene().is_live())
        return discard();
    const auto now = std::chrono::steady_clock::now();
    if (failed_ || piece.scene() == kept_ || now < due_ || piece.refining())
        return;
    due_ = now + std::chrono::seconds(2);
    kept_ = piece.scene();
    failed_ = true; // until it is known to have worked
    if (!recovery_)
        recovery_ = std::make_shared<Recovery>();
    jobs_->start("safety", "", [this, recovery = recovery_, scene = kept_](const Progress& progress) {
        recovery->keep(scene, progress);
        return [this] { failed_ = false; };
    });
}

void SafetyCopy::discard() {
    if (recovery_)
        std::exchange(recovery_, nullptr)->discard();
    kept_ = {};
}

} // namespace acousma
