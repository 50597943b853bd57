#include "app/ui/shell/texture.hpp"

#include "app/ui/shell/imgui_versions.hpp"

#include <GLFW/glfw3.h>

namespace acousma {

Texture::~Texture() {
    glDeleteTextures(1, &name_);
}

void Texture::upload(std::span<const ImU32> pixels, std::size_t width) {
    if (name_ == 0)
        glGenTextures(1, &name_);
    glBindTexture(GL_TEXTURE_2D, name_);
    for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
        glTexParameteri(GL_TEXTURE_2D, filter, GL_LINEAR);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
        glTexParameteri(GL_TEXTURE_2D, axis, GL_CLAMP_TO_EDGE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, static_cast<GLsizei>(width),
                 static_cast<GLsizei>(pixels.size() / width), 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
}

void Texture::draw(ImVec2 top_left, ImVec2 bottom_right) const {
    if (name_ != 0)
        ImGui::GetWindowDrawList()->AddImage(texture_id(name_), top_left, bottom_right);
}

} // namespace acousma
