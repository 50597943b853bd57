#include "app/engine/live_control.hpp"

namespace acousma {

void LiveControl::listen(const std::optional<std::string>& address) {
    osc_.reset();
    address_.reset();
    if (address)
        osc_ = std::make_unique<RemoteControl>(*address);
    address_ = address;
}

void LiveControl::use_midi(const std::string& port) {
    midi_.reset();
    if (!port.empty())
        midi_ = std::make_unique<MidiInput>(port);
}

void LiveControl::recall(const Scene& scene, std::size_t snapshot, Seconds playhead) {
    glide_.emplace(scene, snapshot, playhead);
    cue_ = snapshot;
    recalled_ = std::chrono::steady_clock::now();
}

bool LiveControl::apply(Scene& scene, const OscContext& context) {
    bool moved = osc_ && osc_->poll(scene, context);
    if (const auto asked = osc_ ? osc_->take_recall() : std::nullopt)
        recall(scene, *asked, context.playhead);
    for (std::vector<unsigned char> message; midi_ && !(message = midi_->next()).empty();)
        moved = take_midi(scene, message, learning, context.playhead) || moved;
    if (!glide_)
        return moved;
    const Seconds elapsed{
        std::chrono::duration<double>(std::chrono::steady_clock::now() - recalled_).count()};
    const bool arrived = elapsed >= glide_->length();
    glide_->apply(scene, arrived ? 1 : elapsed / glide_->length(), context.playhead);
    if (arrived)
        glide_.reset();
    return true;
}

} // namespace acousma
