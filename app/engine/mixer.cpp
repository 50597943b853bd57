#include "app/engine/mixer.hpp"

#include "audio/core/samples.hpp"

#include <utility>

namespace acousma {

namespace {

std::size_t blocks_to_capture(std::size_t inputs, int rate) {
    const std::size_t seconds = inputs == 0 ? 0 : inputs <= 16 ? 10 : 2;
    return seconds * static_cast<std::size_t>(rate) / block_frames(rate);
}

/// What is not a number would stay in every filter that it reached.
void silence_if_broken(std::span<float> samples) noexcept {
    if (!std::isfinite(energy(samples)))
        std::ranges::fill(samples, 0.0F);
}

} // namespace

Mixer::Mixer(MixerLink& link, int rate, std::size_t channels, DeviceInputs inputs)
    : link_(&link), chase_lead_(static_cast<Frames>(rate / 4 / block_frames(rate) * block_frames(rate))),
      block_(channels, block_frames(rate)), used_(block_.frames()),
      played_(rate / 2 / block_.frames(), block_),
      inputs_(inputs), capturing_{Buffer(inputs.channels, block_.frames())},
      captured_(blocks_to_capture(inputs.channels, rate), capturing_) {
    link.captures = !inputs.are_played;
}

void Mixer::capture() noexcept {
    if (inputs_.channels == 0 || !link_->captures)
        return;
    CapturedBlock* slot = captured_.vacant();
    // What follows a loss in a take must not be joined to what went before.
    if (std::exchange(overran_, slot == nullptr) && !inputs_.are_played)
        capturing_.played.reset();
    if (slot != nullptr) {
        *slot = capturing_; // of the same size, so nothing is allocated
        captured_.push();
    }
}

void Mixer::next_block() noexcept {
    for (std::size_t c = 0; c < inputs_.channels && inputs_.are_played; ++c)
        silence_if_broken(capturing_.samples[c]);
    render_block();
    used_ = 0;
    if (inputs_.are_played)
        capture();
    if (Buffer* copy = played_.vacant(); copy != nullptr && (link_->playing || inputs_.are_played)) {
        copy_frames(block_, 0, *copy, 0, block_.frames());
        played_.push();
    }
    if (controls_ == nullptr)
        return;
    const float wanted = controls_->object->hall_gain;
    const float before = std::exchange(hall_gain_, wanted).value_or(wanted);
    for (std::size_t c = 0; c < block_.channels() && (before != 1 || wanted != 1); ++c)
        apply_ramp(before, wanted, block_[c]);
}

/// Each of `read` and `write` takes a first frame in the callback, a count, and a first frame in the block.
template <class Read, class Write>
void Mixer::run(std::size_t frames, const Read& read, const Write& write) noexcept {
    whole_blocks_ = whole_blocks_ && frames % block_.frames() == 0;
    for (std::size_t done = 0; done < frames;) {
        if (whole_blocks_)
            read(done, block_.frames(), 0);
        if (used_ == block_.frames())
            next_block();
        const std::size_t count = std::min(block_.frames() - used_, frames - done);
        if (!whole_blocks_)
            read(done, count, used_);
        write(done, count, used_);
        done += count;
        used_ += count;
        if (host_ && host_->rolling)
            host_->frame += static_cast<Frames>(count);
        if (used_ == block_.frames() && !inputs_.are_played)
            capture();
    }
}

void Mixer::process(std::span<const float> input, std::span<float> output) noexcept {
    const std::size_t ins = inputs_.channels;
    const std::size_t outs = block_.channels();
    const auto read = [&](std::size_t first, std::size_t count, std::size_t place) {
        for (std::size_t c = 0; c < ins && input.size() >= (first + count) * ins; ++c)
            for (std::size_t i = 0; i < count; ++i)
                capturing_.samples[c][place + i] = input[(first + i) * ins + c];
    };
    run(output.size() / outs, read, [&](std::size_t first, std::size_t count, std::size_t place) {
        interleave(block_, place, output.subspan(first * outs, count * outs));
    });
}

void Mixer::process(const PlanarBlock& block) noexcept {
    host_ = block.transport;
    const auto read = [&](std::size_t first, std::size_t count, std::size_t place) {
        for (std::size_t c = 0; c < std::min(inputs_.channels, block.inputs.size()); ++c)
            std::copy_n(block.inputs[c] + first, count, capturing_.samples[c].subspan(place).begin());
    };
    run(block.frames, read, [&](std::size_t first, std::size_t count, std::size_t place) {
        for (std::size_t c = 0; c < std::min(block_.channels(), block.outputs.size()); ++c)
            std::ranges::copy(block_[c].subspan(place, count), block.outputs[c] + first);
    });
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
    if (host_ && follows_transport()) // a deck that is ahead of the transport waits for it
        playing = playing && std::abs(deck.next_position() - host_->frame) < std::ssize(block_[0]);
    deck.render(controls.scene_of(deck.song()), inputs_.are_played ? capturing_.samples : no_inputs_,
                playing && !waits_for_next_, controls.identified);
}

/// A seek takes time, so it aims ahead of a transport that is rolling.
void Mixer::chase(Deck& deck) noexcept {
    Frames wanted = MixerLink::in_step;
    if (host_ && follows_transport()) {
        const Frames ahead = deck.next_position() - host_->frame;
        if (host_->rolling && (ahead <= -std::ssize(block_[0]) || ahead > chase_lead_))
            wanted = host_->frame + chase_lead_;
        else if (!host_->rolling && ahead != 0 && deck.silent())
            wanted = host_->frame;
    }
    link_->chased = wanted;
    link_->host_rolling = host_ && host_->rolling;
}

void Mixer::render_block() noexcept {
    block_.silence();
    capturing_.played.reset();
    take_offers();
    if (current_ == nullptr || controls_ == nullptr)
        return;

    const bool playing = host_ && follows_transport() ? host_->rolling : link_->playing.load();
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
    chase(deck);
    render(deck, playing);
    add(deck, 1 - old_share, 1 - next_share_);
    publish(deck);
    if (next_share_ > 0)
        add(*next_->object, old_share, next_share_);
    if (next_share_ >= 1) {
        Handover<Deck>::give_back(std::exchange(current_, std::exchange(next_, nullptr)));
        next_age_ = 0;
        next_share_ = 0;
        waits_for_next_ = false;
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
    // From silence there is nothing to wait for, and no sound may be skipped. Inputs are never silent.
    if (next_age_ == 0 && deck.silent() && inputs_.are_played)
        waits_for_next_ = true;
    else if (next_age_ == 0 && deck.silent())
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
        link_->speaker_levels[s].note(deck.chain().levels()[s] * controls_->object->hall_gain);
    link_->limiting.note(1 - deck.chain().limiter_gain());
}

} // namespace acousma
