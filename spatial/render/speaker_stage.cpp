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
    : mains_(rig.panner->outputs()), bass_(rig.block), signal_(rig.block), noise_(identifying_noise(rig)) {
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
    const bool has_own_feeds = panned.channels() > mains_;
    std::size_t main = 0;
    for (std::size_t i = 0; i < channels_.size(); ++i) {
        Channel& channel = channels_[i];
        if (channel.speaker.direct_out && !channel.speaker.subwoofer)
            std::ranges::fill(signal_, 0.0F);
        else
            std::ranges::copy(channel.speaker.subwoofer ? bass_ : panned[main++], signal_.begin());
        if (has_own_feeds && is_main(channel.speaker))
            add_scaled(panned[mains_ + i], 1, signal_);
        if (bass_gain_ > 0)
            for (Biquad& half : channel.crossover)
                half.process(signal_);
        if (has_own_feeds && !is_main(channel.speaker))
            add_scaled(panned[mains_ + i], 1, signal_);
        for (Biquad& band : channel.equaliser)
            band.process(signal_);
        add_burst(channel, identified == i);
        channel.level = peak(signal_);
        if (preview_ && channel.emitter) {
            channel.emitter->emit(
                signal_, {channel.speaker.position.direction(), channel.speaker.subwoofer ? 1.0 : 0.0},
                *preview_);
        } else if (hall_) {
            hall_->play(i, signal_, channel.gain);
        } else {
            channel.past.push(signal_);
            add_scaled(channel.past.delayed(channel.delay, signal_.size()), channel.gain,
                       out[channel.speaker.channel - 1]);
        }
    }
    noise_place_ = (noise_place_ + signal_.size()) % noise_.frames();
    if (preview_)
        preview_->finish(out);
    if (hall_)
        hall_->finish(out);
}

void SpeakerStage::add_burst(Channel& channel, bool wanted) noexcept {
    const float burst = wanted ? 1 : 0;
    add_ramped(noise_[channel.speaker.subwoofer ? 1 : 0].subspan(noise_place_, signal_.size()), channel.burst,
               burst, signal_);
    channel.burst = burst;
}

} // namespace acousma
