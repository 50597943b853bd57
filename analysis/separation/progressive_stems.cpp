#include "analysis/separation/progressive_stems.hpp"

#include "audio/core/parallel.hpp"

#include <thread>

namespace acousma {
namespace {

constexpr Seconds level_fade{0.05};     // also the step at which levels are chosen
constexpr Seconds lead_needed{6};       // of separated sound ahead of the playhead
constexpr std::size_t most_workers = 8; // bounds memory on a machine of many cores

} // namespace

struct ProgressiveStems::Levels {
    struct Level {
        std::shared_ptr<BlockStore> store; // null for the level that needs no work
        std::vector<SharedClip> stems;     // null for silence
    };

    std::vector<Level> all; // from the worst to the final one
    Frames step = 0;        // `level_fade`
    std::atomic<Frames> playhead = 0;

    const Clip& whole() const { return *all.front().stems.back(); }

    std::size_t best_for(Frames first, Frames end) const noexcept {
        std::size_t level = all.size() - 1;
        while (level > 0 && !all[level].store->covers(first, end))
            --level;
        return level;
    }

    /// The first frame, from the playhead on, of a step that no level has separated yet.
    std::optional<Frames> next_gap() const noexcept {
        const Frames from = playhead / step * step;
        const Frames end = std::min(from + frames_in(lead_needed, whole().rate()), whole().frames());
        for (Frames first = from - 2 * step; first < end; first += step)
            if (best_for(first, first + 2 * step) == 0)
                return first;
        return std::nullopt;
    }
};

/// The level that is chosen at every `step`th frame. Between two such frames, the levels are cross-faded
/// linearly.
class ReadyStems::Choices {
public:
    explicit Choices(std::shared_ptr<const ProgressiveStems::Levels> levels) : levels_(std::move(levels)) {}

    const ProgressiveStems::Levels& levels() const noexcept { return *levels_; }

    std::size_t at(Frames node) {
        const auto [place, fresh] = chosen_.try_emplace(node);
        if (fresh)
            place->second = best_at(node);
        return place->second;
    }

    bool outdated() const {
        constexpr std::size_t recent = 100; // five seconds, which is more than a player reads ahead
        const auto count = static_cast<std::ptrdiff_t>(std::min(recent, chosen_.size()));
        return std::any_of(chosen_.rbegin(), std::next(chosen_.rbegin(), count),
                           [&](const auto& choice) { return choice.second < best_at(choice.first); });
    }

private:
    std::size_t best_at(Frames node) const {
        return levels_->best_for((node - 1) * levels_->step, (node + 1) * levels_->step);
    }

    std::shared_ptr<const ProgressiveStems::Levels> levels_;
    std::map<Frames, std::size_t> chosen_;
};

namespace {

class FinalStem : public Clip {
public:
    FinalStem(std::shared_ptr<const ProgressiveStems::Levels> of, std::size_t index)
        : Clip(of->whole().rate(), 2, of->whole().frames()), levels(std::move(of)), entity(index) {}

    std::shared_ptr<const ProgressiveStems::Levels> levels;
    std::size_t entity;

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        copy_frames(levels->all.back().stems[entity]->read(start, count), 0, out, offset, count);
    }
};

class ReadyStem : public Clip {
public:
    ReadyStem(const FinalStem& stem, std::shared_ptr<ReadyStems::Choices> choices)
        : Clip(stem.rate(), 2, stem.frames()), choices_(std::move(choices)), entity_(stem.entity) {}

private:
    Buffer read_level(std::size_t level, Frames start, std::size_t count) const {
        const SharedClip& stem = choices_->levels().all[level].stems[entity_];
        return stem ? stem->read(start, count) : Buffer(2, count);
    }

    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        const Frames step = choices_->levels().step;
        const Frames end = start + static_cast<Frames>(count);
        for (Frames node = start / step; node * step < end; ++node) {
            const Frames first = std::max(start, node * step);
            const std::size_t length = std::min(end, (node + 1) * step) - first;
            Buffer piece = read_level(choices_->at(node), first, length);
            if (choices_->at(node + 1) != choices_->at(node)) {
                const Buffer next = read_level(choices_->at(node + 1), first, length);
                for (std::size_t i = 0; i < length; ++i) {
                    const float share = static_cast<float>(first % step + i) / static_cast<float>(step);
                    for (std::size_t c = 0; c < 2; ++c)
                        piece[c][i] += share * (next[c][i] - piece[c][i]);
                }
            }
            copy_frames(piece, 0, out, offset + first - start, length);
        }
    }

