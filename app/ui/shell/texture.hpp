#pragma once

#include <imgui.h>

#include <span>

namespace acousma {

/// A picture on the graphics card. It must not outlive the window.
class Texture {
public:
    Texture() = default;
    Texture(const Texture&) = delete;
    Texture& operator=(const Texture&) = delete;
    ~Texture();

    /// Rows from the top, `width` pixels each.
    void upload(std::span<const ImU32> pixels, std::size_t width);

    /// Draws nothing before the first upload.
    void draw(ImVec2 top_left, ImVec2 bottom_right) const;

private:
    unsigned name_ = 0;
};

} // namespace acousma
