#pragma once

#include "analysis/localisation/locate.hpp"
#include "analysis/separation/separator.hpp"

namespace acousma {

/// An index into `method_kinds`. A method that is added there is found by its name, and needs no entry here.
enum class Method { best, live, histogram };

/// A way to separate by direction. The command line's choices and help come from these.
struct MethodKind {
    const char* name;
    const char* help;
    std::shared_ptr<const Separator> (*make)(const Localisation& found, int rate);
};

std::span<const MethodKind> method_kinds();

/// A separator with one entity for each of `found`'s directions, in their order.
std::shared_ptr<const Separator> make_separator(Method method, const Localisation& found, int rate);

} // namespace acousma
