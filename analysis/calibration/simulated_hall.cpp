#include "analysis/calibration/simulated_hall.hpp"

#include "audio/core/samples.hpp"
#include "spatial/head/parametric_head.hpp"

#include <fmt/format.h>

#include <random>

namespace acousma {
namespace {

constexpr int hall_rate = SimulatedHall::rate;
constexpr std::size_t hall_block = 1 << 15; // frames, and the length of a response

struct PlantedFault {
    const char* text = "";
    float gain = 1;
    Metres further{};
    float second_harmonic = 0; // at the probe's level
    Seconds late{};
};

/// By a loudspeaker's place among the mains, from the second on.
constexpr std::array<PlantedFault, 5> planted_faults{{{.text = "is 6 dB weak", .gain = 0.5F},
                                                      {.text = "is reversed", .gain = -1},
                                                      {.text = "stands 1 m too far", .further = {1}},
                                                      {.text = "distorts by 8%", .second_harmonic = 0.08F},
                                                      {.text = "is 20 ms late", .late = {0.02}}}};

PlantedFault fault_planted_in(const Layout& plan, std::size_t channel) {
    const std::vector<std::size_t> mains = outputs_of_mains(plan);
    const auto place = static_cast<std::size_t>(std::ranges::find(mains, channel) - mains.begin());
    return place > 0 && place < mains.size() && place <= planted_faults.size() ? planted_faults.at(place - 1)
                                                                               : PlantedFault();
}

/// Evenly from -1 to 1. The generator's output is fixed by the standard, which a distribution's is not.
double evenly(std::mt19937& random) {
    return static_cast<double>(random()) / 0x1p31 - 1;
}

/// Adds the sound of a point source at `place`, as the listener hears it from there.
void add_path(const Vector3& place, double gain, Seconds late, Buffer& response) {
    constexpr std::size_t size = 512;
    constexpr std::size_t run_up = size / 4;
    Fft fft(size);
    std::array<std::vector<Complex>, 2> ears{std::vector<Complex>(fft.bins(), 1),
                                             std::vector<Complex>(fft.bins(), 1)};
    if (response.channels() == 2) {
        ParametricHead({hall_rate, size})
            .respond({Direction::of(place)}, Head::Timing::centre, {ears[0], ears[1]});
        gain *= amplitude({2 * square(normalised(place).y)}); // a real head gathers more from the side
    }
    const double delay = (length(place) / speed_of_sound + late.value) * hall_rate;
    const auto whole = static_cast<std::size_t>(delay);
    if (whole + size > response.frames())
        return;
    for (std::size_t side = 0; side < response.channels(); ++side) {
        for (std::size_t bin = 0; bin < fft.bins(); ++bin) {
            const double share = static_cast<double>(bin) / size;
            fft.spectrum()[bin] = ears.at(side)[bin] *
                                  Complex(std::polar(smooth_step(10 - 20 * share),
                                                     -2 * pi * share * (run_up + delay - std::floor(delay))));
        }
        fft.inverse();
        add_scaled(fft.time(), static_cast<float>(gain / length(place) / size),
                   response[side].subspan(whole, size));
    }
}

void add_tail(Seconds from, std::mt19937& random, Buffer& response) {
    constexpr Seconds decay{0.45};
    std::vector<float> tail(response.frames() -
                            std::min<std::size_t>(frames_in(from, hall_rate), response.frames()));
    for (std::size_t side = 0; side < response.channels(); ++side) {
        for (std::size_t i = 0; i < tail.size(); ++i)
            tail[i] = static_cast<float>(0.005 * evenly(random) *
                                         std::pow(10, -3 * (duration_of(i, hall_rate) / decay)));
        Biquad::high_pass(200, hall_rate).process(tail);
        add_scaled(tail, 1, response[side].last(tail.size()));
    }
}

/// The box's own colour, a resonance of the room that all seats share, and one of this seat alone.
void colour_response(const Speaker& speaker, std::size_t seat, Buffer& response) {
    std::mt19937 of_box(speaker.channel);
    std::mt19937 of_seat(1000 + seat);
    std::vector<Biquad> filters{
        Biquad::high_pass(speaker.subwoofer ? 28 : 55, hall_rate),
        Biquad::bell({3500 * std::exp2(0.7 * evenly(of_box)), {4}, 1.5}, hall_rate),
        Biquad::bell({125, {6}, 2.5}, hall_rate),
        Biquad::bell({190 * std::exp2(0.4 * evenly(of_seat)), {4 * evenly(of_seat)}, 4}, hall_rate)};
    if (speaker.subwoofer)
        filters.insert(filters.end(), 2, Biquad::low_pass(150, hall_rate));
    for (std::size_t side = 0; side < response.channels(); ++side)
        for (Biquad filter : filters)
            filter.process(response[side]);
}

Buffer simulated_response(const Speaker& speaker, const PlantedFault& fault,
                          const SimulatedHall::Listener& listener) {
    constexpr double ear_height = 1.4; // metres
    Position position = speaker.position;
    position.distance = std::clamp(position.distance, Metres{1}, Metres{30}) + fault.further;
    const Position seat{{45.0 * static_cast<double>(listener.seat)}, {}, {listener.seat > 0 ? 0.6 : 0}};
    position = Position::of(position.point() - seat.point());
    position.azimuth = position.azimuth - Degrees{listener.turned ? 85.0 : 0};
    const Vector3 place = position.point();

    Buffer response(listener.microphones, hall_block);
    add_path(place, 1, fault.late, response);
    add_path({place.x, place.y, -2 * ear_height - std::abs(place.z)}, 0.15, fault.late, response);
    std::mt19937 random(speaker.channel + 1000 * listener.seat);
    add_tail(Seconds{length(place) / speed_of_sound + 0.012} + fault.late, random, response);
    colour_response(speaker, listener.seat, response);
    const float gain = fault.gain * (speaker.subwoofer ? 2.0F : 1);
    apply_ramp(gain, gain, response.samples());
    return response;
}

/// One loudspeaker and its paths to the microphones, by overlap-add.
class SimulatedSpeaker {
public:
    SimulatedSpeaker(const Speaker& speaker, const PlantedFault& fault,
                     const SimulatedHall::Listener& listener, Fft& fft)
        : channel(speaker.channel),
          curvature_(2 * fault.second_harmonic / amplitude(SimulatedHall::probe_level)) {
        const Buffer response = simulated_response(speaker, fault, listener);
        for (std::size_t side = 0; side < response.channels(); ++side) {
            transform(response[side], fft);
            spectra_.emplace_back(fft.spectrum().begin(), fft.spectrum().end());
        }
    }

