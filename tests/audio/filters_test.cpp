#include "audio/core/samples.hpp"
#include "audio/filters/limiter.hpp"
#include "audio/filters/resampler.hpp"
#include "audio/spectrum/stft.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/signals.hpp"

namespace acousma::test {
namespace {

Buffer limited(const Buffer& input, Limiter& limiter) {
    Buffer output = input;
    Buffer block(input.channels(), 256);
    for (std::size_t start = 0; start + 256 <= input.frames(); start += 256) {
        copy_frames(input, start, block, 0, 256);
        limiter.process(block);
        copy_frames(block, 0, output, start, 256);
    }
    return output;
}

} // namespace

TEST_CASE("adding back every frame of the STFT returns the signal, to its very ends") {
    const Buffer signal = noise(1, GENERATE(100, 5000));
    Stft stft(1024);
    Buffer back(1, signal.frames());
    for (std::size_t frame = 0; frame < stft.frame_count(signal.frames()); ++frame) {
        stft.analyse(signal[0], stft.frame_start(frame));
        stft.add_to(back[0], stft.frame_start(frame));
    }
    CHECK(snr_db(signal[0], back[0]) > 120);
}

TEST_CASE("a resampled tone is the same tone at the same instants, wherever reading starts") {
    const int to = GENERATE(8000, 48000, 192000);
    const std::size_t start = GENERATE(1000, 7777);
    ResampledReader reader(clip_in_memory(tone(1000, 88200), rate), to, static_cast<Frames>(start));
    Buffer read(1, 5000);
    reader.read(read, 0, 5000);
    CHECK(snr_db(tone(1000, start + 5000, to)[0].subspan(start), read[0]) > 70); // soxr's ripple is 0.01 dB
}

TEST_CASE("the limiter passes sound within full scale bit for bit") {
    Limiter limiter(1, 256, rate);
    const Buffer input = tone(441, 2560, rate, 1);
    const Buffer output = limited(input, limiter);
    CHECK(std::ranges::equal(input[0].first(2000), output[0].subspan(limiter.latency(), 2000)));
}

TEST_CASE("the limiter holds any overload to full scale, and then lets go") {
    Limiter limiter(2, 256, rate);
    Buffer input = noise(2, 102400);
    apply_ramp(1, 300, input[1].first(5000));
    input[0][7001] = 1000;
    const Buffer output = limited(input, limiter);
    CHECK(peak(output.samples()) <= 1);
    CHECK(output[0].back() == input[0][input.frames() - 1 - limiter.latency()]);
}

} // namespace acousma::test
