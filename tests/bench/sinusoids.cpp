// Runs the papers' experiments on the sinusoidal engine.
//
//     sinusoids TONES      a folder with soprano-E4.flac, violin-B3.flac and piano.flac

#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/partials/hierarchy.hpp"
#include "audio/partials/oscillators.hpp"
#include "tests/support/experiments.hpp"
#include "tests/support/files.hpp"
#include "tests/support/informed_experiments.hpp"
#include "tests/support/signals.hpp"

#include <fmt/format.h>

#include <chrono>

namespace acousma::test {
namespace {

constexpr std::array estimator_names{"reassignment", "derivative",    "quadratic",
                                     "difference",   "trigonometric", "arctan"};
constexpr std::array tracker_names{"mq", "burg", "hfc", "rls", "lattice"};

template <class Work>
double seconds_for(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void report_peaks() {
    fmt::print("Frequency error over the Cramer-Rao bound in dB, at -10 to 50 dB SNR\n");
    for (const bool modulated : {false, true})
        for (std::size_t e = 0; e < estimator_names.size(); ++e) {
            fmt::print("  {:14} {:9}", estimator_names[e], modulated ? "modulated" : "steady");
            for (int snr = -10; snr <= 50; snr += 10)
                fmt::print(" {:5.1f}", frequency_error_db(static_cast<Estimator>(e), snr, modulated, 500));
            fmt::print("\n");
        }
}

void report_prediction(const Buffer& soprano) {
    std::vector<Partial> tracks = paper_tracks(soprano, Tracker::mq, 20);
    std::erase_if(tracks, [](const Partial& partial) { return partial[1].hz > 450; });
    const Partial fundamental = std::ranges::max(tracks, {}, energy_of);
    std::vector<double> hz(fundamental.size() - 8);
    std::ranges::transform(std::span(fundamental).subspan(4, hz.size()), hz.begin(), &Breakpoint::hz);
    fmt::print("Table I: mean (largest) error in Hz, 1 to 4 frames ahead, on the soprano\n");
    for (const std::size_t order : {0, 2, 4, 6, 8}) {
        fmt::print("  {:14}", order == 0 ? "constant" : fmt::format("Burg, order {}", order));
        for (std::size_t distance = 1; distance <= 4; ++distance) {
            const PredictionError error = prediction_error(
                *(order == 0 ? constant_predictor() : burg_predictor(order)), hz, distance, 32);
            fmt::print(" {:5.2f} ({:4.1f})", error.mean, error.largest);
        }
        fmt::print("\n");
    }
    fmt::print("Table II: efficiency and completeness in per cent, by mq, burg and hfc, on that partial\n");
    for (const auto& [name, damage, share] :
         {std::tuple{"added", Damage::added, 0.5}, std::tuple{"randomised", Damage::randomised, 0.5},
          std::tuple{"removed", Damage::removed, 0.3}}) {
        fmt::print("  {:.0f}% {:11}", 100 * share, name);
        for (const Tracker tracker : {Tracker::mq, Tracker::burg, Tracker::hfc}) {
            const Recovery recovery = recovery_from(damage, share, fundamental, tracker);
            fmt::print("   {:3.0f} {:3.0f}", 100 * recovery.efficiency, 100 * recovery.completeness);
        }
        fmt::print("\n");
    }
    const auto nunes = [](const std::unique_ptr<Predictor>& predictor) {
        return prediction_error(*predictor, nunes_track(1), 1, 300).mean_square;
    };
    fmt::print("Example 1 of Nunes, mean square error: Burg {:.4f}, RLS {:.4f}, lattice {:.4f}\n",
               nunes(burg_predictor(4, 57)), nunes(rls_predictor()), nunes(lattice_predictor()));
}

void report_tracking(const Buffer& soprano, const Buffer& violin) {
    fmt::print("Tracking, SNR in dB: vibrato in noise at -15, -10, -5 and 0 dB; crossing and close on the "
               "soprano; on the violin\n");
    for (std::size_t t = 0; t < tracker_names.size(); ++t) {
        const auto tracker = static_cast<Tracker>(t);
        fmt::print("  {:8}", tracker_names[t]);
        for (const double snr : {-15, -10, -5, 0})
            fmt::print(" {:5.1f}", vibrato_in_noise_snr(tracker, snr));
        for (const auto& [sound, hz] : {std::pair{&soprano, 329.6}, std::pair{&violin, 246.9}})
            fmt::print("   {:5.1f} {:5.1f}", intruded_snr(*sound, hz, Intruder::crossing, tracker),
                       intruded_snr(*sound, hz, Intruder::close, tracker));
        fmt::print("\n");
    }
}

void report_models(const Buffer& soprano, const Buffer& piano) {
    const std::size_t onset =
        std::ranges::find_if(piano[0], [loud = peak(piano[0]) / 8](float x) { return std::abs(x) > loud; }) -
        piano[0].begin();
    for (const auto& [name, model] : {std::pair{"damped sinusoids", damped_attack(piano, onset, 30)},
                                      std::pair{"partials", partials_attack(piano, onset, 30)}})
        fmt::print("The piano's attack as {}: SNR {:.1f} dB, error before it {:.1f} dB\n", name, model.snr_db,
                   model.pre_echo_db);
    fmt::print("Noise level error in dB under a sinusoid 0 to 40 dB above it\n");
    for (const auto& [name, method] :
         {std::pair{"welch", NoiseMethod::welch}, std::pair{"moments", NoiseMethod::moments},
          std::pair{"likelihood", NoiseMethod::likelihood}}) {
        fmt::print("  {:11}", name);
        for (int ratio = 0; ratio <= 40; ratio += 10)
            fmt::print(" {:5.1f}", noise_error_db(method, ratio, 1000));
        fmt::print("\n");
    }
    Partials partials = analyse_partials(soprano[0], rate);
    stretch(partials, 2);
    prepare_to_play(partials);
    fmt::print("The soprano's vibrato: {:.2f} Hz, and stretched twice {:.2f} Hz\n",
               vibrato_rate(soprano[0], 329.6),
               vibrato_rate(synthesise(partials, rate, 0, 2 * soprano.frames())[0], 329.6));
}

void report_informed(const Buffer& piano, const Buffer& violin, const Buffer& soprano) {
    fmt::print("With 5 informing bits, over the same bound, at -20 to 50 dB (the informed bound is -30.1):");
    for (int snr = -20; snr <= 50; snr += 10)
        fmt::print(" {:5.1f}", informed_frequency_error_db(snr, 5, 1000));
    const auto [plain, informed] = informed_vibrato_error();
    const auto [needed, whole] = informed_bit_count(piano, 20);
    fmt::print("\nThe vibrato's error: {:.2f} Hz, and informed {:.2f} Hz. The piano needs {} bits of {}\n",
               plain, informed, needed, whole);
    fmt::print("Label bits wrong in per cent, violin and soprano, with noise at");
    for (const int snr : {100, 30, 20, 10})
        fmt::print("  -{} dB {:.1f} {:.1f}", snr, 100 * label_error_rate(violin, snr),
                   100 * label_error_rate(soprano, snr));
    fmt::print("\n");
}

void report_synthesis() {
    fmt::print(
        "Table 4.3, SNR in dB: phase of order 1, 3 and 5 with amplitude of order 1, then of order 3\n");
    for (int example = 0; example < 4; ++example) {
        fmt::print("  {:20}", std::array{"constant", "linear", "vibrato", "vibrato and tremolo"}[example]);
        for (const Orders orders : {Orders{1, 1}, {3, 1}, {5, 1}, {1, 3}, {3, 3}, {5, 3}})
            fmt::print(" {:6.1f}", synthesis_snr(static_cast<Example>(example), orders));
        fmt::print("\n");
    }
    set_thread_count(1);
    Partials partials;
    for (int p = 0; p < 10000; ++p)
        for (int frame = 0; frame <= 172; ++frame)
            (frame == 0 ? partials.tracks.emplace_back() : partials.tracks.back())
                .push_back({frame / 172.0, 40 * std::exp2(p / 1200.0), 1e-4, 1.0 * p * frame});
    fmt::print("10,000 partials on one core, times real time:");
    for (int o = 0; o < 4; ++o)
        fmt::print(" {} {:.1f}", std::array{"direct", "resonator", "pass", "hybrid"}[o],
                   1 / seconds_for([&] {
                       synthesise(partials, rate, 0, rate, {{}, static_cast<Oscillator>(o)});
                   }));
    fmt::print("\nSteady banks, time of parabolas over resonators:");
    for (const double turns : {0.005, 0.02, 0.04, 0.08}) {
        const std::vector<Tone> tones(10000, {turns, 1e-4, 0});
        std::vector<float> out(4096);
        fmt::print(" at {:.0f} Hz {:.2f}", turns * rate,
                   seconds_for([&] { add_by_parabolas(tones, out); }) /
                       seconds_for([&] { add_by_resonators(tones, out); }));
    }
    fmt::print("\n");
}

} // namespace
} // namespace acousma::test

int main(int argc, char** argv) {
    using namespace acousma::test;
    if (argc != 2)
        return 2;
    const std::filesystem::path tones = argv[1];
    const acousma::Buffer soprano = samples_of(tones / "soprano-E4.flac");
    report_peaks();
    report_prediction(soprano);
    report_tracking(soprano, samples_of(tones / "violin-B3.flac"));
    report_models(soprano, samples_of(tones / "piano.flac"));
    report_informed(samples_of(tones / "piano.flac"), samples_of(tones / "violin-B3.flac"), soprano);
    report_synthesis();
}
