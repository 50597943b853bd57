// Acousma's compact file of partials, which docs/file-formats.md specifies.

#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/range_coder.hpp"
#include "audio/partials/partials_file.hpp"
#include "audio/partials/pruning.hpp"
#include "audio/partials/trajectory_model.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <map>

namespace acousma {
namespace {

constexpr char compact_version = 1;
constexpr std::size_t section_points = 128;
constexpr Decibels under_the_mask{-10}; // for errors of amplitude, since those of many partials add up

/// A partial on the file's grid of times.
struct CodedPartial {
    std::uint32_t first = 0;
    std::uint32_t points = 0;
    std::vector<std::array<TrajectoryModel, 2>> sections; // of frequency in hertz, and of level in decibels

    /// Sections are as few as can be, and equally long.
    std::size_t section_count() const { return (points + section_points - 1) / section_points; }
    std::size_t start_of(std::size_t section) const { return points * section / section_count(); }
    std::size_t length_of(std::size_t section) const { return start_of(section + 1) - start_of(section); }
};

[[noreturn]] void fail_as_damaged() {
    throw Error("it is a compact file of partials, but truncated or damaged");
}

/// Writes or reads, by the coder.
template <class Coder>
class CompactStream {
public:
    explicit CompactStream(Coder& coder) : coder_(&coder) {}

    double real(double value) {
        const auto bits = std::bit_cast<std::uint64_t>(value);
        const std::uint64_t high = code_bits(*coder_, bits >> 32, 32);
        return std::bit_cast<double>(high << 32 | code_bits(*coder_, static_cast<std::uint32_t>(bits), 32));
    }

    /// All but the sections.
    void place(CodedPartial& partial) {
        partial.first = last_first_ += number(partial.first - last_first_, delays_);
        partial.points = 1 + number(partial.points - 1, lengths_);
    }

    void section(std::array<TrajectoryModel, 2>& models, std::size_t length) {
        for (std::size_t m = 0; m < models.size(); ++m) {
            TrajectoryModel& model = models[m];
            model.cosines = coder_->bit(model.cosines, cosines_[m]);
            model.step_exponent = static_cast<int>(code_bits(*coder_, model.step_exponent + 12, 5)) - 12;
            const std::size_t count = 1 + std::size_t{number(model.terms.size() - 1, counts_[m])};
            if (count > (model.cosines ? length : std::min(length, TrajectoryModel::most_polynomial_terms)))
                fail_as_damaged();
            model.terms.resize(count);
            for (std::size_t k = 0; k < count; ++k) {
                const auto size =
                    static_cast<std::int32_t>(number(std::abs(model.terms[k]), terms_[m][std::bit_width(k)]));
                model.terms[k] =
                    size != 0 && code_bits(*coder_, model.terms[k] < 0 ? 1 : 0, 1) == 1 ? -size : size;
            }
        }
    }

private:
    using NumberModel = std::array<BitModel, 31>;

    /// Codes a number under 2^31 by adaptive Exp-Golomb: its bit count in unary, and then all its bits but
    /// the first.
    std::uint32_t number(std::uint32_t value, NumberModel& models) {
        int width = 0;
        while (width < std::ssize(models) && coder_->bit(value >> width != 0, models[width]))
            ++width;
        return width == 0 ? 0 : 1U << (width - 1) | code_bits(*coder_, value, width - 1);
    }

