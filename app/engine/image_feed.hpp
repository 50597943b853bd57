#pragma once

#include "app/engine/feed.hpp"
#include "spatial/render/source_image.hpp"

namespace acousma {

/// Turns a feed of a scene's sources into one of their images' channels, by splitting those that are split.
/// It reads up to 50 ms ahead of what it gives, or 5 ms for a live input, which is split more coarsely.
std::unique_ptr<Feed> feed_of_images(std::unique_ptr<Feed> sources, const Scene& scene,
                                     std::span<const SourceImage> images, int rate);

/// For that feed to fill.
SourceBlock blank_block(std::span<const SourceImage> images, std::size_t frames);

} // namespace acousma
