#include "app/engine/mixer.hpp"

#include "audio/core/samples.hpp"

#include <numeric>
#include <utility>

namespace acousma {

Mixer::Mixer(MixerLink& link, int rate, std::size_t channels, std::size_t inputs)
    : link_(&link), block_(channels, block_frames(rate)), used_(block_.frames()),
      played_(rate / 2 / block_.frames(), block_),
      inputs_(inputs), capturing_{std::vector<float>(block_.frames())},
      captured_(inputs > 0 ? 10 * static_cast<std::size_t>(rate) / block_.frames() : 0, capturing_) {}

/// It belongs at `used_` in the block that is being handed out.
void Mixer::capture(std::span<const float> input) noexcept {
    const std::size_t frames = input.size() / inputs_;
    for (std::size_t i = 0; i < frames; ++i) {
        const auto frame = input.subspan(i * inputs_, inputs_);
        capturing_.samples[used_ + i] = std::reduce(frame.begin(), frame.end()) / static_cast<float>(inputs_);
    }
    if (used_ + frames < block_.frames())
        return;
    CapturedBlock* slot = captured_.vacant();
    if (std::exchange(overran_,
                      slot == nullptr)) // what follows a loss must not be joined to what went before
        capturing_.played.reset();
    if (slot != nullptr) {
        std::swap(*slot, capturing_);
        captured_.push();
    }
}

void Mixer::process(std::span<const float> input, std::span<float> output) noexcept {
    while (!output.empty()) {
        if (used_ == block_.frames()) {
            render_block();
            used_ = 0;
            if (Buffer* copy = played_.vacant(); copy != nullptr && link_->playing) {
                copy_frames(block_, 0, *copy, 0, block_.frames());
                played_.push();
            }
        }
        const std::size_t frames = std::min(block_.frames() - used_, output.size() / block_.channels());
        interleave(block_, used_, output.first(frames * block_.channels()));
        output = output.subspan(frames * block_.channels());
        if (inputs_ > 0 && input.size() >= frames * inputs_) {
            capture(input.first(frames * inputs_));
            input = input.subspan(frames * inputs_);
        }
        used_ += frames;
    }
}

void Mixer::take_offers() noexcept {
    if (next_age_ == 0)
        if (DeckLoan* newer = link_->decks.take())
            Handover<Deck>::give_back(std::exchange(next_, newer));
    if (DeckLoan* newer = link_->successors.take())
        Handover<Deck>::give_back(std::exchange(successor_, newer));
    if (auto* newer = link_->controls.take())
        Handover<const Controls>::give_back(std::exchange(controls_, newer));
    if (current_ == nullptr)
        std::swap(current_, next_);
    if (current_ == nullptr)
        return;
    // These were made just as one song gave way to the next.
    const Deck& deck = *current_->object;
    if (next_ != nullptr && next_->object->seeks() == deck.seeks() && next_->object->song() != deck.song())
        Handover<Deck>::give_back(std::exchange(next_, nullptr));
    if (successor_ != nullptr && successor_->object->song() == deck.song())
        Handover<Deck>::give_back(std::exchange(successor_, nullptr));
}

bool Mixer::successor_is_due() noexcept {
    const std::optional<NextSong>& wanted = controls_->object->next;
    if (successor_ == nullptr || !wanted)
        return false;
    const Deck& deck = *current_->object;
    Deck& successor = *successor_->object;
    return successor.song() == wanted->song && successor.seeks() == deck.seeks() &&
           (next_ == nullptr || next_->object->seeks() == deck.seeks()) &&
           deck.position() - deck.join().frame >= successor.position() && successor.ready_at(0, false);
}

void Mixer::begin_successor() noexcept {
    if (next_share_ > 0.5F)
        std::swap(current_, next_);
    Handover<Deck>::give_back(std::exchange(next_, nullptr));
    Handover<Deck>::give_back(
        std::exchange(ending_, std::exchange(current_, std::exchange(successor_, nullptr))));
    next_age_ = 0;
    next_share_ = 0;
}

void Mixer::render(Deck& deck, bool playing) noexcept {
    const Controls& controls = *controls_->object;
    deck.render(controls.scene_of(deck.song()), playing, controls.identified);
}

void Mixer::render_block() noexcept {
    block_.silence();
    capturing_.played.reset();
    take_offers();
    if (current_ == nullptr || controls_ == nullptr)
        return;

    const bool playing = link_->playing;
    if (playing && successor_is_due())
        begin_successor();
    if (ending_ != nullptr) {
        render(*ending_->object, true);
        add(*ending_->object, 1, 1);
        if (ending_->object->has_rung_out())
            Handover<Deck>::give_back(std::exchange(ending_, nullptr));
    }
    const float old_share = next_share_;
    next_share_ = advance_change(playing);
    Deck& deck = *current_->object;
    render(deck, playing);
    add(deck, 1 - old_share, 1 - next_share_);
    publish(deck);
    if (next_share_ > 0)
        add(*next_->object, old_share, next_share_);
    if (next_share_ >= 1) {
        Handover<Deck>::give_back(std::exchange(current_, std::exchange(next_, nullptr)));
        next_age_ = 0;
        next_share_ = 0;
    }
}

/// Runs the next deck, unheard until its filters are full, and returns its share of the output.
float Mixer::advance_change(bool playing) noexcept {
    constexpr float fade_blocks = 4;
    if (next_ == nullptr)
        return 0;
    const Deck& deck = *current_->object;
    Deck& next = *next_->object;
    const bool in_step = next.seeks() == deck.seeks();
    if (next_age_ == 0 && !next.ready_at(in_step ? deck.serial() : 0, in_step && !deck.silent()))
        return 0;
    if (next_age_ == 0)
        next.take_over_room(deck);
    // From silence there is nothing to wait for, and no sound may be skipped.
    if (next_age_ == 0 && deck.silent())
        next_age_ = next.warm_up_blocks() + static_cast<std::size_t>(fade_blocks);
    render(next, playing);
    // After a seek its sound begins with a step, which must have come out before it is heard.
    const std::size_t warm_up =
        in_step ? next.warm_up_blocks() : 1 + next.chain().latency() / block_.frames();
    ++next_age_;
    return std::min(1.0F, static_cast<float>(next_age_ - std::min(next_age_, warm_up)) / fade_blocks);
}

void Mixer::add(const Deck& deck, float start_gain, float end_gain) noexcept {
    for (std::size_t c = 0; c < std::min(block_.channels(), deck.output().channels()); ++c)
        add_ramped(deck.output()[c], start_gain, end_gain, block_[c]);
}

void Mixer::publish(const Deck& deck) noexcept {
    link_->position = deck.scene_time();
    link_->finished = deck.finished() && deck.silent() && !controls_->object->next;
    capturing_.played = deck.played();
    capturing_.seeks = deck.seeks();
    capturing_.latency = static_cast<Frames>(deck.chain().latency());
    if (const std::optional<FeedPlace>& place = deck.played())
        link_->round = place->round;
    link_->song = deck.song();
    link_->seeks = deck.seeks();
    link_->lapses += deck.starved() ? 1 : 0;
    for (std::size_t v = 0; v < std::min(deck.sources().size(), most_scene_sources); ++v)
        link_->source_levels[v].note(deck.voices().level(v));
    for (std::size_t s = 0; s < deck.chain().levels().size(); ++s)
        link_->speaker_levels[s].note(deck.chain().levels()[s]);
    link_->limiting.note(1 - deck.chain().limiter_gain());
}

} // namespace acousma
