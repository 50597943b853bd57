#include "audio/files/open_sound.hpp"
#include "audio/files/sound_writer.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/signals.hpp"

namespace acousma::test {

TEST_CASE("a sound reads back as written, with silence beyond its ends") {
    const Scratch scratch;
    const Buffer sound = noise(2, 50000);
    // 24 bits with dither put the floor at -144 dB, and this noise is at -20.
    const auto [name, least_snr] =
        GENERATE(std::pair{"a.wav", 200}, std::pair{"a.aiff", 200}, std::pair{"a.flac", 120});
    const SharedClip clip = open_sound(scratch.sound(name, sound)).clip;
    REQUIRE(clip->frames() == 50000);
    const Buffer read = clip->read(-10, 50020);
    CHECK(snr_db(sound[1], read[1].subspan(10, 50000)) > least_snr);
    CHECK(read[1].front() == 0);
    CHECK(read[1].back() == 0);
}

TEST_CASE("a file that cannot be used is named, with the cause") {
    const Scratch scratch;
    CHECK_THROWS_WITH(open_sound(scratch / "gone.wav"), ContainsSubstring("gone.wav: no such file"));
    CHECK_THROWS_WITH(open_sound(scratch.text("void.wav", "")),
                      ContainsSubstring("void.wav: the file is empty"));
    CHECK_THROWS_WITH(open_sound(scratch.text("prose.wav", "no sound")),
                      ContainsSubstring("not a sound file"));
    CHECK_THROWS_WITH(open_sound(scratch.sound("none.wav", Buffer(2, 0))),
                      ContainsSubstring("holds no audio"));
}

TEST_CASE("a file that is cut short gives what it has, and says where it ends") {
    const Scratch scratch;
    const std::string name = GENERATE("cut.wav", "cut.aiff", "cut.flac");
    const std::string whole = bytes_of(scratch.sound(name, noise(2, 50000)));
    const OpenedSound sound = open_sound(scratch.text(name, whole.substr(0, whole.size() / 2)));
    CHECK_THAT(sound.notice, ContainsSubstring(name + ": it is cut short at 0.5"));
    const Buffer read = sound.clip->read(0, 20000);
    const Buffer written = noise(2, 50000);
    CHECK(snr_db(written[1].first(20000), read[1]) > 120);
}

TEST_CASE("samples that are not finite read as silence") {
    const Scratch scratch;
    Buffer sound = noise(1, 100);
    sound[0][3] = NAN;
    sound[0][4] = -INFINITY;
    const Buffer read = open_sound(scratch.sound("a.wav", sound)).clip->read(0, 100);
    CHECK(read[0][3] == 0);
    CHECK(read[0][4] == 0);
    CHECK(read[0][5] == sound[0][5]);
}

TEST_CASE("5.1 is folded down as ITU-R BS.775 has it, with a notice") {
    const Scratch scratch;
    Buffer surround(6, 6);
    for (std::size_t c = 0; c < 6; ++c)
        surround[c][c] = 1;
    const OpenedSound sound = open_sound(scratch.sound("a.wav", surround));
    CHECK_THAT(sound.notice, ContainsSubstring("6 channels"));
    const Buffer stereo = sound.clip->read(0, 6);
    const std::array left{1.0, 0.0, 0.707, 0.707, 0.707, 0.0};
    for (std::size_t c = 0; c < 6; ++c)
        CHECK(stereo[0][c] == about(left[c], 1e-3));
    CHECK(stereo[1][5] == about(0.707, 1e-3));
}

TEST_CASE("integer samples clip and never wrap") {
    const Scratch scratch;
    Buffer loud(1, 2);
    loud[0][0] = 1.5F;
    loud[0][1] = -1.5F;
    const Buffer read = samples_of(scratch.sound("a.flac", loud));
    CHECK(read[0][0] == about(1, 1e-6));
    CHECK(read[0][1] == about(-1, 1e-6));
}

TEST_CASE("a writer that is not committed leaves the old file and nothing else") {
    const Scratch scratch;
    const auto file = scratch.text("a.wav", "old");
    SoundWriter(file, {rate, 2, 1000}).write(noise(2, 1000));
    CHECK(bytes_of(file) == "old");
    CHECK(scratch.file_count() == 1);
}

TEST_CASE("users' files have their true length") {
    const auto [name, seconds] =
        GENERATE(std::pair{"ten-seconds-vbr-no-header.mp3", 10.03}, std::pair{"six-seconds.m4a", 6.0},
                 std::pair{"test-44100Hz-2ch-32bit-float-be.wav", 0.01},
                 std::pair{"test-44100Hz-le-1ch-4bytes-rf64.wav", 0.1},
                 std::pair{"test-48000Hz-2ch-64bit-float-le-wavex.wav", 0.01},
                 std::pair{"test-8000Hz-le-2ch-1byteu.wav", 0.1});
    if (const auto file = shared_file(std::string("formats/audio/") + name))
        CHECK(open_sound(*file).clip->duration().value == about(seconds, seconds / 200));
}

} // namespace acousma::test
