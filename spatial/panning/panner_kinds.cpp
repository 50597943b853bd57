#include "spatial/panning/panner_kinds.hpp"

namespace acousma {
namespace {

template <auto make>
std::unique_ptr<Panner> headless(std::span<const Speaker> speakers, const Hrtf*, int rate) {
    return make(speakers, rate);
}

} // namespace

std::span<const PannerKind> panner_kinds() {
    static constexpr auto kinds = std::to_array<PannerKind>({
        {"vbap", "VBAP", "pans by level, and suits an audience", false, headless<make_vbap_panner>},
        {"transaural", "Transaural", "filters for the ears of one listener at the centre", true,
         make_transaural_panner},
        {"allrad", "AllRAD", "pans by Ambisonics, and keeps a moving source evenly wide", false,
         headless<make_allrad_panner>},
        {"dbap", "DBAP", "pans by distance, for an audience without a centre", false,
         headless<make_dbap_panner>},
    });
    return kinds;
}

} // namespace acousma
