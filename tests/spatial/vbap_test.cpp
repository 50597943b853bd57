#include "audio/core/samples.hpp"
#include "spatial/panning/vbap.hpp"
#include "tests/support/catch.hpp"

#include <random>

namespace acousma::test {
namespace {

std::vector<float> gains_of(const Vbap& vbap, double azimuth, double elevation = 0, double spread = 0) {
    std::vector<float> gains(vbap.size());
    vbap.gains({{{azimuth}, {elevation}}, spread}, gains);
    return gains;
}

std::vector<Speaker> random_speakers(std::mt19937& random) {
    std::vector<Speaker> speakers(1 + random() % (random() % 2 == 0 ? 6 : 64));
    const unsigned width = 20 + random() % 340;
    const unsigned height = 1 + random() % 3 * 45;
    for (Speaker& speaker : speakers) // a coarse grid, so that many are in line or in the same place
        speaker.position = {{std::floor(static_cast<double>(random() % width) / 5) * 5},
                            {std::floor(static_cast<double>(random() % height) / 15) * 15}};
    return speakers;
}

} // namespace

TEST_CASE("between a stereo pair VBAP is the tangent law") {
    const double azimuth = GENERATE(-30.0, -12.0, 0.0, 21.0);
    const auto g = gains_of(Vbap(preset_layout("stereo")->mains()), azimuth);
    CHECK((g[0] - g[1]) / (g[0] + g[1]) == about(std::tan(radians({azimuth})) / std::tan(pi / 6), 1e-5));
}

TEST_CASE("beside a stereo pair a source stays in the nearer loudspeaker") {
    CHECK(gains_of(Vbap(preset_layout("stereo")->mains()), 100) == std::vector<float>{1, 0});
}

TEST_CASE("within a triangle of a dome, the loudspeakers' vectors add up to the source's direction") {
    const std::vector<Speaker> dome = preset_layout("7.1.4")->mains();
    const auto gains = gains_of(Vbap(dome), 55, 12);
    Vector3 total;
    for (std::size_t i = 0; i < dome.size(); ++i)
        total = total + dome[i].position.direction().unit() * gains[i];
    CHECK(std::ranges::count(gains, 0.0F) == std::ssize(dome) - 3);
    CHECK(Direction::of(total).azimuth.value == about(55, 0.01));
    CHECK(Direction::of(total).elevation.value == about(12, 0.01));
}

TEST_CASE("every preset pans mirrored, and without a jump") {
    const Layout layout = GENERATE(from_range(preset_layouts()));
    const double elevation = GENERATE(-40.0, 0.0, 20.0, 65.0);
    const double spread = GENERATE(0.0, 0.4);
    const std::vector<Speaker> speakers = layout.mains();
    const Vbap vbap(speakers);
    float asymmetry = 0;
    float jump = 0;
    for (int step = 0; step < 720; ++step) {
        const auto here = gains_of(vbap, step * 0.5, elevation, spread);
        const auto mirrored = gains_of(vbap, step * -0.5, elevation, spread);
        const auto next = gains_of(vbap, (step + 1) * 0.5, elevation, spread);
        for (std::size_t i = 0; i < speakers.size(); ++i) {
            const auto twin = std::ranges::find_if(speakers, [&](const Speaker& s) {
                return wrapped(s.position.azimuth + speakers[i].position.azimuth).value == 0 &&
                       s.position.elevation == speakers[i].position.elevation;
            });
            asymmetry = std::max(asymmetry, std::abs(here[i] - mirrored[twin - speakers.begin()]));
            jump = std::max(jump, std::abs(here[i] - next[i]));
        }
    }
    CAPTURE(layout.name, elevation, spread);
    CHECK(asymmetry < 1e-4);
    CHECK(jump < 0.05); // half a degree across the 22.5 between two of ring16 changes a gain by 0.035
}

TEST_CASE("on any layout every direction sounds at unit power, and a loudspeaker's own direction from it") {
    std::mt19937 random(GENERATE(range(0, 150)));
    const std::vector<Speaker> speakers = random_speakers(random);
    const Vbap vbap(speakers);
    bool unit_power = true;
    for (int i = 0; i < 50; ++i) {
        const auto gains = gains_of(vbap, static_cast<double>(random() % 360),
                                    static_cast<double>(random() % 181) - 90, i % 3 * 0.5);
        unit_power = unit_power && std::abs(energy(gains) - 1) < 1e-5;
    }
    CHECK(unit_power);
    const auto own = gains_of(vbap, speakers[0].position.azimuth.value, speakers[0].position.elevation.value);
    CHECK(own[0] == about(std::ranges::max(own), 1e-5));
}

TEST_CASE("full spread, and a source above a flat ring, use every loudspeaker alike") {
    const Vbap ring(preset_layout("ring8")->mains());
    for (const auto& gains : {gains_of(ring, 10, 0, 1), gains_of(ring, 10, 90)})
        for (const float gain : gains)
            CHECK(gain == about(std::sqrt(1.0 / 8), 1e-4));
}

} // namespace acousma::test
