#pragma once

#include "analysis/localisation/locate.hpp"
#include "analysis/separation/separator.hpp"

namespace acousma {

enum class Method { best, live, histogram };

/// A separator with one entity for each of `found`'s directions, in their order.
std::shared_ptr<const Separator> make_separator(Method method, const Localisation& found, int rate);

} // namespace acousma