    Coder* coder_;
    std::uint32_t last_first_ = 0;
    NumberModel delays_;
    NumberModel lengths_;
    std::array<BitModel, 2> cosines_;
    std::array<NumberModel, 2> counts_;
    std::array<std::array<NumberModel, 8>, 2> terms_;
};

/// The usual time between breakpoints, so that partials that were analysed on a grid stay on it.
double grid_step_of(const Partials& partials) {
    std::vector<double> steps{0.01};
    for (const Partial& partial : partials.tracks)
        for (std::size_t i = 1; i < partial.size(); ++i)
            steps.push_back(partial[i].time - partial[i - 1].time);
    std::ranges::nth_element(steps, steps.begin() + std::ssize(steps) / 2);
    return std::clamp(steps[steps.size() / 2], 0.001, 0.012);
}

struct MaskedPoint : Breakpoint {
    double masked = 0; // the error of amplitude that is allowed
};
using MaskedPartial = std::vector<MaskedPoint>;

std::vector<MaskedPartial> masked_on_grid(const Partials& partials, double step) {
    std::vector<MaskedPartial> sampled;
    std::map<long, std::vector<Breakpoint*>> instants;
    for (const Partial& partial : partials.tracks) {
        if (partial.empty())
            continue;
        const long first = std::max(std::lround(partial.front().time / step), 0L);
        MaskedPartial& points =
            sampled.emplace_back(std::max(std::lround(partial.back().time / step) + 1 - first, 0L));
        for (long n = first; Breakpoint & point : points) {
            const double time = static_cast<double>(n) * step;
            point = interpolated(partial, std::clamp(time, partial.front().time, partial.back().time));
            point = {time, std::abs(point.hz), std::abs(point.amplitude)};
            instants[n++].push_back(&point);
        }
    }
    for (auto& [n, points] : instants) {
        // Near the limits of hearing the threshold would allow an error far louder than the sound, so it is
        // capped.
        const double most = std::ranges::max(points, {}, &Breakpoint::amplitude)->amplitude / 8 + 1e-7;
        for (std::size_t i = 0; const Decibels mask : masks_over(points))
            static_cast<MaskedPoint*>(points[i++])->masked =
                std::min<double>(amplitude(std::min(mask + under_the_mask, Decibels{120})), most);
    }
    return sampled;
}

/// It has no points if none can be heard.
CodedPartial coded(std::span<const MaskedPoint> points, double step) {
    const auto heard = [](const MaskedPoint& point) { return point.amplitude > point.masked; };
    if (std::ranges::none_of(points, heard))
        return {};
    points = {std::ranges::find_if(points, heard),
              std::find_if(points.rbegin(), points.rend(), heard).base()};
    CodedPartial partial{static_cast<std::uint32_t>(std::lround(points.front().time / step)),
                         static_cast<std::uint32_t>(points.size()),
                         {}};
    for (std::size_t s = 0; s < partial.section_count(); ++s) {
        std::vector<Tolerance> hz;
        std::vector<Tolerance> levels;
        for (const MaskedPoint& point : points.subspan(partial.start_of(s), partial.length_of(s))) {
            const double unnoticed = std::max(2.0, 0.0035 * point.hz) * (heard(point) ? 1 : 10); // 1.5.4
            hz.push_back({point.hz, point.hz - unnoticed, point.hz + unnoticed});
            levels.push_back({decibels(std::max(point.amplitude, point.masked / 2)).value,
                              heard(point) ? decibels(point.amplitude - point.masked).value : -400,
                              decibels(point.amplitude + point.masked).value});
        }
        partial.sections.push_back({model_within(hz), model_within(levels)});
    }
    return partial;
}

Partial read_partial(CompactStream<RangeDecoder>& stream, const RangeDecoder& coder, double step) {
    CodedPartial partial;
    stream.place(partial);
    const auto time_of = [&](std::size_t index) {
        return (static_cast<double>(partial.first + index) - 1) * step;
    };
    if (time_of(partial.points) > 86400)
        fail_as_damaged();
    Partial points(1);
    for (std::size_t s = 0; s < partial.section_count(); ++s) {
        std::array<TrajectoryModel, 2> models;
        stream.section(models, partial.length_of(s));
        const std::vector<double> levels = models[1].values(partial.length_of(s));
        for (std::size_t n = 0; const double hz : models[0].values(levels.size())) {
            if (coder.overrun() || std::abs(hz) > 2e6 || levels[n] > 130)
                fail_as_damaged();
            points.push_back({time_of(points.size()), hz, amplitude({levels[n++]})});
        }
    }
    // Phases that all began alike would make a peak at every attack.
    points.front() = {time_of(0), points[1].hz, 0, std::fmod(points[1].hz, 2 * pi)};
    points.push_back({time_of(points.size()), points.back().hz});
    return points;
}

} // namespace

std::string compact_bytes(const Partials& partials) {
    const double step = grid_step_of(partials);
    const std::vector<MaskedPartial> sampled = masked_on_grid(partials, step);
    std::vector<CodedPartial> all(sampled.size());
    parallel_for(all.size(), [&](std::size_t i) { all[i] = coded(sampled[i], step); });
    std::erase_if(all, [](const CodedPartial& partial) { return partial.points == 0; });
    std::ranges::stable_sort(all, {}, &CodedPartial::first);

    RangeEncoder coder;
    CompactStream stream(coder);
    code_bits(coder, partials.rate, 32);
    stream.real(partials.duration().value);
    stream.real(step);
    code_bits(coder, all.size(), 32);
    for (CodedPartial& partial : all) {
        stream.place(partial);
        for (std::size_t s = 0; s < partial.sections.size(); ++s)
            stream.section(partial.sections[s], partial.length_of(s));
    }
    const std::string body = coder.finish();
    return std::string(compact_magic) + compact_version + bytes_of_number(crc32(body), 4) + body;
}

Partials parse_compact(std::string_view bytes) {
    const std::size_t head = compact_magic.size() + 5;
    if (bytes.size() < head || crc32(bytes.substr(head)) != number_at(bytes, head - 4, 4))
        fail_as_damaged();
    if (bytes[compact_magic.size()] != compact_version)
        throw Error("it is a compact file of partials from a later version of Acousma");
    RangeDecoder coder(bytes.substr(head));
    CompactStream stream(coder);
    Partials partials{{}, false, static_cast<int>(code_bits(coder, 0, 32)), {stream.real(0)}};
    const double step = stream.real(0);
    if ((partials.rate != 0 && (partials.rate < 4000 || partials.rate > 384000)) ||
        !(std::abs(partials.length.value) <= 86400) || !(step >= 0.001 && step <= 1))
        fail_as_damaged();
    for (std::uint32_t left = code_bits(coder, 0, 32); left > 0; --left)
        partials.tracks.push_back(read_partial(stream, coder, step));
    return partials;
}

} // namespace acousma
