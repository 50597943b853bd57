#include "analysis/informed/informed_mix.hpp"
#include "analysis/informed/informed_peaks.hpp"
#include "analysis/informed/informed_separator.hpp"
#include "analysis/informed/label.hpp"
#include "analysis/informed/picture.hpp"
#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/partials/synthesis.hpp"
#include "audio/spectrum/lapped.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/informed_experiments.hpp"
#include "tests/support/signals.hpp"

#include <random>

namespace acousma::test {
namespace {

constexpr int mix_rate = 16000; // for short tests

struct SmallMix {
    std::vector<Buffer> stems{panned(melody(1, {3}, mix_rate), {}), panned(melody(2, {3}, mix_rate), {}),
                              noise(2, 3 * mix_rate, 1, 0.02F)};
    Buffer samples{2, 3 * mix_rate};
    std::string first_packet;

    SmallMix() {
        std::vector<NamedStem> named;
        named.reserve(stems.size());
        for (const Buffer& stem : stems)
            named.push_back({"Voix é " + std::to_string(named.size()), clip_in_memory(stem, mix_rate)});
        std::size_t done = 0;
        make_informed_mix(named, INFINITY, [&](const Buffer& block, std::string_view packet) {
            first_packet = done == 0 ? packet : first_packet;
            copy_frames(block, 0, samples, std::exchange(done, done + block.frames()), block.frames());
        });
    }
};

const SmallMix& small_mix() {
    static const SmallMix mix;
    return mix;
}

std::vector<Buffer> stems_by_mark(const Clip& recording) {
    std::vector<Buffer> stems;
    for (const SharedClip& stem : separate_to_spools(recording, *read_watermark(recording).separator))
        stems.push_back(stem->read(0, recording.frames()));
    return stems;
}

} // namespace

TEST_CASE("the check is the standard CRC-32") {
    CHECK(crc32("123456789") == 0xCBF43926);
}

TEST_CASE("the lapped transform is the MDCT of its definition, and inverts") {
    constexpr int n = 32;
    const Buffer sound = noise(1, 6 * n);
    const Buffer spectra = lapped_spectra(sound, n, {n, 4, false, false});
    for (int k = 0; k < n; ++k) {
        double sum = 0;
        for (int i = 0; i < 2 * n; ++i)
            sum += sound[0][n + n / 2 + i] * std::sin(pi * (i + 0.5) / (2 * n)) *
                   std::cos(pi / n * (i + 0.5 - n / 2.0) * (k + 0.5));
        CHECK(spectra[0][n + k] == about(sum * std::sqrt(2.0 / n), 1e-6));
    }
    Buffer back(1, 6 * n);
    add_lapped(spectra, n, {n, 4, false, false}, back);
    CHECK(snr_db(sound[0].subspan(n, 4 * n), back[0].subspan(n, 4 * n)) > 120);
}

TEST_CASE("an informed mix is the sum to 45 dB, and gives back stems that share a direction") {
    const SmallMix& mix = small_mix();
    CHECK(snr_db(sum(mix.stems).samples(), mix.samples.samples()) > 45);
    const SharedClip clip = clip_in_memory(mix.samples, mix_rate);
    CHECK(read_watermark(*clip).separator->stems()[1].name == "Voix é 1");
    CHECK(read_watermark(*clip).damaged == Seconds{0});
    const std::vector<Buffer> found = stems_by_mark(*clip);
    for (std::size_t k = 0; k < found.size(); ++k)
        CHECK(snr_db(mix.stems[k].samples(), found[k].samples()) > 15);
    CHECK(snr_db(mix.samples.samples(), sum(found).samples()) > 90);
}

TEST_CASE("after a cut the mark is found again, and what is damaged is separated blind") {
    const SmallMix& mix = small_mix();
    constexpr Frames cut = 1235;
    Buffer harmed = clip_in_memory(mix.samples, mix_rate)->read(cut, mix.samples.frames() - cut);
    harmed[1][20000] += 0.25F; // in the third packet, and in no bit that carries data
    const SharedClip clip = clip_in_memory(harmed, mix_rate);
    CHECK(read_watermark(*clip).damaged.value == about((2 * 8192.0 - cut) / mix_rate, 0.01));
    const Buffer found = stems_by_mark(*clip)[0];
    CHECK(snr_db(mix.stems[0][0].subspan(26000), found[0].subspan(26000 - cut)) > 15);
    CHECK(snr_db(mix.stems[0][0].subspan(cut, 24000), found[0].first(24000)) > 0);
}

TEST_CASE("an unmarked sound, a louder copy and an inverted one have no mark") {
    for (const float gain : {0.0F, 0.9F, 2.0F, -1.0F}) {
        Buffer copy = gain == 0 ? noise(2, 100000) : small_mix().samples;
        for (float& sample : copy.samples())
            sample = std::round(32768 * sample * (gain == 0 ? 1 : gain)) / 32768;
        CHECK(read_watermark(*clip_in_memory(copy, mix_rate)).separator == nullptr);
    }
}

TEST_CASE("a damaged packet is refused, or stays within its bounds") {
    std::mt19937 random(1);
    CHECK_FALSE(parse_packet(small_mix().first_packet.substr(0, 200)));
    for (int trial = 0; trial < 60; ++trial) {
        std::string bytes = small_mix().first_packet;
        bytes[random() % (trial < 40 ? 50 : bytes.size())] = static_cast<char>(random());
        const std::optional<Packet> packet = parse_packet(bytes);
        CHECK((!packet || (packet->header.frames() <= 32 && packet->stems.size() <= 8)));
    }
}

TEST_CASE("a version 1 informed mix opens whole") {
    const SharedClip clip = open_sound(fixture("version-1/informed.flac")).clip;
    const auto separator = read_watermark(*clip).separator;
    REQUIRE(separator != nullptr);
    CHECK(separator->stems()[0].name == "low");
    CHECK(separator->stems()[1].azimuth.value == about(0, 0.01));
    // It was made of two tones in the centre, 3 Hz apart, which nothing blind could part.
    const std::vector<Buffer> found = stems_by_mark(*clip);
    CHECK(snr_db(tone(440, clip->frames(), 8000, 0.3F)[0], found[0][0]) > 40);
    CHECK(snr_db(tone(443, clip->frames(), 8000, 0.2F)[0], found[1][1]) > 40);
}

TEST_CASE("informing bits carry, as in the paper's example, and never lead far from the estimate") {
    const InformingBits bits{5, 3};
    const auto value = [](int code) { return code / 64.0; }; // five bits
    const double half_step = 1 / 256.0;
    CHECK(bits.corrected(value(0b00111), bits.of(value(0b01000))) == value(0b01000) + half_step);
    CHECK(bits.corrected(value(0b01000), bits.of(value(0b00111))) == value(0b00111) + half_step);
    CHECK(bits.corrected(value(0b00100), bits.of(value(0b00110))) == about(value(0b00100), value(0b00010)));
}

TEST_CASE("informing bits leave only the error of rounding, 6 dB less for each, as in equation 14") {
    const double snr = GENERATE(0, 20, 50);
    const int bits = GENERATE(3, 5);
    CAPTURE(snr, bits);
    CHECK(informed_frequency_error_db(snr, bits, 200) == about(rounding_error_db(snr, bits), 1));
    CHECK(rounding_error_db(snr, 5) < -14);
}

TEST_CASE("side information cleans the partials of a noisy sound, and fits no other") {
    const Buffer clean = sum({tone(500, 20000, rate, 0.05F), tone(1234, 20000, rate, 0.02F)});
    const Buffer noisy = sum({clean, noise(1, 20000, 1, 0.05F)});
    const std::string side = peak_information(noisy[0], clean[0], rate, 5);
    const Buffer back = synthesise(informed_partials(noisy[0], rate, side), rate, 0, 20000);
    CHECK(snr_db(clean[0].subspan(3000, 14000), back[0].subspan(3000, 14000)) > 28);
    CHECK_THROWS_WITH(informed_partials(clean[0], rate, side), ContainsSubstring("another sound"));
    CHECK_THROWS_AS(informed_partials(noisy[0], rate, side.substr(0, 40)), Error);
}

TEST_CASE("a hidden picture comes back from 16 bits at another level, and lies far under the sound",
          "[slow]") {
    GreyPicture picture{16, 30, {}};
    for (std::size_t pixel = 0; pixel < 480; ++pixel)
        picture.pixels.push_back(static_cast<std::uint8_t>(pixel * 37));
    const Buffer plain = sum({melody(1, {3}), noise(1, 3 * rate, 1, 0.02F)});
    Buffer marked = plain;
    REQUIRE(hide_picture(picture, marked, rate).pixels == picture.pixels);
    // Noise masks noise that is about 6 dB under it; the picture's bands are those above 4 kHz.
    CHECK(power_db(plain[0]) - snr_db(plain[0], marked[0]) < decibels(0.02).value - 10);
    for (float& sample : marked[0])
        sample = std::round(sample * 20000) / 32768;
    const auto found = find_picture(marked, rate);
    REQUIRE((found && found->width == 16 && found->height == 30));
    double error = 0;
    for (std::size_t pixel = 0; pixel < 480; ++pixel)
        error += std::abs(found->pixels[pixel] - picture.pixels[pixel]) / 480.0;
    CHECK(error < 5);
    CHECK_FALSE(find_picture(plain, rate));
    Buffer brief(1, 9000);
    CHECK_THROWS_WITH(hide_picture(picture, brief, rate), ContainsSubstring("too short"));
}

TEST_CASE("a label on a partial with vibrato is read back, and stays within the modulation threshold") {
    Partials partials{{Partial(301)}};
    for (int n = 0; n <= 300; ++n)
        partials.tracks[0][n] = {n / 100.0, 800 + 8 * std::sin(0.3 * n), 0.3};
    integrate_phase(partials.tracks[0]);
    const Partial plain = partials.tracks[0];
    CHECK_FALSE(read_label(synthesise(partials, rate, 0, 3 * rate)[0], rate));
    CHECK_THROWS_WITH(write_label(partials, "much too long for it"), ContainsSubstring("needs a partial"));
    write_label(partials, "Opus 1");
    CHECK(read_label(synthesise(partials, rate, 0, 3 * rate)[0], rate) == "Opus 1");
    CHECK(std::ranges::all_of(partials.tracks[0], [&](const Breakpoint& point) {
        return std::abs(point.hz - interpolated(plain, point.time).hz) < 3.2;
    }));
}

} // namespace acousma::test
