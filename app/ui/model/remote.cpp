#include "app/ui/model/remote.hpp"

namespace acousma {

void Remote::listen(const std::optional<std::string>& address) {
    osc_.reset();
    if (address)
        osc_ = std::make_unique<RemoteControl>(*address);
}

void Remote::use_midi(const std::optional<std::string>& port) {
    midi_ = port ? std::make_unique<MidiInput>(*port) : nullptr;
    midi_port_ = port;
}

void Remote::recall(const Scene& scene, std::size_t key, Seconds playhead) {
    glide_.emplace(scene, key, playhead);
    recalled_ = Clock::now();
    has_step_ = false;
}

bool Remote::apply_arrivals(Scene& scene) {
    bool moved = osc_ && osc_->poll(scene);
    for (std::vector<unsigned char> message; midi_ && !(message = midi_->next()).empty();)
        moved = take_midi(scene, message, learning) || moved;
    if (!glide_)
        return moved;
    const Seconds elapsed{std::chrono::duration<double>(Clock::now() - recalled_).count()};
    glide_->apply(scene, elapsed < scene.glide ? elapsed / scene.glide : 1);
    if (elapsed >= scene.glide)
        glide_.reset();
    return true;
}

void Remote::poll(Document& document, bool gesture) {
    if (!gesture)
        document.checkpoint();
    has_step_ = has_step_ && streaming();
    bool moved = false;
    if (osc_ || midi_ || glide_)
        document.edit([&](Scene& scene) { moved = apply_arrivals(scene); });
    if (moved)
        moved_ = Clock::now();
    if (moved && !gesture && has_step_)
        document.amend();
    else if (moved && !gesture)
        has_step_ = document.checkpoint();
}

} // namespace acousma
