#pragma once

#include "app/ui/model/queue_player.hpp"

namespace acousma {

/// Brings the queue and the place in it back from the last run, and keeps them for the next.
class QueueKeeper {
public:
    QueueKeeper(QueuePlayer& player, const Transport& transport, Messages& messages)
        : player_(&player), transport_(&transport), messages_(&messages) {}

    /// Nothing is kept until this has been called, so that a further window leaves the first one's queue
    /// alone. With `reopening`, the present song is opened where it was left, paused. Tells whether it is.
    bool restore(bool reopening);

    /// Call once a frame, and with `closing` at the end.
    void update(bool closing = false);

private:
    QueuePlayer* player_;
    const Transport* transport_;
    Messages* messages_;
    std::optional<QueueState> kept_;
    std::chrono::steady_clock::time_point written_;
};

} // namespace acousma
