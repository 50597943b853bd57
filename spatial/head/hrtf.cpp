#include "spatial/head/hrtf.hpp"

#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/pending_file.hpp"

#include <mysofa.h>

#include <map>
#include <memory>

namespace acousma {
namespace {

std::span<const float> values_of(const MYSOFA_ARRAY& array) {
    return {array.values, array.elements};
}

bool is_usable(const MYSOFA_HRTF& sofa) {
    const std::size_t count = sofa.M;
    if (sofa.R != 2 || count == 0 || sofa.N == 0 || sofa.DataIR.elements != count * 2 * sofa.N ||
        sofa.SourcePosition.elements != count * 3 || sofa.DataSamplingRate.elements == 0)
        return false;
    const float rate = sofa.DataSamplingRate.values[0];
    const float loudest = peak(values_of(sofa.DataIR));
    return rate >= lowest_rate && rate <= highest_rate && loudest > 0 && loudest < 1e6F &&
           std::isfinite(peak(values_of(sofa.SourcePosition))) && peak(values_of(sofa.DataDelay)) < rate;
}

/// Converts the sources' positions to the listener's frame. The listener may face any way, and a different
/// way in each measurement.
void face_the_listener(MYSOFA_HRTF& sofa) {
    const auto row = [](std::span<const float> values, std::size_t m, Vector3 absent) {
        const std::size_t at = values.size() >= 3 * (m + 1) ? 3 * m : 0;
        return values.size() < 3 ? absent : Vector3{values[at], values[at + 1], values[at + 2]};
    };
    const auto is_usual = [](const MYSOFA_ARRAY& array, const std::vector<float>& usual) {
        return array.elements == 0 || std::ranges::equal(values_of(array), usual);
    };
    if (is_usual(sofa.ListenerView, {1, 0, 0}) && is_usual(sofa.ListenerUp, {0, 0, 1}))
        return;
    // The one Type of the view holds for the up vector too, which the library does not know.
    std::string key = "Type";
    const char* type = mysofa_getAttribute(sofa.ListenerView.attributes, key.data());
    std::vector<float> ups(values_of(sofa.ListenerUp).begin(), values_of(sofa.ListenerUp).end());
    for (std::size_t at = 0; at + 3 <= ups.size() && type != nullptr && std::string_view(type) == "spherical";
         at += 3)
        mysofa_s2c(&ups[at]);
    mysofa_tocartesian(&sofa);
    const std::span<float> positions(sofa.SourcePosition.values, sofa.SourcePosition.elements);
    for (std::size_t m = 0; m < sofa.M; ++m) {
        const Vector3 ahead = row(values_of(sofa.ListenerView), m, {1, 0, 0});
        Vector3 left = cross(row(ups, m, {0, 0, 1}), ahead);
        if (!(length(left) >
              1e-3 * length(ahead))) // some files give the up vector in Cartesian terms regardless
            left = cross({0, 0, 1}, ahead);
        const Vector3 source = row(positions, m, {});
        for (std::size_t axis = 0; const Vector3& along : {ahead, left, cross(ahead, left)})
            if (length(left) > 0 && std::isfinite(length(left)))
                positions[3 * m + axis++] = static_cast<float>(dot(source, along) / length(along));
    }
}

} // namespace

Hrtf load_sofa(const std::filesystem::path& file) {
    require_readable(file);
    int status = 0;
    const std::unique_ptr<MYSOFA_HRTF, decltype(&mysofa_free)> sofa(mysofa_load(file.c_str(), &status),
                                                                    mysofa_free);
    if (!sofa || status != MYSOFA_OK)
        throw Error(file, "not a SOFA file, or a damaged one");
    if (!is_usable(*sofa))
        throw Error(file, "this SOFA file does not hold impulse responses for two ears");
    face_the_listener(*sofa);
    mysofa_tospherical(sofa.get());

    const auto positions = values_of(sofa->SourcePosition);
    const auto decimetres = [&](std::size_t m) { return std::lround(10 * positions[3 * m + 2]); };
    std::map<long, std::size_t> counts;
    for (std::size_t m = 0; m < sofa->M; ++m)
        ++counts[decimetres(m)];
    const long radius = std::ranges::max_element(counts, {}, [](const auto& c) { return c.second; })->first;

    Hrtf hrtf;
    hrtf.rate = sofa->DataSamplingRate.values[0];
    const auto delays = values_of(sofa->DataDelay); // in samples: one pair for all, or one for each
    for (std::size_t m = 0; m < sofa->M; ++m) {
        if (std::abs(decimetres(m) - radius) > 1)
            continue;
        Hrtf::Measurement measurement{{{positions[3 * m]}, {positions[3 * m + 1]}}, Buffer(2, sofa->N)};
        const auto samples = measurement.response.samples();
        std::ranges::copy(values_of(sofa->DataIR).subspan(m * samples.size(), samples.size()),
                          samples.begin());
        for (std::size_t ear = 0; ear < 2 && !delays.empty(); ++ear)
            measurement.delays[ear] = {delays[(2 * m + ear) % delays.size()] / hrtf.rate};
        hrtf.measurements.push_back(std::move(measurement));
    }
    return hrtf;
}

Hrtf load_default_hrtf() {
    Hrtf hrtf = load_sofa(ACOUSMA_DEFAULT_SOFA);
    hrtf.equalise = true;
    return hrtf;
}

} // namespace acousma
