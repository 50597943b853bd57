#include "analysis/informed/label.hpp"

#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>

#include <complex>

namespace acousma {
namespace {

constexpr double label_lead_in = 0.1; // seconds of a partial left alone at either end

/// The phase at every `step` from `start`, with no jumps: the integral of the frequency.
std::vector<double> phases_along(const Partial& partial, double start, double step, std::size_t count) {
    std::vector<double> phases{interpolated(partial, start).phase};
    for (std::size_t n = 1; n < count; ++n)
        phases.push_back(phases.back() +
                         2 * pi * step *
                             interpolated(partial, start + (static_cast<double>(n) - 0.5) * step).hz);
    return phases;
}

/// The cubic through four values a unit apart, at `u` past the second.
double cubic_at(std::span<const double> v, double u) {
    return v[1] + u * (v[2] - v[1]) +
           u * (u - 1) / 6 * ((2 - u) * (v[0] - 2 * v[1] + v[2]) + (1 + u) * (v[1] - 2 * v[2] + v[3]));
}

std::string framed(const std::string& text) {
    return bytes_of_number(text.size(), 1) + text + bytes_of_number(crc32(text), 3);
}

std::optional<std::string> label_in(const std::vector<bool>& bits) {
    for (std::size_t first = 0; first + 40 <= bits.size(); ++first) {
        std::string bytes(std::min((bits.size() - first) / 8, longest_label + 4), 0);
        for (std::size_t i = 0; i < 8 * bytes.size(); ++i)
            bytes[i / 8] = static_cast<char>(bytes[i / 8] << 1 | (bits[first + i] ? 1 : 0));
        if (std::string text = bytes.substr(1, number_at(bytes, 0, 1));
            !text.empty() && bytes.starts_with(framed(text)))
            return text;
    }
    return std::nullopt;
}

double length_of(const Partial& partial) {
    return partial.back().time - partial.front().time;
}

} // namespace

void modulate(Partial& partial, Seconds start, const std::vector<bool>& bits) {
    constexpr int steps = 8; // breakpoints to a bit
    const double bit = label_bit.value;
    // The phase is first smoothed to a cubic through the edges of the bits, which is what the reader assumes.
    const std::vector<double> fine =
        phases_along(partial, start.value - bit, bit / steps, (bits.size() + 2) * steps + 1);
    std::vector<double> edges;
    for (std::size_t n = 0; n < fine.size(); n += steps)
        edges.push_back(fine[n] - fine[steps] + interpolated(partial, start.value).phase);

    Partial marked(partial.begin(), std::ranges::lower_bound(partial, start.value, {}, &Breakpoint::time));
    for (std::size_t n = 0; n < bits.size() * steps; ++n) {
        const double u = static_cast<double>(n % steps) / steps;
        const auto around = std::span(edges).subspan(n / steps, 4);
        Breakpoint point = interpolated(partial, start.value + static_cast<double>(n) * bit / steps);
        const double depth = std::max(2.0, 0.0035 * point.hz) * (bits[n / steps] ? 1 : -1);
        const double from_edge = std::min(u, 1 - u);
        point.hz = (cubic_at(around, u + 0.01) - cubic_at(around, u - 0.01)) / (0.04 * pi * bit) +
                   (u < 0.5 ? depth : -depth) * square(std::sin(2 * pi * u));
        point.phase =
            cubic_at(around, u) + pi * depth * bit * (from_edge - std::sin(4 * pi * from_edge) / (4 * pi));
        marked.push_back(point);
    }
    const double end = start.value + static_cast<double>(bits.size()) * bit;
    const double turn = edges[bits.size() + 1] - interpolated(partial, end).phase;
    for (Breakpoint point : partial)
        if (point.time >= end) {
            point.phase += turn;
            marked.push_back(point);
        }
    partial = std::move(marked);
}

std::vector<bool> demodulate(std::span<const float> sound, int rate, const Partial& partial, Seconds start,
                             std::size_t count) {
    const double half = label_bit.value / 2;
    const Frames reach = frames_in({0.6 * half}, rate);
    std::vector<double> phases =
        phases_along(partial, start.value - 2 * half, half / 4, 4 * (2 * count + 4) + 1);
    double ahead = 0; // the sound's phase over the partial's
    std::vector<double> heard;
    for (std::size_t n = 0; n < phases.size(); n += 4) {
        const double time = start.value + (static_cast<double>(n) / 4 - 2) * half;
        const double hz = interpolated(partial, time).hz;
        const Frames centre = frames_in({time}, rate);
        std::complex<double> sum;
        for (Frames i = std::max(centre - reach, Frames{0}); i < std::min(centre + reach, std::ssize(sound));
             ++i)
            sum += sound[i] *
                   square(std::cos(pi / 2 * static_cast<double>(i - centre) / static_cast<double>(reach))) *
                   std::polar(1.0, -2 * pi * hz * (static_cast<double>(i) / rate - time));
        ahead += std::remainder(std::arg(sum) - phases[n] - ahead, 2 * pi);
        heard.push_back(phases[n] + ahead);
    }
    std::vector<bool> bits;
    for (std::size_t n = 0; n < 2 * count; n += 2)
        bits.push_back(heard[n + 3] >
                       cubic_at(std::array{heard[n], heard[n + 2], heard[n + 4], heard[n + 6]}, 0.5));
    return bits;
}

void write_label(Partials& partials, const std::string& text) {
    if (text.empty() || text.size() > longest_label)
        throw Error(fmt::format("a label has 1 to {} bytes", longest_label));
    std::vector<bool> bits;
    for (const char byte : framed(text))
        for (int shift = 7; shift >= 0; --shift)
            bits.push_back((byte >> shift & 1) != 0);
    const double needed = static_cast<double>(bits.size()) * label_bit.value + 2 * label_lead_in;
    const auto best = std::ranges::max_element(partials.tracks, {}, [&](const Partial& partial) {
        return length_of(partial) > needed ? energy_of(partial) : 0;
    });
    if (best == partials.tracks.end() || length_of(*best) <= needed)
        throw Error(fmt::format("this label needs a partial that lasts {:.1f} s, and there is none", needed));
    modulate(*best, {best->front().time + label_lead_in}, bits);
}

std::optional<std::string> read_label(std::span<const float> sound, int rate) {
    constexpr int offsets = 8;
    std::vector<Partial> tracks =
        analyse_partials(sound, rate, {.tracker = Tracker::mq, .window = Seconds{0.046}, .refinements = 0})
            .tracks;
    std::erase_if(tracks, [](const Partial& partial) { return length_of(partial) < 40 * label_bit.value; });
    std::ranges::sort(tracks, std::greater(), energy_of);
    tracks.resize(std::min<std::size_t>(tracks.size(), 12));
    for (const Partial& partial : tracks)
        for (int offset = 0; offset < offsets; ++offset) {
            const Seconds start = Seconds{partial.front().time} + label_bit * (1.0 * offset / offsets);
            if (auto text =
                    label_in(demodulate(sound, rate, partial, start,
                                        static_cast<std::size_t>(length_of(partial) / label_bit.value))))
                return text;
        }
    return std::nullopt;
}

} // namespace acousma
