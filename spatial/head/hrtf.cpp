#include "spatial/head/hrtf.hpp"

#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/open_sound.hpp"
#include "spatial/head/sofa_variables.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace acousma {
namespace {

bool is_usable(const SofaVariables& sofa) {
    const std::size_t count = sofa.measurements;
    if (sofa.receivers != 2 || count == 0 || sofa.taps == 0 ||
        sofa.responses.size() != count * 2 * sofa.taps || sofa.sources.values.size() != count * 3 ||
        sofa.rates.empty())
        return false;
    const float rate = sofa.rates[0];
    const float loudest = peak(sofa.responses);
    return rate >= lowest_rate && rate <= highest_rate && loudest > 0 && loudest < 1e6F &&
           std::isfinite(peak(sofa.sources.values) + peak(sofa.listener.values)) && peak(sofa.delays) < rate;
}

Vector3 row_of(const SofaVariables::Places& places, std::size_t row, Vector3 absent = {}) {
    const std::vector<float>& values = places.values;
    if (values.size() < 3)
        return absent;
    const std::size_t at = values.size() >= 3 * (row + 1) ? 3 * row : 0;
    return places.spherical ? Direction{{values[at]}, {values[at + 1]}}.unit() * values[at + 2]
                            : Vector3{values[at], values[at + 1], values[at + 2]};
}

/// Where the listener has the source of a measurement. The listener may stand anywhere and face any way, and
/// differently in each.
Position source_of(const SofaVariables& sofa, std::size_t m) {
    const Vector3 ahead = row_of(sofa.view, m, {1, 0, 0});
    Vector3 left = cross(row_of(sofa.up, m, {0, 0, 1}), ahead);
    if (!(length(left) > 1e-3 * length(ahead))) // some files give the up vector in Cartesian terms regardless
        left = cross({0, 0, 1}, ahead);
    const Vector3 listener = row_of(sofa.listener, m);
    const Vector3 source = row_of(sofa.sources, m) - listener;
    const bool faces_ahead = ahead.y == 0 && ahead.z == 0 && ahead.x > 0 && left.z == 0 && left.y > 0;
    if (faces_ahead && length(listener) == 0 && sofa.sources.spherical) { // exact, also at the poles
        const std::span<const float> row = std::span(sofa.sources.values).subspan(3 * m);
        return {{row[0]}, {row[1]}, {row[2]}};
    }
    if (!(length(left) > 0 && std::isfinite(length(left))))
        return Position::of(source);
    return Position::of({dot(source, normalised(ahead)), dot(source, normalised(left)),
                         dot(source, normalised(cross(ahead, left)))});
}

/// A source at the left is louder in the left ear. That decides, because old ARI files give their ears'
/// positions the wrong sign. Only where it does not are the positions believed.
bool has_right_ear_first(const Hrtf& hrtf, const SofaVariables& sofa) {
    constexpr double clear_balance = 0.1; // a head gives 0.5 or more
    const auto energy = [](std::span<const float> taps) {
        return std::inner_product(taps.begin(), taps.end(), taps.begin(), 1e-30);
    };
    double balance = 0;
    double weight = 1e-3;
    for (const Hrtf::Measurement& measurement : hrtf.measurements) {
        const double leftness = measurement.direction.unit().y;
        const double first = energy(measurement.response[0]);
        const double second = energy(measurement.response[1]);
        balance += leftness * (first - second) / (first + second);
        weight += std::abs(leftness);
    }
    if (std::abs(balance) > clear_balance * weight)
        return balance < 0;
    return sofa.ears.values.size() == 6 && row_of(sofa.ears, 0).y < row_of(sofa.ears, 1).y;
}

} // namespace

Hrtf load_sofa(const std::filesystem::path& file) {
    SofaVariables sofa = read_sofa_variables(file);
    if (!is_usable(sofa))
        throw Error(file, "this SOFA file does not hold impulse responses for two ears");
    sofa.up.spherical = sofa.view.spherical; // AES69 gives the two one Type

    std::vector<Position> sources;
    const auto decimetres = [&](std::size_t m) { return std::lround(10 * sources[m].distance.value); };
    std::map<long, std::size_t> counts;
    for (std::size_t m = 0; m < sofa.measurements; ++m) {
        sources.push_back(source_of(sofa, m));
        ++counts[decimetres(m)];
    }
    const long radius = std::ranges::max_element(counts, {}, [](const auto& c) { return c.second; })->first;

    Hrtf hrtf;
    hrtf.rate = sofa.rates[0];
    for (std::size_t m = 0; m < sofa.measurements; ++m) {
        if (std::abs(decimetres(m) - radius) > 1)
            continue;
        Hrtf::Measurement measurement{{sources[m].azimuth, sources[m].elevation}, Buffer(2, sofa.taps)};
        const auto samples = measurement.response.samples();
        std::ranges::copy(std::span(sofa.responses).subspan(m * samples.size(), samples.size()),
                          samples.begin());
        for (std::size_t ear = 0; ear < 2 && !sofa.delays.empty(); ++ear)
            measurement.delays[ear] = {sofa.delays[(2 * m + ear) % sofa.delays.size()] / hrtf.rate};
        hrtf.measurements.push_back(std::move(measurement));
    }
    if (has_right_ear_first(hrtf, sofa))
        for (Hrtf::Measurement& measurement : hrtf.measurements) {
            std::ranges::swap_ranges(measurement.response[0], measurement.response[1]);
            std::swap(measurement.delays[0], measurement.delays[1]);
        }
    return hrtf;
}

Hrtf load_default_hrtf() {
    Hrtf hrtf = load_sofa(ACOUSMA_DEFAULT_SOFA);
    hrtf.equalise = true;
    return hrtf;
}

} // namespace acousma
