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
