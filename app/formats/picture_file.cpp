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

std::optional<ColourPicture> decode_picture(const std::string& bytes, std::size_t most) {
    constexpr int channels = 4;
    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    const auto size = static_cast<int>(bytes.size());
    int width = 0;
    int height = 0;
    if (stbi_info_from_memory(data, size, &width, &height, nullptr) == 0 ||
        1.0 * width * std::abs(height) > 5e7)
        return {};
    int stored = 0;
    const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> pixels(
        stbi_load_from_memory(data, size, &width, &height, &stored, channels), stbi_image_free);
    const std::size_t step = (std::max(width, height) + most - 1) / most; // so many pixels square become one
    if (!pixels || std::cmp_less(std::min(width, height), std::max<std::size_t>(step, 1)))
        return {};
    ColourPicture picture{width / step, std::vector<std::uint32_t>(width / step * (height / step))};
    for (std::size_t p = 0; p < picture.pixels.size(); ++p)
        for (std::size_t c = 0; c < channels; ++c) {
            std::size_t sum = 0;
            for (std::size_t k = 0; k < step * step; ++k)
                sum += pixels.get()[((p / picture.width * step + k / step) * width +
                                     p % picture.width * step + k % step) *
                                        channels +
                                    c];
            picture.pixels[p] |= static_cast<std::uint32_t>(sum / (step * step)) << (8 * c);
        }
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
