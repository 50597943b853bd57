#include "analysis/sinusoids/crossings.hpp"

#include <algorithm>
#include <array>
#include <complex>
#include <utility>

namespace acousma {
namespace {

/// A straight line through a stretch of a partial's frequencies.
struct Glide {
    double time = 0;
    double hz = 0;      // at `time`
    double slope = 0;   // hertz a second
    double scatter = 0; // of the frequencies about the line, RMS
    double amplitude = 0;

    double at(double when) const { return hz + slope * (when - time); }
};

Glide glide_through(std::span<const Breakpoint> points) {
    const auto count = static_cast<double>(points.size());
    Glide glide;
    for (const Breakpoint& point : points) {
        glide.time += point.time / count;
        glide.hz += point.hz / count;
        glide.amplitude += point.amplitude / count;
    }
    double spread = 0;
    for (const Breakpoint& point : points) {
        spread += square(point.time - glide.time);
        glide.slope += (point.time - glide.time) * (point.hz - glide.hz);
    }
    glide.slope /= spread;
    for (const Breakpoint& point : points)
        glide.scatter += square(point.hz - glide.at(point.time)) / count;
    glide.scatter = std::sqrt(glide.scatter);
    return glide;
}

void silence(std::span<Breakpoint> points) {
    for (Breakpoint& point : points)
        point.amplitude = 0;
}

/// Leaves one silent breakpoint at each end, or nothing if all are silent.
void trim(Partial& partial) {
    const auto sounds = [](const Breakpoint& point) { return point.amplitude > 0; };
    if (std::ranges::none_of(partial, sounds))
        return partial.clear();
    partial.erase(std::find_if(partial.rbegin(), partial.rend(), sounds).base() + 1, partial.end());
    partial.erase(partial.begin(), std::ranges::find_if(partial, sounds) - 1);
}

class Untangler {
public:
    Untangler(std::vector<Partial>& partials, Seconds hop, double bin_hz)
        : partials_(&partials), hop_(hop.value), apart_hz_(3 * bin_hz),
          shortest_(std::max(std::lround(0.15 / hop_), 4L)), longest_(4 * shortest_) {}

    void run() {
        std::ranges::stable_sort(*partials_, {}, [](const Partial& partial) { return partial.front().time; });
        for (const Partial& partial : *partials_)
            births_.push_back(first_of(partial));
        std::vector<Partial*> settled;
        for (long frame = 0; born_ < births_.size() || !living_.empty(); ++frame) {
            for (; born_ < births_.size() && births_[born_] <= frame; ++born_)
                living_.push_back(&(*partials_)[born_]);
            std::erase_if(living_, [&](const Partial* one) { return one->empty() || last_of(*one) < frame; });
            settled.clear();
            std::ranges::copy_if(living_, std::back_inserter(settled),
                                 [&](const Partial* one) { return first_of(*one) <= frame - shortest_; });
            std::ranges::sort(settled, {}, [&](const Partial* one) { return point_of(*one, frame).hz; });
            look_among(settled, frame);
        }
        std::ranges::move(leftovers_, std::back_inserter(*partials_));
        std::erase_if(*partials_, [](const Partial& partial) { return partial.empty(); });
    }

private:
    using Pair = std::array<Partial*, 2>; // the one that is lower on the way in comes first

    // The frames of a partial's first and last sounding breakpoints.
    long first_of(const Partial& partial) const { return static_cast<long>(partial[1].time / hop_ + 0.25); }
    long last_of(const Partial& partial) const { return first_of(partial) + std::ssize(partial) - 3; }

    bool sounds(const Partial& partial, long from, long to) const {
        return !partial.empty() && first_of(partial) <= from && last_of(partial) >= to;
    }
    std::size_t index_of(const Partial& partial, long frame) const { return frame - first_of(partial) + 1; }
    const Breakpoint& point_of(const Partial& partial, long frame) const {
        return partial[index_of(partial, frame)];
    }

    Glide glide_of(const Partial& partial, long from, long to) const {
        from = std::max(from, first_of(partial));
        to = std::min(to, last_of(partial));
        return glide_through(std::span(partial).subspan(index_of(partial, from), to - from + 1));
    }

    /// Those that sound at some time from the present frame to `frame`.
    std::vector<Partial*> sounding_until(long frame) const {
        std::vector<Partial*> found = living_;
        for (std::size_t p = born_; p < births_.size() && births_[p] <= frame; ++p)
            found.push_back(&(*partials_)[p]);
        std::erase_if(found, [](const Partial* one) { return one->empty(); });
        return found;
    }

    /// For pairs that have just come near. `settled` is in order of frequency.
    void look_among(std::span<Partial* const> settled, long frame) {
        const auto gap = [&](const Pair& pair, long when) {
            return point_of(*pair[1], when).hz - point_of(*pair[0], when).hz;
        };
        for (std::size_t low = 0; low < settled.size(); ++low)
            for (Partial* high : settled.subspan(low + 1)) {
                const Pair pair{settled[low], high};
                if (gap(pair, frame) > apart_hz_)
                    break;
                if (gap(pair, frame - 1) > apart_hz_ && join(pair, frame))
                    return; // which has changed the partials
            }
    }

