#include "audio/core/error.hpp"
#include "audio/core/parallel.hpp"
#include "tests/support/catch.hpp"

#include <atomic>
#include <numeric>
#include <thread>

namespace acousma::test {

TEST_CASE("results are taken in order by the caller, and none is made too far ahead") {
    constexpr std::size_t count = 2000;
    constexpr std::size_t ahead = 3;
    const std::size_t workers = GENERATE(1, 2, 5);
    std::array<std::size_t, ahead> ring{};
    std::vector<std::size_t> taken;
    std::size_t elsewhere = 0;
    parallel_in_order(
        count, workers, ahead, [&](std::size_t i) { ring[i % ahead] = i; },
        [&, caller = std::this_thread::get_id()](std::size_t i) {
            std::this_thread::yield();
            taken.push_back(ring[i % ahead]);
            elsewhere += std::this_thread::get_id() != caller ? 1 : 0;
        });
    std::vector<std::size_t> expected(count);
    std::iota(expected.begin(), expected.end(), 0);
    CHECK(taken == expected);
    CHECK(elsewhere == 0);
}

TEST_CASE("a failure in making or in taking stops the work, and reaches the caller") {
    const bool in_taking = GENERATE(false, true);
    std::atomic<std::size_t> made = 0;
    const auto fail_at_ten = [](bool armed, std::size_t i) {
        if (armed && i == 10)
            throw Error("ten");
    };
    const auto make = [&](std::size_t i) {
        ++made;
        fail_at_ten(!in_taking, i);
    };
    CHECK_THROWS_AS(parallel_in_order(100, 2, 3, make, [&](std::size_t i) { fail_at_ten(in_taking, i); }),
                    Error);
    CHECK(made <= 13);
}

} // namespace acousma::test