    std::shared_ptr<ReadyStems::Choices> choices_;
    std::size_t entity_;
};

} // namespace

ProgressiveStems::ProgressiveStems(const std::shared_ptr<BlockStore>& store,
                                   const std::optional<StandIn>& stand_in)
    : levels_(std::make_shared<Levels>()) {
    const std::vector<SharedClip> stems = store->clips();
    levels_->step = frames_in(level_fade, store->recording()->rate()) + 1;
    levels_->all.push_back({nullptr, std::vector<SharedClip>(stems.size())});
    levels_->all.back().stems.back() = store->recording();
    if (stand_in) {
        levels_->all.push_back({stand_in->store, std::vector<SharedClip>(stems.size())});
        for (std::size_t k = 0; const SharedClip& stem : stand_in->store->clips()) {
            SharedClip& place = levels_->all.back().stems[stand_in->entities[k++]];
            place = place ? sum_of({place, stem}) : stem;
        }
    }
    levels_->all.push_back({store, stems});
    for (std::size_t k = 0; k < stems.size(); ++k)
        clips_.push_back(std::make_shared<FinalStem>(levels_, k));
}

const SharedClip& ProgressiveStems::whole() const noexcept {
    return levels_->all.back().store->recording();
}

void ProgressiveStems::work_from(Seconds playhead) const noexcept {
    levels_->playhead = std::max<Frames>(0, frames_in(playhead, whole()->rate()));
}

void ProgressiveStems::finish(const Progress& progress) const {
    const auto keep_up = [this](const std::stop_token& stop) {
        try {
            for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(10)))
                catch_up(Progress([&](double) { return !stop.stop_requested(); }));
        } catch (const std::exception&) { // the final stems will meet a full disk too, and report it
        }
    };
    const std::jthread standing_in = levels_->all.size() > 2 ? std::jthread(keep_up) : std::jthread();
    BlockStore& store = *levels_->all.back().store;
    const auto first_needed = [&] {
        return levels_->playhead - 2 * levels_->step - static_cast<Frames>(store.blocking().fade);
    };
    store.finish(first_needed, store.blocking().parallel_inside ? 1 : std::min(most_workers, thread_count()),
                 progress);
}

bool ProgressiveStems::lags() const noexcept {
    return levels_->next_gap().has_value();
}

void ProgressiveStems::catch_up(const Progress& progress) const {
    while (const std::optional<Frames> gap = levels_->next_gap())
        levels_->all[1].store->extend(*gap, *gap + 2 * levels_->step, progress);
}

std::vector<ProgressiveStems::Span> ProgressiveStems::reach() const {
    const BlockStore& store = *levels_->all.back().store;
    const auto length = static_cast<Frames>(store.blocking().length);
    const auto fade = static_cast<Frames>(store.blocking().fade);
    std::vector<Span> spans;
    for (Frames start = 0; start < whole()->frames(); start += length)
        for (const auto& [first, end] :
             {std::pair{start, start + fade}, std::pair{start + fade, start + length}}) {
            if (first >= whole()->frames() || !store.covers(first, end))
                continue;
            const Span span{duration_of(first, whole()->rate()),
                            duration_of(std::min(end, whole()->frames()), whole()->rate())};
            if (!spans.empty() && spans.back().end == span.start)
                spans.back().end = span.end;
            else
                spans.push_back(span);
        }
    return spans;
}

SharedClip ReadyStems::instead_of(const SharedClip& clip) {
    const auto* stem = dynamic_cast<const FinalStem*>(clip.get());
    if (stem == nullptr)
        return clip;
    std::shared_ptr<Choices>& choices = choices_[stem->levels.get()];
    if (!choices)
        choices = std::make_shared<Choices>(stem->levels);
    return std::make_shared<ReadyStem>(*stem, choices);
}

bool ReadyStems::outdated() const {
    return std::ranges::any_of(choices_, [](const auto& entry) { return entry.second->outdated(); });
}

} // namespace acousma
