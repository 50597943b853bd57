#include "analysis/songs/spatial_correction.hpp"
#include "tests/support/catch.hpp"

#include <random>

namespace acousma::test {
namespace {

/// A voice in the centre and a guitar, both Gaussian noise, parted by the best shares that there are.
struct VoiceAndGuitar {
    Table<Complex> voice{200, 60};
    Table<Complex> mid{200, 60};
    Table<PartsOfBin> parts{200, 60};

    /// The guitar's side is `pan` times its mid, plus `width` times a noise of its own.
    VoiceAndGuitar(float pan, float width) {
        std::mt19937 random(1);
        std::normal_distribution<float> normal;
        const auto draw = [&](float power) {
            return std::sqrt(power) * Complex{normal(random), normal(random)};
        };
        for (std::size_t i = 0; i < voice.cells().size(); ++i) {
            const float sung = std::exp(normal(random));
            const float played = std::exp(normal(random));
            const Complex guitar = draw(played);
            voice.cells()[i] = draw(sung);
            mid.cells()[i] = voice.cells()[i] + guitar;
            PartsOfBin& bin = parts.cells()[i];
            bin.mid.front() = sung / (sung + played) * mid.cells()[i];
            bin.mid.back() = played / (sung + played) * mid.cells()[i];
            bin.side.back() = pan * guitar + width * draw(played);
        }
    }

    /// How much the correction lowers the voice's error.
    double gain_db() {
        const double before = error();
        correct_for_pan(parts);
        return 10 * std::log10(before / error());
    }

    double error() const {
        double sum = 0;
        for (std::size_t i = 0; i < voice.cells().size(); ++i)
            sum += std::norm(parts.cells()[i].mid.front() - voice.cells()[i]);
        return sum;
    }
};

} // namespace

TEST_CASE("a guitar's side tells what of it lies under the voice, and the parts keep their sum") {
    VoiceAndGuitar song(GENERATE(1.0F, -0.4F), 0);
    CHECK(song.gain_db() > 3);
    float worst = 0;
    for (std::size_t i = 0; i < song.mid.cells().size(); ++i) {
        const auto& mids = song.parts.cells()[i].mid;
        worst = std::max(worst, std::abs(mids[0] + mids[1] + mids[2] + mids[3] - song.mid.cells()[i]));
    }
    CHECK(worst < 1e-4);
}

TEST_CASE("a side that is silent, or tells nothing of the mid, corrects nothing") {
    CHECK(VoiceAndGuitar(0, 0).gain_db() == 0);
    CHECK(VoiceAndGuitar(0, 1).gain_db() == about(0, 0.02));
}

} // namespace acousma::test
