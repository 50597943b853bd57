#pragma once

// `PlannedEntity` had two fields in the first release, and has five since the second. A type has only one
// number of structured bindings, so it keeps the first release's:
//
//     const auto& [azimuth, part] = entity;
//
// A program that binds all five fields must define ACOUSMA_BIND_ALL_FIELDS.

#include "analysis/parts/plan.hpp"

#include <concepts>
#include <tuple>
#include <utility>

#ifndef ACOUSMA_BIND_ALL_FIELDS

namespace acousma {

template <std::size_t index, class Entity>
auto&& get(Entity&& entity) noexcept requires std::same_as<std::remove_cvref_t<Entity>, PlannedEntity> {
    static_assert(index < 2);
    if constexpr (index == 0)
        return std::forward<Entity>(entity).azimuth;
    else
        return std::forward<Entity>(entity).part;
}

} // namespace acousma

template <>
struct std::tuple_size<acousma::PlannedEntity> : std::integral_constant<std::size_t, 2> {};

template <std::size_t index>
struct std::tuple_element<index, acousma::PlannedEntity>
    : std::tuple_element<index, std::tuple<acousma::Degrees, acousma::Part>> {};

#endif
