#include "spatial/panning/panner_kinds.hpp"

namespace acousma {

std::span<const PannerKind> panner_kinds() {
    static constexpr auto kinds = std::to_array<PannerKind>({
        {"vbap", "VBAP", "pans by level, and suits an audience", false,
         [](std::span<const Speaker> speakers, const Hrtf*, int rate) {
             return make_vbap_panner(speakers, rate);
         }},
        {"transaural", "Transaural", "filters for the ears of one listener at the centre", true,
         make_transaural_panner},
    });
    return kinds;
}

} // namespace acousma