    std::size_t channel;

    /// Adds what the microphones hear of one block, from frame `first` on.
    void play(std::span<float> feed, Fft& fft, Buffer& heard, std::size_t first) {
        if (peak(feed) < 1e-9F)
            return;
        std::vector<float> swing(feed.begin(), feed.end());
        woofer_.process(swing);
        for (std::size_t i = 0; i < feed.size(); ++i)
            feed[i] += curvature_ * square(swing[i]);
        transform(feed, fft);
        const std::vector<Complex> played(fft.spectrum().begin(), fft.spectrum().end());
        for (std::size_t side = 0; side < heard.channels(); ++side) {
            std::ranges::fill(fft.spectrum(), Complex());
            add_product(played, spectra_[side], 1 / static_cast<float>(fft.size()), fft.spectrum());
            fft.inverse();
            const std::size_t count = std::min(fft.size(), heard.frames() - first);
            add_scaled(fft.time().first(count), 1, heard[side].subspan(first, count));
        }
    }

private:
    static void transform(std::span<const float> samples, Fft& fft) {
        std::fill(std::ranges::copy(samples, fft.time().begin()).out, fft.time().end(), 0.0F);
        fft.forward();
    }

    float curvature_;
    Biquad woofer_ = Biquad::low_pass(3000, hall_rate);
    std::vector<std::vector<Complex>> spectra_;
};

} // namespace

Layout SimulatedHall::example() {
    Layout layout = ring_on(std::array<std::size_t, 8>{1, 2, 3, 4, 5, 6, 7, 8});
    layout.speakers.push_back({.channel = 9, .position = {{0}, {0}, {3.5}}, .subwoofer = true});
    return layout;
}

Layout SimulatedHall::ring_on(std::span<const std::size_t> outputs) {
    const double step = std::min(360 / static_cast<double>(outputs.size()), 72.0);
    const double first = outputs.size() < 5 ? step * static_cast<double>(outputs.size() - 1) / 2 : step / 4;
    Layout layout{"Ring", {}};
    for (const std::size_t channel : outputs)
        layout.speakers.push_back(
            {.channel = channel,
             .position = {
                 wrapped(Degrees{first - step * static_cast<double>(layout.speakers.size())}), {0}, {3}}});
    return layout;
}

std::vector<std::string> SimulatedHall::faults() const {
    std::vector<std::string> all;
    for (const std::size_t channel : outputs_of_mains(plan_))
        if (const std::string text = fault_planted_in(plan_, channel).text; !text.empty())
            all.push_back(fmt::format("loudspeaker {} {}", channel, text));
    return all;
}

Buffer SimulatedHall::record(ProbePlayer& player, const Listener& listener, const Progress& progress) const {
    constexpr double noise = 3e-5;
    Fft fft(2 * hall_block);
    std::vector<SimulatedSpeaker> speakers;
    for (const Speaker& speaker : plan_.speakers)
        if (std::ranges::count(player.sounding(), speaker.channel) > 0)
            speakers.emplace_back(speaker, fault_planted_in(plan_, speaker.channel), listener, fft);
    Buffer heard(listener.microphones, player.frames() + hall_rate / 2);
    std::mt19937 random(listener.seat);
    for (float& sample : heard.samples())
        sample = static_cast<float>(noise * evenly(random));

    Buffer feeds(speakers.size(), hall_block);
    for (std::size_t first = 0; first < heard.frames(); first += hall_block) {
        for (std::size_t filled = 0; filled < hall_block;) { // the player's blocks are a power of two
            const Buffer& block = player.next();
            for (std::size_t s = 0; s < speakers.size(); ++s)
                std::ranges::copy(block[speakers[s].channel - 1],
                                  feeds[s].subspan(filled, block.frames()).begin());
            filled += block.frames();
        }
        for (std::size_t s = 0; s < speakers.size(); ++s)
            speakers[s].play(feeds[s], fft, heard, first);
        progress.report(static_cast<double>(first) / static_cast<double>(heard.frames()));
    }
    return heard;
}

} // namespace acousma
