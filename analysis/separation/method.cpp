#include "analysis/separation/method.hpp"

#include "analysis/separation/best_separator.hpp"
#include "analysis/separation/live_separator.hpp"
#include "analysis/separation/mask_separator.hpp"
#include "analysis/separation/pair_masks.hpp"

namespace acousma {
namespace {

template <class Kind>
std::shared_ptr<const Separator> by_directions(const Localisation& found, int rate) {
    return std::make_shared<Kind>(found.directions, rate);
}

std::shared_ptr<const Separator> by_masks(const Localisation& found, int rate) {
    if (found.directions.recording == Recording::spaced)
        return by_directions<PairMasks>(found, rate);
    return std::make_shared<MaskSeparator>(found, rate);
}

} // namespace

std::span<const MethodKind> method_kinds() {
    static constexpr auto kinds = std::to_array<MethodKind>({
        {"best", "learns each source from the recording", by_directions<BestSeparator>},
        {"live", "goes frame by frame", by_directions<LiveSeparator>},
        {"histogram", "masks by direction, and is the fastest", by_masks},
    });
    return kinds;
}

std::shared_ptr<const Separator> make_separator(Method method, const Localisation& found, int rate) {
    return method_kinds()[static_cast<std::size_t>(method)].make(found, rate);
}

} // namespace acousma
