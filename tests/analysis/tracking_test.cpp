#include "analysis/sinusoids/analyse_partials.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/experiments.hpp"
#include "tests/support/signals.hpp"
#include "tests/support/tracking_experiments.hpp"

namespace acousma::test {

TEST_CASE("the lattice predicts as RLS does, and better than Burg, on example 1 of Nunes") {
    const std::vector<double> hz = nunes_track(GENERATE(1, 2));
    const double rls = prediction_error(*rls_predictor(), hz, 1, 300).mean_square;
    CHECK(prediction_error(*lattice_predictor(), hz, 1, 300).mean_square == about(rls, rls / 1000));
    CHECK(rls < prediction_error(*burg_predictor(4, 57), hz, 1, 300).mean_square);
}

TEST_CASE("joint prediction tells an amplitude from the frequency that it follows") {
    const Buffer jitter = noise(1, 600, 1, 5);
    const auto error_of = [&](const std::unique_ptr<PartialPredictor>& predictor) {
        double error = 0;
        for (std::size_t n = 1; n < 600; ++n) {
            const PartialParameters place{440 + jitter[0][n], 0.1 + 0.002 * jitter[0][n - 1]};
            error += n > 300 ? square(predictor->next().amplitude - place.amplitude) : 0;
            predictor->observe(place);
        }
        return error;
    };
    CHECK(error_of(joint_predictor()) < error_of(uncoupled_predictor()) / 10);
}

TEST_CASE("linear prediction halves the error four frames ahead on a vibrato, as in Table I") {
    const std::vector<double> hz = nunes_track(1);
    CHECK(prediction_error(*burg_predictor(8), hz, 4, 32).mean <
          prediction_error(*constant_predictor(), hz, 4, 32).mean / 2);
}

TEST_CASE("every tracker holds a vibrato through noise as loud as it") {
    CHECK(vibrato_in_noise(static_cast<Tracker>(GENERATE(range(0, 5))), 0, 1).strongest > 15);
}

TEST_CASE("below -7 dB the nearest peak loses a vibrato that prediction holds, as in Figure 5", "[slow]") {
    // Followed all the way, a tone comes back about 27 dB cleaner than it lay in the noise.
    for (const Tracker tracker : {Tracker::burg, Tracker::hfc})
        CHECK(vibrato_in_noise(tracker, -12, 10).strongest > 14.5);
    CHECK(vibrato_in_noise(Tracker::mq, -12, 10).strongest < 13.5);
}

TEST_CASE("prediction keeps a partial through crossings that break the nearest peak, as in Figure 6",
          "[slow]") {
    const auto mean_snr = [](Tracker tracker, double level) {
        double mean = 0;
        for (int tenths = 13; tenths <= 20;
             ++tenths) // the crossing falls at another phase of the vibrato in each
            mean += intruded_snr(vibrato_tone({tenths / 10.0}), 2000, Intruder::crossing, level, tracker) / 8;
        return mean;
    };
    CHECK(mean_snr(Tracker::burg, 0) > 10);
    for (const double level : {-10, 0}) {
        const double smoothest = mean_snr(Tracker::hfc, level);
        CHECK(smoothest > 10);
        CHECK(smoothest > mean_snr(Tracker::mq, level) + 3);
    }
}

TEST_CASE("the default tracker keeps whole two tones that glide through each other", "[slow]") {
    const Glides glides{.second_level = GENERATE(1.0, 0.5)};
    CHECK(glides.share_kept(analyse_partials(glides.sound()[0], rate)) > 0.98);
    CHECK(glides.share_kept(analyse_partials(glides.sound()[0], rate, {.tracker = Tracker::mq})) < 0.7);
}

} // namespace acousma::test
