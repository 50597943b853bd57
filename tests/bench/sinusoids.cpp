// Runs the papers' experiments on the sinusoidal engine.
//
//     sinusoids TONES      a folder of single tones, with soprano-E4.flac, violin-B3.flac and piano.flac

#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/partials/hierarchy.hpp"
#include "audio/partials/oscillators.hpp"
#include "tests/support/experiments.hpp"
#include "tests/support/files.hpp"
#include "tests/support/informed_experiments.hpp"
#include "tests/support/signals.hpp"
#include "tests/support/tracking_experiments.hpp"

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
    const auto nunes = [](const std::unique_ptr<Predictor>& predictor) {
        return prediction_error(*predictor, nunes_track(1), 1, 300).mean_square;
    };
    fmt::print("Example 1 of Nunes, mean square error: Burg {:.4f}, RLS {:.4f}, lattice {:.4f}\n",
               nunes(burg_predictor(4, 57)), nunes(rls_predictor()), nunes(lattice_predictor()));
}

/// On the five strongest partials of each tone that last a second, cut to two.
void report_damage(const std::filesystem::path& tones) {
    std::vector<Partial> partials;
    for (const auto& file : std::filesystem::directory_iterator(tones)) {
        std::vector<Partial> tracks = paper_tracks(samples_of(file), Tracker::mq, 20);
        std::erase_if(tracks, [](const Partial& partial) { return partial.size() < 86; });
        std::ranges::sort(tracks, std::greater(), energy_of);
        for (Partial& partial : std::span(tracks).first(std::min<std::size_t>(tracks.size(), 5)))
            partials.emplace_back(partial.begin(),
                                  partial.begin() + std::min<long>(std::ssize(partial), 172));
    }
    fmt::print("Table II: efficiency and completeness in per cent, by mq, burg and hfc, on {} partials\n",
               partials.size());
    for (const auto& [name, damage] :
         {std::pair{"added", Damage::added}, std::pair{"randomised", Damage::randomised},
          std::pair{"removed", Damage::removed}})
        for (const double share : {0.2, 0.5}) {
            fmt::print("  {:.0f}% {:11}", 100 * share, name);
            for (const Tracker tracker : {Tracker::mq, Tracker::burg, Tracker::hfc}) {
                DamageScores total;
                for (const Partial& partial : partials) {
                    const DamageScores recovery = recovery_from(damage, share, partial, tracker, 5);
                    total = {total.efficiency + recovery.efficiency,
                             total.completeness + recovery.completeness};
                }
                const double per_cent = 100 / static_cast<double>(partials.size());
                fmt::print("   {:3.0f} {:3.0f}", per_cent * total.efficiency, per_cent * total.completeness);
            }
            fmt::print("\n");
        }
}

void report_tracking(const Buffer& soprano, const Buffer& violin) {
    const auto report = [](const char* title, int lowest, int step, const auto& measure) {
        fmt::print("{}, SNR in dB at {}, {}, {}, {} and {} dB\n", title, lowest, lowest + step,
                   lowest + 2 * step, lowest + 3 * step, lowest + 4 * step);
        for (std::size_t t = 0; t < tracker_names.size(); ++t) {
            fmt::print("  {:8}", tracker_names[t]);
            for (int n = 0; n < 5; ++n)
                fmt::print(" {:5.1f}", measure(static_cast<Tracker>(t), lowest + n * step));
            fmt::print("\n");
        }
    };
    report("A vibrato in noise", -16, 4,
           [](Tracker tracker, double snr) { return vibrato_in_noise(tracker, snr, 8).strongest; });
    for (const auto& [title, intruder] :
         {std::pair{"A crossing partial", Intruder::crossing}, std::pair{"Close partials", Intruder::close}})
        report(title, -10, 10, [&, intruder = intruder](Tracker tracker, double snr) {
            return (intruded_snr(soprano, 329.6, intruder, snr, tracker) +
                    intruded_snr(violin, 246.9, intruder, snr, tracker)) /
                   2;
        });
    fmt::print("Pairs of glides kept whole, of 18:");
    for (std::size_t t = 0; t < tracker_names.size(); ++t) {
        int whole = 0;
        for (const auto& [low, high] : {std::pair{600.0, 1000.0}, {300, 1500}, {2000, 2600}})
            for (const double vibrato : {2, 8, 20})
                for (const double level : {1.0, 0.4}) {
                    const Glides glides{low, high, vibrato, level, 7};
                    whole += glides.share_kept(analyse_partials(glides.sound()[0], rate,
                                                                {.tracker = static_cast<Tracker>(t)})) > 0.95
                                 ? 1
                                 : 0;
                }
        fmt::print(" {} {}", tracker_names[t], whole);
    }
    fmt::print("\n");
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
    fmt::print("\nThe vibrato's error: {:.2f} Hz, and informed {:.2f} Hz\n", plain, informed);
    for (const int snr : {0, 20}) {
        const SideFile side = side_file_for(piano, snr);
        fmt::print("The piano at {} dB: a side file of {} bits for {} peaks, which whole would take {}. SNR "
                   "{:.1f} dB, and informed {:.1f} dB\n",
                   snr, side.bits, side.peaks, 3 * 16 * side.peaks, side.plain_snr_db, side.informed_snr_db);
    }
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
    for (int o = 0; o < 5; ++o)
        fmt::print(" {} {:.1f}", std::array{"direct", "resonator", "pass", "hybrid", "ifft"}[o],
                   1 / seconds_for([&] {
                       synthesise(partials, rate, 0, rate, {{}, static_cast<Oscillator>(o)});
                   }));
    fmt::print("\nSteady banks, time of parabolas over resonators:");
    for (const double turns : {0.001, 0.002, 0.005, 0.01, 0.02}) {
        const std::vector<Tone> tones(300000, {turns, 1e-4, 0});
        std::vector<float> out(128);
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
    report_damage(tones);
    report_tracking(soprano, samples_of(tones / "violin-B3.flac"));
    report_models(soprano, samples_of(tones / "piano.flac"));
    report_informed(samples_of(tones / "piano.flac"), samples_of(tones / "violin-B3.flac"), soprano);
    report_synthesis();
}
