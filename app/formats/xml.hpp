#pragma once

#include <pugixml.hpp>

#include <filesystem>
#include <optional>
#include <string>

namespace acousma {

/// An XML file. Every complaint is an `Error` that names the file, the line and the cause.
class XmlReader {
public:
    using Node = pugi::xml_node;

    /// `text` is UTF-8, and `file` is for messages.
    XmlReader(std::string text, std::filesystem::path file);

    Node root() const { return document_.document_element(); }

    /// One that must be there.
    Node child(Node node, const char* name) const;

    /// Unlike the library's, this takes "1,5" for a mistake rather than for 1.
    double number(Node node, const char* name, std::optional<double> fallback = {}) const;
    std::size_t whole_number(Node node, const char* name, std::size_t highest) const;

    [[noreturn]] void fail(Node node, const std::string& cause) const;

private:
    [[noreturn]] void fail_at(std::ptrdiff_t offset, const std::string& cause) const;

    std::string text_;
    std::filesystem::path file_;
    pugi::xml_document document_;
};

} // namespace acousma
