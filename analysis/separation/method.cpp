#include "analysis/separation/method.hpp"

#include "analysis/separation/best_separator.hpp"
#include "analysis/separation/live_separator.hpp"
#include "analysis/separation/mask_separator.hpp"
#include "analysis/separation/pair_masks.hpp"

namespace acousma {

std::shared_ptr<const Separator> make_separator(Method method, const Localisation& found, int rate) {
    if (method == Method::histogram && found.directions.recording == Recording::spaced)
        return std::make_shared<PairMasks>(found.directions, rate);
    if (method == Method::histogram)
        return std::make_shared<MaskSeparator>(found, rate);
    if (method == Method::live)
        return std::make_shared<LiveSeparator>(found.directions, rate);
    return std::make_shared<BestSeparator>(found.directions, rate);
}

} // namespace acousma
