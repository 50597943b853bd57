#pragma once

#include "app/scene/id.hpp"
#include "audio/core/units.hpp"

#include <filesystem>
#include <optional>
#include <vector>

namespace acousma {

enum class Repeat { off, all, one };

/// Songs to play in turn, and which is the present one. It is a plain value, and opens no file.
class Queue {
public:
    struct Item {
        std::filesystem::path file;
        Id id = new_id();
        std::string failure{}; ///< why it could not be opened; it is then passed over

        friend bool operator==(const Item&, const Item&) = default;
    };

    Repeat repeat = Repeat::off;

    friend bool operator==(const Queue&, const Queue&) = default;

    /// As they are listed.
    const std::vector<Item>& items() const noexcept { return items_; }
    const Item* find(Id id) const noexcept;

    /// Null if no song of the queue is open.
    const Item* current() const noexcept { return find(current_); }
    void go_to(Id id) noexcept;

    /// The song to play `step` after the one with this id, or before it; 0 if there is none. After id 0 comes
    /// the first, or the one that followed a present song that has been removed. `Repeat::one` counts as
    /// `all` here.
    Id neighbour(Id id, int step) const;

    /// What plays when the present song ends.
    Id following() const {
        return repeat == Repeat::one && current() != nullptr ? current_ : neighbour(current_, 1);
    }

    /// At the end. Returns the id of the first of them to be played.
    Id add(const std::vector<std::filesystem::path>& files);
    void remove(Id id);
    void move(Id id, std::size_t to);
    void mark_failed(Id id, const std::string& why);

    bool shuffled() const noexcept { return shuffled_; }

    /// The list keeps its order, and the songs are played in another, from the present one on.
    void shuffle(bool on);

private:
    std::vector<Id> playing_order() const;

    std::vector<Item> items_;
    std::vector<Id> shuffled_order_;
    bool shuffled_ = false;
    Id current_ = 0;
    Id resume_at_ = 0; // in the place of a present song that has been removed
};

/// What is kept from one run to the next.
struct QueueState {
    Queue queue{};
    Seconds position{}; ///< in the present song
};

/// Empty if none was kept. Both throw `Error`.
QueueState load_queue();
void save_queue(const QueueState& state);

} // namespace acousma
