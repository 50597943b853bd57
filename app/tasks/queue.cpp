#include "app/tasks/queue.hpp"

#include "app/formats/file_uri.hpp"
#include "app/formats/json.hpp"
#include "app/scene/time.hpp"
#include "audio/files/pending_file.hpp"
#include "audio/files/spool.hpp"

#include <algorithm>
#include <random>

namespace acousma {
namespace fs = std::filesystem;
namespace {

fs::path queue_file() {
    return xdg_folder("XDG_STATE_HOME", ".local/state") / "queue.json";
}

std::vector<std::string> repeat_words() {
    return {"off", "all", "one"};
}

} // namespace

const Queue::Item* Queue::find(Id id) const noexcept {
    const auto found = std::ranges::find(items_, id, &Item::id);
    return found == items_.end() ? nullptr : &*found;
}

void Queue::go_to(Id id) noexcept {
    current_ = id;
    resume_at_ = 0;
}

std::vector<Id> Queue::playing_order() const {
    std::vector<Id> order = shuffled_order_;
    if (!shuffled_)
        std::ranges::transform(items_, std::back_inserter(order), &Item::id);
    return order;
}

Id Queue::neighbour(Id id, int step) const {
    const std::vector<Id> order = playing_order();
    const auto count = std::ssize(order);
    std::ptrdiff_t at = std::ranges::find(order, id) - order.begin();
    if (at == count) // it is not in the queue
        at = (std::ranges::find(order, resume_at_) - order.begin()) % std::max<std::ptrdiff_t>(count, 1) -
             (step > 0 ? 1 : 0);
    for (std::ptrdiff_t tried = 0; tried < count; ++tried) {
        at += step;
        if ((at < 0 || at >= count) && repeat == Repeat::off)
            return 0;
        at = (at + count) % count;
        if (find(order[at])->failure.empty())
            return order[at];
    }
    return 0;
}

Id Queue::add(const std::vector<fs::path>& files) {
    std::vector<Id> added;
    added.reserve(files.size());
    for (const fs::path& file : files)
        added.push_back(items_.emplace_back(Item{fs::absolute(file).lexically_normal()}).id);
    if (shuffled_) {
        std::ranges::shuffle(added, std::mt19937(std::random_device()()));
        shuffled_order_.insert(shuffled_order_.end(), added.begin(), added.end());
    }
    return added.empty() ? 0 : added.front();
}

void Queue::remove(Id id) {
    if (id == current_ || id == resume_at_)
        resume_at_ = neighbour(id, 1);
    std::erase_if(items_, [&](const Item& item) { return item.id == id; });
    std::erase(shuffled_order_, id);
}

void Queue::move(Id id, std::size_t to) {
    const Item* found = find(id);
    if (found == nullptr)
        return;
    const Item item = *found;
    std::erase(items_, item);
    items_.insert(items_.begin() + static_cast<std::ptrdiff_t>(std::min(to, items_.size())), item);
}

void Queue::mark_failed(Id id, const std::string& why) {
    if (const auto found = std::ranges::find(items_, id, &Item::id); found != items_.end())
        found->failure = why;
}

void Queue::shuffle(bool on) {
    shuffled_order_.clear();
    shuffled_ = false;
    if (!on)
        return;
    shuffled_order_ = playing_order();
    shuffled_ = true;
    std::ranges::shuffle(shuffled_order_, std::mt19937(std::random_device()()));
    if (const auto present = std::ranges::find(shuffled_order_, current_); present != shuffled_order_.end())
        std::iter_swap(present, shuffled_order_.begin());
}

QueueState load_queue() {
    if (std::error_code ignored; !fs::exists(queue_file(), ignored))
        return {};
    JsonReader json = JsonReader::open(queue_file());
    json.check_version(1);
    std::vector<fs::path> files;
    std::ranges::transform(json.texts("songs"), std::back_inserter(files), path_of_uri);
    QueueState state{{}, {json.number("position", 0, latest_time.value).value_or(0)}};
    Queue& queue = state.queue;
    queue.add(files);
    if (const auto number = json.whole_number("current", 1, files.size()))
        queue.go_to(queue.items()[*number - 1].id);
    queue.repeat = static_cast<Repeat>(json.choice("repeat", repeat_words()).value_or(0));
    queue.shuffle(json.flag("shuffle").value_or(false));
    return state;
}

void save_queue(const QueueState& state) {
    const Queue& queue = state.queue;
    std::vector<std::string> songs;
    for (const Queue::Item& item : queue.items())
        songs.push_back(uri_of(item.file));
    JsonWriter json;
    json.number("version", 1)
        .flag("shuffle", queue.shuffled())
        .text("repeat", repeat_words()[static_cast<std::size_t>(queue.repeat)]);
    if (const Queue::Item* current = queue.current())
        json.number("current", static_cast<double>(current - queue.items().data() + 1))
            .number("position", state.position.value);
    const PendingFolder made(queue_file().parent_path());
    write_text_file(queue_file(), json.texts("songs", songs).str());
}

} // namespace acousma
