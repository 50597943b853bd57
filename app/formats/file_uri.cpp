#include "app/formats/file_uri.hpp"

#include <fmt/format.h>

#include <charconv>

namespace acousma {

std::string uri_of(const std::filesystem::path& file) {
    std::string uri = "file://";
    for (const unsigned char byte : std::filesystem::absolute(file).string())
        if ((byte < 128 && std::isalnum(byte) != 0) ||
            std::string_view("/-._~").find(static_cast<char>(byte)) != std::string_view::npos)
            uri += static_cast<char>(byte);
        else
            uri += fmt::format("%{:02X}", byte);
    return uri;
}

std::filesystem::path path_of_uri(std::string_view uri) {
    if (!uri.starts_with("file:///") && !uri.starts_with("file://localhost/"))
        return {};
    std::string path;
    for (std::size_t i = uri.find('/', std::string_view("file://").size()); i < uri.size(); ++i) {
        unsigned char byte = uri[i];
        if (byte == '%' && i + 2 < uri.size() &&
            std::from_chars(&uri[i + 1], &uri[i + 1] + 2, byte, 16).ec == std::errc())
            i += 2;
        path += static_cast<char>(byte);
    }
    return path;
}

} // namespace acousma
