#include "app/formats/picture_file.hpp"

#include "audio/core/error.hpp"
#include "audio/files/pending_file.hpp"

#include <stb_image.h>
#include <stb_image_write.h>

#include <memory>

namespace acousma {

GreyPicture load_picture(const std::filesystem::path& file) {
    require_readable(file);
    int width = 0;
    int height = 0;
    int channels = 0;
    if (stbi_info(file.c_str(), &width, &height, &channels) != 0 && 1.0 * width * std::abs(height) > 2e8)
        throw Error(file, "it has more than 200 million pixels");
    const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> pixels(
        stbi_load(file.c_str(), &width, &height, &channels, 1), stbi_image_free);
    if (!pixels || width <= 0 || height <= 0)
        throw Error(file, "it is not a whole PNG, JPEG, BMP, GIF or PGM picture");
    GreyPicture picture{static_cast<std::size_t>(width), static_cast<std::size_t>(height), {}};
    picture.pixels.assign(pixels.get(), pixels.get() + picture.width * picture.height);
    return picture;
}

void save_picture(const GreyPicture& picture, const std::filesystem::path& file) {
    if (extension_of(file) != ".png")
        throw Error(file, "a picture is written as PNG, so its name must end in .png");
    std::string bytes;
    const auto append = [](void* to, void* data, int size) {
        static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
    };
    const auto width = static_cast<int>(picture.width);
    if (stbi_write_png_to_func(append, &bytes, width, static_cast<int>(picture.height), 1,
                               picture.pixels.data(), width) == 0)
        throw Error(file, "there is not enough memory to write it");
    write_text_file(file, bytes);
}

} // namespace acousma
