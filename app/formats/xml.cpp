#include "app/formats/xml.hpp"

#include "audio/core/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace acousma {

XmlReader::XmlReader(std::string text, std::filesystem::path file)
    : text_(std::move(text)), file_(std::move(file)) {
    const auto parsed =
        document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed)
        fail_at(parsed.offset, fmt::format("not valid XML: {}", parsed.description()));
}

XmlReader::Node XmlReader::child(Node node, const char* name) const {
    if (node.child(name).empty())
        fail(node, fmt::format("<{}> needs a <{}>", node.name(), name));
    return node.child(name);
}

double XmlReader::number(Node node, const char* name, std::optional<double> fallback) const {
    if (node.attribute(name).empty() && fallback)
        return *fallback;
    std::string_view digits = node.attribute(name).value();
    digits.remove_prefix(std::min(digits.find_first_not_of(" +"), digits.size()));
    digits = digits.substr(0, digits.find_last_not_of(' ') + 1);
    double value = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
    if (error != std::errc() || end != digits.end() || !std::isfinite(value))
        fail(node, fmt::format(R"("{}" of <{}> must be a number, not "{}")", name, node.name(), digits));
    return value;
}

std::size_t XmlReader::whole_number(Node node, const char* name, std::size_t highest) const {
    const double value = number(node, name);
    if (value < 1 || value > static_cast<double>(highest) || value != std::floor(value))
        fail(node, fmt::format("\"{}\" must be a whole number from 1 to {}", name, highest));
    return static_cast<std::size_t>(value);
}

void XmlReader::fail(Node node, const std::string& cause) const {
    fail_at(node.offset_debug(), cause);
}

void XmlReader::fail_at(std::ptrdiff_t offset, const std::string& cause) const {
    const auto before = std::string_view(text_).substr(0, std::max<std::ptrdiff_t>(offset, 0));
    throw Error(file_, fmt::format("line {}: {}", 1 + std::ranges::count(before, '\n'), cause));
}

} // namespace acousma
