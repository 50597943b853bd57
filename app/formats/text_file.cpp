#include "app/formats/text_file.hpp"

#include "audio/core/error.hpp"
#include "audio/files/pending_file.hpp"

#include <fstream>
#include <memory>
#include <optional>

#include <iconv.h>

namespace acousma {
namespace {

/// Nothing if the bytes are not in that encoding.
std::optional<std::string> as_utf8(std::string bytes, const char* encoding) {
    const std::unique_ptr<void, decltype(&iconv_close)> converter(iconv_open("UTF-8", encoding), iconv_close);
    std::string text(3 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t unread = bytes.size();
    std::size_t room = text.size();
    iconv(converter.get(), &in, &unread, &out, &room);
    text.resize(text.size() - room);
    return unread == 0 ? std::optional(text) : std::nullopt;
}

std::string to_utf8(const std::string& bytes, const char* encoding, const std::filesystem::path& file) {
    if (auto text = as_utf8(bytes, encoding))
        return *text;
    throw Error(file, std::string("it begins as ") + encoding + " text, but does not go on so");
}

} // namespace

bool is_utf8(const std::string& bytes) {
    return as_utf8(bytes, "UTF-8").has_value();
}

std::string utf8_or_windows_1252(const std::string& bytes) {
    return is_utf8(bytes) ? bytes
                          : as_utf8(bytes, "WINDOWS-1252").value_or(as_utf8(bytes, "LATIN1").value_or(""));
}

std::string read_text_file(const std::filesystem::path& file) {
    constexpr std::uintmax_t largest = 64'000'000;
    require_readable(file);
    const std::uintmax_t size = std::filesystem::file_size(file);
    if (size > largest)
        throw Error(file, "it is over 64 MB, too large for a scene or a layout");
    std::string text(size, '\0');
    if (!std::ifstream(file, std::ios::binary).read(text.data(), static_cast<std::streamsize>(size)))
        throw Error(file, "cannot be read: " + system_error_text());

    // Without a mark, UTF-16 shows by the zero byte in the first character, which is always ASCII.
    if (text.starts_with("\xFF\xFE") || (size > 1 && text[1] == '\0'))
        text = to_utf8(text, "UTF-16LE", file);
    else if (text.starts_with("\xFE\xFF") || text[0] == '\0')
        text = to_utf8(text, "UTF-16BE", file);
    else if (text.starts_with("<") && !is_utf8(text)) // which takes in Latin-1's letters
        text = to_utf8(text, "WINDOWS-1252", file);
    if (text.starts_with("\xEF\xBB\xBF"))
        text.erase(0, 3);
    return text;
}

} // namespace acousma
