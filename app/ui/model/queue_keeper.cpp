#include "app/ui/model/queue_keeper.hpp"

namespace acousma {

bool QueueKeeper::restore(bool reopening) {
    QueueState state;
    messages_->attempt([&] { state = load_queue(); });
    kept_ = state;
    player_->queue = state.queue;
    const Queue::Item* present = state.queue.current();
    if (std::error_code ignored; !reopening || present == nullptr || !exists(present->file, ignored))
        return false;
    player_->open({present->file, present->id, false, state.position});
    return true;
}

void QueueKeeper::update(bool closing) {
    using namespace std::chrono_literals;
    const auto now = std::chrono::steady_clock::now();
    if (!kept_ || (!closing && now - written_ < 500ms))
        return;
    const Seconds position = player_->is_in_queue() ? transport_->position() : kept_->position;
    const Seconds slack{transport_->playing() && !closing ? 10.0 : 0.05}; // what a crash may cost
    if (player_->queue == kept_->queue && abs(position - kept_->position) < slack)
        return;
    written_ = now;
    kept_ = {player_->queue, position};
    if (!messages_->attempt([&] { save_queue(*kept_); }))
        kept_.reset(); // once is enough to be told
}

} // namespace acousma
