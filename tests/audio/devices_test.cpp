#include "app/engine/latency_growth.hpp"
#include "audio/devices/drift.hpp"
#include "spatial/layout/layout.hpp"
#include "tests/support/catch.hpp"

namespace acousma::test {
namespace {

using Route = std::vector<std::size_t>;

Route route_of(std::string_view preset, std::size_t outputs, std::vector<SpeakerRole> roles) {
    const Layout layout = *preset_layout(preset);
    return route_to({.name = "card", .host = "", .outputs = outputs, .roles = std::move(roles)},
                    layout.channels(), layout.channel_roles());
}

} // namespace

TEST_CASE("channels go to the loudspeakers of their names, and else keep their numbers") {
    using enum SpeakerRole;
    const std::vector alsa{left, right, back_left, back_right, centre, low_frequency, side_left, side_right};
    CHECK(route_of("5.1", 8, alsa) == Route{0, 1, 4, 5, 2, 3});
    CHECK(route_of("7.1.4", 12, alsa) == Route{0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 10, 11});
    CHECK(route_of("quad", 6, {left, right, centre, low_frequency, side_left, side_right}) ==
          Route{0, 1, 4, 5});
    CHECK(route_of("ring8", 8, alsa) == Route{0, 1, 2, 3, 4, 5, 6, 7});
    CHECK(route_of("5.1", 16, {}) == Route{0, 1, 2, 3, 4, 5});
    CHECK_THROWS_AS(route_of("quad", 4, {left, right, centre, low_frequency}), DoesNotFit);
}

TEST_CASE("an input on another clock stays within milliseconds of its output all evening") {
    constexpr int rate = 48000;
    constexpr Seconds step{0.01};
    const double clock = 1 + GENERATE(-200e-6, 0.0, 30e-6, 200e-6);
    DriftFollower follower(rate);
    int asked = follower.first_rate();
    bool ever_nominal = false;
    Seconds waiting;
    Seconds furthest;
    for (int i = 0; i < 4 * 360000; ++i) { // left alone, it would be 0.4 to 3 s out by the end
        waiting = waiting + step * (clock * asked / rate - 1);
        asked = follower.observe(waiting + step * (i % 4), step).value_or(asked);
        furthest = std::max(furthest, abs(waiting));
        ever_nominal = ever_nominal || asked == rate;
    }
    CHECK(furthest.value < 0.006);
    CHECK_FALSE(ever_nominal);
}

TEST_CASE("latency grows after dropouts that come together, and not without end") {
    LatencyGrowth seldom;
    for (std::size_t count = 1; count < 10; ++count)
        CHECK_FALSE(seldom.observe(count, Seconds{60} * static_cast<double>(count), {0.04}));
    CHECK(seldom.observe(11, {545}, {0.04}) == Seconds{0.08});
    CHECK_FALSE(LatencyGrowth().observe(3, {1}, {0.32}));
}

} // namespace acousma::test
