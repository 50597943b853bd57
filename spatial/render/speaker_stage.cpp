#include "spatial/render/speaker_stage.hpp"

#include "audio/core/samples.hpp"

#include <random>

namespace acousma {
namespace {

constexpr double lfe_hz = 80;

/// A player raises the LFE by 10 dB, so in the room the lowest octaves gain about 4 dB.
constexpr Decibels lfe_gain{-14};

/// Half a second of whole blocks: a burst of noise at about -30 dB, then a pause. The first channel is dull,
/// and the second has only the two octaves under 100 Hz.
Buffer identifying_noise(const Rig& rig) {
    Buffer noise(2, (rig.rate / 2 / rig.block) * rig.block);
    std::minstd_rand random(1);
    std::normal_distribution<float> white(0, 0.15F);
    const auto burst = noise[0].first(noise.frames() * 2 / 3);
    float dull = 0;
    for (float& sample : burst)
        sample = dull += 0.08F * (white(random) - dull);
    const auto bass = noise[1].first(burst.size());
    std::ranges::copy(burst, bass.begin());
    for (Biquad filter :
         {Biquad::low_pass(100, rig.rate), Biquad::low_pass(100, rig.rate), Biquad::high_pass(25, rig.rate)})
        filter.process(bass);
    const auto make_up = static_cast<float>(std::sqrt(energy(burst) / energy(bass)));
    apply_ramp(make_up, make_up, bass);
    for (const auto sound : {burst, bass}) {
        apply_ramp(0, 1, sound.first(rig.block));
        apply_ramp(1, 0, sound.last(rig.block));
    }
    return noise;
}

bool is_main(const Speaker& speaker) {
    return !speaker.subwoofer && !speaker.direct_out;
}

/// Fourth-order Linkwitz-Riley: the two sides are in phase and add up flat. With no crossover it is the LFE's
/// low-pass, and for the others an all-pass with the same phase.
std::array<Biquad, 2> crossover_for(const Speaker& speaker, double hz, int rate) {
    if (hz == 0 && !speaker.subwoofer)
        return {Biquad::all_pass(lfe_hz, rate), Biquad()};
    const Biquad half =
        speaker.subwoofer ? Biquad::low_pass(hz > 0 ? hz : lfe_hz, rate) : Biquad::high_pass(hz, rate);
    return {half, half};
}

} // namespace

SpeakerStage::SpeakerStage(const Rig& rig, const Layout& layout)
    : mains_(rig.panner->outputs()), bass_(rig.block), signals_(Biquad::most_together, rig.block),
      noise_(identifying_noise(rig)) {
    const auto subwoofers = std::ranges::count_if(layout.speakers, &Speaker::subwoofer);
    if (subwoofers > 0 && layout.crossover_hz > 0)
        bass_gain_ = 1 / static_cast<float>(subwoofers); // their long waves add in phase
    if (rig.preview)
        preview_.emplace(*rig.preview);
    const std::vector<Speaker> speakers = layout.as_played();
    if (rig.preview && measured_at_ears(layout.mains()))
        hall_.emplace(speakers, rig.rate, rig.block, latency());
    for (const Speaker& speaker : speakers) {
        // The corrections are for a real room, so a preview through a virtual one leaves them out.
        const bool is_virtual = rig.preview && !(hall_ && speaker.ears);
        std::vector<Biquad> equaliser;
        for (std::size_t i = 0; i < speaker.equaliser.size() && !is_virtual; ++i)
            equaliser.push_back(Biquad::bell(speaker.equaliser[i], rig.rate));
        const std::size_t delay = frames_in(speaker.delay, rig.rate);
        channels_.push_back({speaker, layout.audible(speaker) ? speaker.signed_gain() : 0, delay,
                             History(rig.block + delay),
                             crossover_for(speaker, layout.crossover_hz, rig.rate), equaliser,
                             is_virtual ? std::optional(Emitter(*rig.preview)) : std::nullopt});
    }
}

void SpeakerStage::feed_lfe() noexcept {
    const auto subwoofers = std::ranges::count_if(channels_, &Speaker::subwoofer, &Channel::speaker);
    if (bass_gain_ == 0 && subwoofers > 0)
        bass_gain_ = amplitude(lfe_gain) / static_cast<float>(subwoofers);
}

void SpeakerStage::manage_bass(const Buffer& panned) noexcept {
    std::ranges::fill(bass_, 0.0F);
    for (std::size_t c = 0; c < panned.channels() && bass_gain_ > 0; ++c)
        if (c < mains_ || is_main(channels_[c - mains_].speaker))
            add_scaled(panned[c], bass_gain_, bass_);
}

void SpeakerStage::process(const Buffer& panned, std::optional<std::size_t> identified,
                           Buffer& out) noexcept {
    out.silence();
    manage_bass(panned);
    std::size_t main = 0;
    for (std::size_t first = 0; first < channels_.size(); first += signals_.channels()) {
        const std::size_t count = std::min(signals_.channels(), channels_.size() - first);
        for (std::size_t i = 0; i < count; ++i)
            if (const Speaker& speaker = channels_[first + i].speaker;
                speaker.direct_out && !speaker.subwoofer)
                std::ranges::fill(signals_[i], 0.0F);
            else
                std::ranges::copy(speaker.subwoofer ? bass_ : panned[main++], signals_[i].begin());
        filter(panned, first, count);
        for (std::size_t i = 0; i < count; ++i) {
            add_burst(channels_[first + i], identified == first + i, signals_[i]);
            send(first + i, signals_[i], out);
        }
    }
    noise_place_ = (noise_place_ + signals_.frames()) % noise_.frames();
    if (preview_)
        preview_->finish(out);
    if (hall_)
        hall_->finish(out);
}

/// Runs the crossovers and equalisers of `count` loudspeakers on `signals_`. A main loudspeaker's own feed
/// joins before its crossover, and any other's after.
void SpeakerStage::filter(const Buffer& panned, std::size_t first, std::size_t count) noexcept {
    const auto some = std::span(channels_).subspan(first, count);
    const auto add_own_feeds = [&](bool of_mains) {
        for (std::size_t i = 0; i < count && panned.channels() > mains_; ++i)
            if (is_main(some[i].speaker) == of_mains)
                add_scaled(panned[mains_ + first + i], 1, signals_[i]);
    };
    const auto run = [&](auto Channel::*cascade) {
        for (std::size_t stage = 0, used = 1; used > 0; ++stage) {
            std::array<Biquad::Task, Biquad::most_together> tasks{};
            used = 0;
            for (std::size_t i = 0; i < count; ++i)
                if (auto& filters = some[i].*cascade; stage < filters.size())
                    tasks[used++] = {&filters[stage], signals_[i].data()};
            Biquad::process_together(std::span(tasks).first(used), signals_.frames());
        }
    };
    add_own_feeds(true);
    if (bass_gain_ > 0)
        run(&Channel::crossover);
    add_own_feeds(false);
    run(&Channel::equaliser);
}

void SpeakerStage::send(std::size_t speaker, std::span<const float> signal, Buffer& out) noexcept {
    Channel& channel = channels_[speaker];
    channel.level = peak(signal);
    if (preview_ && channel.emitter)
        return channel.emitter->emit(
            signal, {channel.speaker.position.direction(), channel.speaker.subwoofer ? 1.0 : 0.0}, *preview_);
    if (hall_)
        return hall_->play(speaker, signal, channel.gain);
    if (channel.delay > 0) {
        channel.past.push(signal);
        signal = channel.past.delayed(channel.delay, signal.size());
    }
    add_scaled(signal, channel.gain, out[channel.speaker.channel - 1]);
}

void SpeakerStage::add_burst(Channel& channel, bool wanted, std::span<float> signal) noexcept {
    const float burst = wanted ? 1 : 0;
    add_ramped(noise_[channel.speaker.subwoofer ? 1 : 0].subspan(noise_place_, signal.size()), channel.burst,
               burst, signal);
    channel.burst = burst;
}

} // namespace acousma