    bool join(const Pair& in, long entry) {
        const std::array glides{glide_of(*in[0], entry - longest_, entry),
                                glide_of(*in[1], entry - longest_, entry)};
        const double time = static_cast<double>(entry) * hop_;
        const double closing = glides[0].slope - glides[1].slope;
        const double lasting = (glides[1].at(time) - glides[0].at(time) + apart_hz_) / closing;
        // Two neighbouring vibratos converge too, but no straight line fits them.
        if (!(lasting > 0 && lasting < 2) ||
            closing * (time - glides[0].time) < glides[0].scatter + glides[1].scatter)
            return false;
        const long exit = entry + std::lround(lasting / hop_) + 2;
        const Pair out{way_out(glides[0], closing, exit), way_out(glides[1], closing, exit)};
        if (out[0] == nullptr || out[1] == nullptr || out[0] == out[1])
            return false;
        std::array<Partial, 2> whole;
        for (std::size_t k = 0; k < 2; ++k) {
            whole[k].assign(in[k]->begin(), in[k]->begin() + static_cast<long>(index_of(*in[k], entry)) + 1);
            const Breakpoint from = whole[k].back();
            const Breakpoint to = point_of(*out[k], exit);
            for (long frame = entry + 1; frame < exit; ++frame) {
                const double share = static_cast<double>(frame - entry) / static_cast<double>(exit - entry);
                whole[k].push_back({static_cast<double>(frame) * hop_, std::lerp(from.hz, to.hz, share),
                                    std::lerp(from.amplitude, to.amplitude, share)});
            }
            whole[k].insert(whole[k].end(), out[k]->begin() + static_cast<long>(index_of(*out[k], exit)),
                            out[k]->end());
            bridge_phase(std::span(whole[k]).subspan(index_of(whole[k], entry), exit - entry + 1));
        }
        for (std::size_t k = 0; k < 2; ++k) {
            silence(std::span(*in[k]).first(index_of(*in[k], entry) + 1));
            silence(std::span(*out[k]).subspan(index_of(*out[k], exit)));
        }
        adopt_peaks(whole, entry, exit);
        for (std::size_t k = 0; k < 2; ++k)
            leftovers_.push_back(std::exchange(*in[k], std::move(whole[k])));
        return true;
    }

    /// The partial that continues `glide` from frame `exit`, with a similar slope and level.
    Partial* way_out(const Glide& glide, double closing, long exit) const {
        const double time = static_cast<double>(exit) * hop_;
        Partial* best = nullptr;
        double least = apart_hz_ / 2;
        for (Partial* partial : sounding_until(exit))
            if (sounds(*partial, exit, exit + shortest_) &&
                std::abs(point_of(*partial, exit).hz - glide.at(time)) < apart_hz_) {
                const Glide after = glide_of(*partial, exit, exit + longest_);
                const double miss = std::abs(after.at(time) - glide.at(time));
                if (miss < least && std::abs(after.slope - glide.slope) < closing / 2 &&
                    std::abs(std::log10(after.amplitude / glide.amplitude)) < 1) {
                    least = miss;
                    best = partial;
                }
            }
        return best;
    }

    /// Takes the peaks between the two from whichever partials had them, so that the sound stays as it was.
    void adopt_peaks(std::array<Partial, 2>& whole, long entry, long exit) {
        const std::vector<Partial*> others = sounding_until(exit);
        for (long frame = entry + 1; frame < exit; ++frame) {
            Breakpoint& a = whole[0][index_of(whole[0], frame)];
            Breakpoint& b = whole[1][index_of(whole[1], frame)];
            std::array<std::complex<double>, 2> nearest{};
            for (Partial* other : others) {
                if (!sounds(*other, frame, frame))
                    continue;
                Breakpoint& point = (*other)[index_of(*other, frame)];
                const std::array distance{std::abs(point.hz - a.hz), std::abs(point.hz - b.hz)};
                if (std::min(distance[0], distance[1]) < apart_hz_ / 2)
                    nearest[distance[0] < distance[1] ? 0 : 1] +=
                        std::polar(std::exchange(point.amplitude, 0), point.phase);
            }
            if (std::min(std::abs(nearest[0]) / a.amplitude, std::abs(nearest[1]) / b.amplitude) <
                0.1) { // one peak for both
                const std::complex<double> each =
                    (nearest[0] + nearest[1]) / (a.amplitude + b.amplitude + 1e-30);
                nearest = {each * a.amplitude, each * b.amplitude};
            }
            a = {a.time, a.hz, std::abs(nearest[0]), std::arg(nearest[0])};
            b = {b.time, b.hz, std::abs(nearest[1]), std::arg(nearest[1])};
        }
        for (Partial* other : others)
            trim(*other);
    }

    std::vector<Partial>* partials_;
    std::vector<long> births_; // the first frame of each, before any was changed
    std::size_t born_ = 0;
    std::vector<Partial*> living_;
    std::vector<Partial> leftovers_; // the remains of partials that were tracked wrongly
    double hop_;
    double apart_hz_; // from here on, two peaks hardly disturb each other
    long shortest_;   // frames that a glide is judged by
    long longest_;
};

} // namespace

void untangle_crossings(std::vector<Partial>& partials, Seconds hop, double bin_hz) {
    Untangler(partials, hop, bin_hz).run();
}

} // namespace acousma
