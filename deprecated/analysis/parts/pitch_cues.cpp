#include "analysis/notes/grouping.hpp"
#include "analysis/notes/pitch.hpp"
#include "analysis/parts/cues.hpp"

namespace acousma {
namespace {

Seconds hop_of(const CellSpectrogram& sound) {
    return duration_of(static_cast<Frames>(sound.window() / 4), sound.rate());
}

/// A partial in the frames of a spectrogram.
struct Course {
    std::size_t first = 0;
    std::vector<Breakpoint> points;
    std::vector<double> cents;
};

Course course_of(const Partial& partial, const CellSpectrogram& sound) {
    const double hop = hop_of(sound).value; // and frame t is centred on t - 1 hops
    Course course{static_cast<std::size_t>(std::max(0.0, std::ceil(partial.front().time / hop) + 1)), {}, {}};
    for (std::size_t t = course.first;
         t < sound.frames() && (static_cast<double>(t) - 1) * hop < partial.back().time; ++t) {
        course.points.push_back(interpolated(partial, (static_cast<double>(t) - 1) * hop));
        course.cents.push_back(1200 * std::log2(std::max(course.points.back().hz, 1.0)));
    }
    return course;
}

/// Planes in which each cell holds `describe(course)(index)` of the strongest partial beside it.
template <std::size_t Count, class Describe>
Cues painted(const CellSpectrogram& sound, const Partials& partials, const Describe& describe) {
    Cues cues(Count, Plane(sound.frames(), CellSpectrogram::cells));
    Plane strongest = cues[0];
    for (const Partial& partial : partials.tracks) {
        const Course course = course_of(partial, sound);
        if (course.points.empty())
            continue;
        const auto values_at = describe(course);
        for (std::size_t i = 0; i < course.points.size(); ++i) {
            const std::array<double, Count> values = values_at(i);
            const double place = course.points[i].hz / sound.hz_per_bin();
            for (auto bin = static_cast<std::size_t>(std::max(place - 1, 0.0));
                 static_cast<double>(bin) < place + 2; ++bin) {
                const std::size_t cell = CellSpectrogram::cell_of(bin);
                const auto strength = static_cast<float>(course.points[i].amplitude /
                                                         (1 + square(static_cast<double>(bin) - place)));
                if (strength <= strongest[course.first + i][cell])
                    continue;
                strongest[course.first + i][cell] = strength;
                for (std::size_t cue = 0; cue < Count; ++cue)
                    cues[cue][course.first + i][cell] = static_cast<float>(values[cue]);
            }
        }
    }
    return cues;
}

/// The mean change in cents a frame, round one frame. Leaps between notes are left out.
double unsteadiness(std::span<const double> cents, std::size_t at) {
    constexpr std::size_t reach = 6;
    double sum = 0;
    double count = 1e-3;
    for (std::size_t i = at - std::min(at, reach); i + 1 < std::min(at + reach, cents.size()); ++i)
        if (const double change = std::abs(cents[i + 1] - cents[i]); change < 120) {
            sum += std::sqrt(change);
            ++count;
        }
    return sum / count;
}

std::vector<double> cents_of(std::span<const Pitch> track) {
    std::vector<double> cents(track.size());
    std::ranges::transform(track, cents.begin(),
                           [](const Pitch& pitch) { return 1200 * std::log2(pitch.hz); });
    return cents;
}

Cues harmonic_cues(const CellSpectrogram& sound, const Plane& power, std::span<const Pitch> track) {
    const auto cue = [&](const auto& formula) {
        return plane_of(sound.frames(), CellSpectrogram::cells, formula);
    };
    const Plane rank = cue([&](auto t, auto cell) { return sound.hz_of(cell) / track[t].hz; });
    const Plane bins_off = cue([&](auto t, auto cell) {
        const float nearest = std::max(1.0F, std::floor(rank[t][cell] + 0.5F));
        return std::min(std::abs(rank[t][cell] - nearest) * track[t].hz / sound.hz_per_bin(), 6.0);
    });
    // How much of what lies on the harmonics was already thought to be this part.
    const Plane on_harmonics = mapped([](float off, float all) { return off < 1.5F ? std::sqrt(all) : 0; },
                                      bins_off, sound.power(CellSpectrogram::along));
    const Plane share = mapped([](float own, float all) { return std::sqrt(own / (all + 1e-12F)); }, power,
                               sound.power(CellSpectrogram::along));
    return {bins_off, logarithm(mapped([](float value) { return value + 0.25F; }, rank)),
            cue([&](auto t, auto) { return track[t].salience; }),
            pooled(share, on_harmonics, {1, CellSpectrogram::cells})};
}

} // namespace

Cues partial_cues(const CellSpectrogram& sound, const Partials& partials) {
    const std::vector<float> onsets = onset_measure(partials, hop_of(sound), sound.frames());
    return painted<4>(sound, partials, [&](const Course& course) {
        return [&](std::size_t i) {
            return std::array<double, 4>{std::log2(1.0 + static_cast<double>(course.points.size())),
                                         std::log2(2.0 + static_cast<double>(i)),
                                         unsteadiness(course.cents, i),
                                         std::min(onsets[std::max<std::size_t>(course.first, 1) - 1], 2.0F)};
        };
    });
}

Cues melody_cues(const CellSpectrogram& sound, const Plane& lead, const Partials& partials) {
    // Bass notes have strong harmonics too, so the lowest bins are faded out.
    const Plane above_bass = plane_of(sound.frames(), CellSpectrogram::fine_cells, [&](auto t, auto cell) {
        return lead[t][cell] * square(smooth_step(sound.hz_of(cell) / 250));
    });
    const std::vector<Pitch> track =
        track_pitch(above_bass, CellSpectrogram::fine_cells, sound.hz_per_bin(), {85, 1000});
    const std::vector<double> cents = cents_of(track);
    Cues cues = harmonic_cues(sound, lead, track);
    std::vector<double> wobble(cents.size());
    for (std::size_t t = 0; t < cents.size(); ++t)
        wobble[t] = unsteadiness(cents, t);
    cues.push_back(plane_of(sound.frames(), CellSpectrogram::cells, [&](auto t, auto) { return wobble[t]; }));
    cues.push_back(painted<1>(sound, partials, [&](const Course& course) {
        const double unlike =
            course.cents.size() < 8
                ? 0
                : std::log2(1 +
                            evolution_dissimilarity(
                                course.cents, std::span(cents).subspan(course.first, course.cents.size())));
        return [unlike](std::size_t) { return std::array{unlike}; };
    })[0]);
    return cues;
}

Cues bass_line_cues(const CellSpectrogram& sound, const Plane& bass) {
    return harmonic_cues(sound, bass, track_pitch(bass, 64, sound.hz_per_bin(), {38, 200}));
}

} // namespace acousma
