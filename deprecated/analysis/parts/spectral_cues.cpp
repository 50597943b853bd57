#include "analysis/parts/cues.hpp"

#include "analysis/separation/kernels.hpp"
#include "audio/core/samples.hpp"
#include "audio/spectrum/stft.hpp"

#include <numeric>

namespace acousma {
namespace {

using enum CellSpectrogram::Axis;
constexpr std::size_t cell_count = CellSpectrogram::cells;
constexpr int everywhere = 100000;
constexpr float widest_ratio = 12; // of powers, in factors of two

Plane magnitudes_of(const CellSpectrogram& sound) {
    return mapped([](float power) { return std::sqrt(power); }, sound.power(along));
}

/// The power that median filters at another window length call steady, and percussive.
std::array<Plane, 2> steady_and_percussive(const CellSpectrogram& sound, std::size_t window, std::size_t bins,
                                           int time_reach) {
    const auto signal = sound.signal(along);
    Stft stft(window);
    Table<Complex> spectra(stft.frame_count(signal.size()), std::min(bins, stft.bins()));
    for (std::size_t t = 0; t < spectra.rows(); ++t)
        std::ranges::copy(stft.analyse(signal, stft.frame_start(t)).first(spectra.columns()),
                          spectra[t].begin());
    const Plane power = plane_of(spectra.rows(), spectra.columns(),
                                 [&](auto t, auto bin) { return std::norm(spectra[t][bin]); });
    const Plane share = mapped([](float steady, float wide) { return steady / (steady + wide + 1e-12F); },
                               median(power, time_reach, {2, 0}), median(power, 4, {0, 2}));
    std::vector<float> steady(signal.size());
    for (std::size_t t = 0; t < spectra.rows(); ++t) {
        std::ranges::fill(
            std::ranges::transform(spectra[t], share[t], stft.spectrum().begin(), std::multiplies()).out,
            stft.spectrum().end(), Complex());
        stft.add_to(steady, stft.frame_start(t));
    }
    std::vector<float> percussive(signal.begin(), signal.end());
    add_scaled(steady, -1, percussive);
    return {sound.product(steady, steady), sound.product(percussive, percussive)};
}

} // namespace

Cues texture_cues(const CellSpectrogram& sound) {
    const Plane& power = sound.power(along);
    const Plane level = logarithm(power);
    Cues cues{
        plane_of(sound.frames(), cell_count,
                 [&](auto, auto cell) { return std::log2(static_cast<float>(sound.hz_of(cell)) + 20); }),
        mapped([](float value) { return std::max(value, -20.0F); }, level)};
    const auto against = [&](const Plane& other) { cues.push_back(difference(level, other, widest_ratio)); };
    for (const Step step : {Step{-1, 0},
                            {1, 0},
                            {-2, 0},
                            {2, 0},
                            {-4, 0},
                            {4, 0},
                            {-7, 0},
                            {7, 0},
                            {0, -1},
                            {0, 1},
                            {0, -2},
                            {0, 2}})
        against(shifted(level, step));
    for (const Step step : {Step{1, 0}, {3, 0}, {12, 0}, {0, 1}, {0, 4}})
        against(median(level, 5, step));
    for (const Step reach : {Step{everywhere, 0}, {everywhere, 12}, {0, everywhere}})
        against(logarithm(blurred(power, reach)));
    // The floor between the partials jumps at a drum's stroke, nearby and over the whole spectrum.
    const Plane floor = median(level, 4, {0, 2});
    const Plane jump = difference(floor, median(floor, 4, {2, 0}), widest_ratio);
    const Plane broad_jump = blurred(jump, {0, everywhere});
    cues.insert(cues.end(), {jump, blurred(jump, {0, 16}), broad_jump, shifted(broad_jump, {-2, 0}),
                             shifted(broad_jump, {-4, 0})});
    for (const auto& pair : {steady_and_percussive(sound, sound.window() / 4, 448, 5),
                             steady_and_percussive(sound, sound.window() * 4, 1536, 2)})
        for (const Plane& part : pair)
            against(logarithm(part));
    return cues;
}

Cues phase_cues(const CellSpectrogram& sound) {
    enum { offset, delay, growth, sharpness, glide, count };
    const auto signal = sound.signal(along);
    const Stft grid(sound.window());
    std::array<Fft, 2> fft{Fft(sound.window()), Fft(sound.window())}; // of the signal, and of it times time
    Cues cues(count, Plane(sound.frames(), cell_count));
    const auto window = static_cast<float>(sound.window());
    for (std::size_t t = 0; t < sound.frames(); ++t) {
        for (std::size_t i = 0; i < sound.window(); ++i) {
            const Frames at = grid.frame_start(t) + static_cast<Frames>(i);
            fft[0].time()[i] = at >= 0 && at < std::ssize(signal) ? signal[at] : 0;
            fft[1].time()[i] =
                fft[0].time()[i] * (static_cast<float>(i) / window - 0.5F) * 2 * std::numbers::pi_v<float>;
        }
        fft[0].forward();
        fft[1].forward();
        // A Hann window and its derivatives are sums of neighbouring bins. Time is in radians of the window.
        for (std::size_t bin = 1; bin < std::min(CellSpectrogram::fine_cells, grid.bins() - 1); ++bin) {
            const auto x = fft[0].spectrum().subspan(bin - 1, 3);
            const auto y = fft[1].spectrum().subspan(bin - 1, 3);
            const Complex hann = 0.5F * x[1] - 0.25F * (x[0] + x[2]);
            const Complex inverse = std::conj(hann) / (std::norm(hann) + 1e-9F);
            const Complex slope = Complex(0, -0.25F) * (x[0] - x[2]) * inverse;
            const Complex timed = (0.5F * y[1] - 0.25F * (y[0] + y[2])) * inverse;
            const Complex mixed = Complex(0, -0.25F) * (y[0] - y[2]) * inverse - timed * slope;
            const Complex curve = 0.25F * (x[0] + x[2]) * inverse - slope * slope;
            cues[offset][t][bin] = std::min(std::abs(slope.imag()), 3.0F);
            cues[delay][t][bin] = std::clamp(timed.real(), -3.0F, 3.0F);
            cues[growth][t][bin] = std::clamp(slope.real(), -2.0F, 2.0F);
            cues[sharpness][t][bin] = std::clamp(mixed.real(), -2.0F, 1.0F);
            cues[glide][t][bin] = std::sqrt(std::min(std::abs(curve.imag()), 2.0F));
        }
    }
    for (const int cue : {sharpness, glide})
        for (const Step reach : {Step{1, 1}, {6, 2}, {1, 40}})
            cues.push_back(pooled(cues[cue], sound.power(along), reach));
    return cues;
}

Cues stereo_cues(const CellSpectrogram& sound) {
    const Plane together = sound.product(sound.signal(along), sound.signal(across));
    Cues cues;
    for (const Step reach : {Step{0, 0}, {2, 1}, {everywhere, 8}}) {
        const Plane on = blurred(sound.power(along), reach);
        const Plane off = blurred(sound.power(across), reach);
        cues.push_back(difference(logarithm(mapped([](float a, float b) { return a + 1e-4F * b; }, off, on)),
                                  logarithm(on), 14));
        if (reach.frames == 2) // panned aside, or diffuse
            cues.push_back(mapped([](float c, float a, float b) { return std::abs(c) / (a + b + 1e-12F); },
                                  blurred(together, reach), on, off));
    }
    return cues;
}

Table<std::size_t> similar_frames(const CellSpectrogram& sound) {
    constexpr std::size_t wanted = 7;
    constexpr std::ptrdiff_t apart = 10;
    const std::size_t padded = (sound.frames() + 15) / 16 * 16;
    Plane shapes(cell_count, padded); // [cell][frame], each frame of unit length
    const Plane roots = mapped([](float magnitude) { return std::sqrt(magnitude); }, magnitudes_of(sound));
    const Plane changes = difference(roots, blurred(roots, {everywhere, 0}), INFINITY);
    for (std::size_t t = 0; t < sound.frames(); ++t) {
        const auto scale = static_cast<float>(1 / std::sqrt(energy(changes[t]) + 1e-12));
        for (std::size_t c = 0; c < cell_count; ++c)
            shapes[c][t] = changes[t][c] * scale;
    }
    Plane likeness(padded, padded);
    multiply({shapes.cells().data(), 1, padded}, {shapes.cells().data(), padded},
             {likeness.cells().data(), padded}, {padded, cell_count, padded}, false);
    Table<std::size_t> similar(sound.frames(), wanted);
    for (std::size_t t = 0; t < sound.frames(); ++t) {
        const auto row = likeness[t].first(sound.frames());
        auto last = static_cast<std::ptrdiff_t>(t);
        for (std::size_t& other : similar[t]) {
            std::fill(row.begin() + std::max(last - apart, 0L),
                      row.begin() + std::min(last + apart, std::ssize(row)), -2.0F);
            other = last = std::ranges::max_element(row) - row.begin();
        }
    }
    return similar;
}

Cues repetition_cues(const CellSpectrogram& sound, const Table<std::size_t>& similar) {
    const Plane level = logarithm(sound.power(along));
    const Plane novelty = difference(level, median(level, similar), widest_ratio);
    const Plane nearest = plane_of(sound.frames(), cell_count, [&](auto t, auto c) {
        return std::min(level[similar[t][0]][c], level[similar[t][1]][c]);
    });
    return {novelty, pooled(novelty, magnitudes_of(sound), {3, 2}), difference(level, nearest, widest_ratio)};
}

Cues context_cues(const CellSpectrogram& sound, const Plane& share, const Table<std::size_t>& similar) {
    const Plane weights = magnitudes_of(sound);
    const Plane level = logarithm(sound.power(along));
    const Plane own =
        mapped([](float gain, float power) { return square(gain) * power; }, share, sound.power(along));
    const Plane overtones = plane_of(sound.frames(), cell_count, [&](auto t, auto c) {
        const auto at = [&](std::size_t bin) { return CellSpectrogram::cell_of(bin); };
        const std::array others{at(2 * c), at(3 * c), at(c / 2), at(3 * c / 2)};
        float sum = 0;
        float weight = 1e-12F;
        for (const std::size_t other : others) {
            sum += share[t][other] * weights[t][other];
            weight += weights[t][other];
        }
        return sum / weight;
    });
    Cues cues{share, overtones, difference(logarithm(median(own, similar)), level, widest_ratio),
              difference(logarithm(blurred(own, {everywhere, 0})), level, widest_ratio)};
    for (const Step reach : {Step{8, 1}, {1, 24}, {2, everywhere}, {everywhere, 4}, {everywhere, everywhere}})
        cues.push_back(pooled(share, weights, reach));
    return cues;
}

} // namespace acousma
