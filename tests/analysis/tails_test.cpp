#include "analysis/separation/tails.hpp"
#include "tests/support/catch.hpp"

#include <random>

namespace acousma::test {

TEST_CASE("tails learn a room's decay and each source's send") {
    constexpr Seconds hop{0.02};
    constexpr std::array sends{0.3F, 0.03F};
    const double decay = GENERATE(0.4, 2.0);
    // Two sources play bursts in turn. What is heard beside them is their tails, as noise of that power.
    Table<Lanes> played(600, 2);
    std::vector<Lanes> heard(played.rows());
    std::minstd_rand random(1);
    std::exponential_distribution<float> scatter;
    const auto kept = static_cast<float>(std::pow(10, -6 * hop.value / decay));
    float tail = 0;
    for (std::size_t t = 0; t < played.rows(); ++t) {
        std::ranges::generate(heard[t], [&] { return (tail + 1e-4F) * scatter(random); });
        const float power = t % 50 < 5 ? 1 : 0;
        played[t][t / 50 % 2].fill(power);
        tail = kept * tail + (1 - kept) * sends[t / 50 % 2] * power;
    }

    Tails tails(2, hop, 500, 0.1F);
    for (int round = 0; round < 40; ++round) {
        for (std::size_t t = 0; t < played.rows(); ++t) {
            Lanes up;
            Lanes down;
            for (std::size_t i = 0; i < band_width; ++i) {
                down[i] = 1 / (tails.power()[i] + 1e-4F);
                up[i] = heard[t][i] * square(down[i]);
            }
            tails.observe(up, down);
            tails.advance(played[t]);
        }
        tails.learn();
        tails.rewind();
    }
    CHECK(tails.decay().value == about(decay, 0.05 * decay));
    CHECK(tails.send(0) == about(sends[0], 0.1 * sends[0]));
    CHECK(tails.send(1) == about(sends[1], 0.1 * sends[1]));
}

} // namespace acousma::test
