#include "app/formats/layout_xml.hpp"

#include "audio/core/error.hpp"

#include <fmt/format.h>
#include <pugixml.hpp>

#include <algorithm>
#include <charconv>
#include <complex>

namespace acousma {
namespace {

using pugi::xml_node;

/// A place on the floor: the real part is ahead and the imaginary part left, so a product turns it.
using Place = std::complex<double>;

class XmlLayout {
public:
    XmlLayout(const std::string& text, const std::filesystem::path& file) : text_(text), file_(file) {}

    Layout read() {
        pugi::xml_document document;
        const auto parsed =
            document.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
        if (!parsed)
            fail(parsed.offset, fmt::format("not valid XML: {}", parsed.description()));
        if (const xml_node ssr = document.child("asdf").child("reproduction_setup"))
            read_ssr(ssr);
        else if (const xml_node spatgris = document.child("SPEAKER_SETUP"))
            read_spatgris(spatgris);
        else
            throw Error(file_, "not a layout: it has neither <reproduction_setup> nor <SPEAKER_SETUP>");
        return layout_;
    }

private:
    /// Channels follow in the order of the document. Orientations say where a box faces, and do not matter.
    void read_ssr(xml_node setup) {
        layout_.name = setup.parent().child("header").child_value("name");
        for (const xml_node node : setup.children()) {
            const std::string_view kind = node.name();
            if (kind == "loudspeaker")
                add_ssr(node, place(node));
            else if (kind == "skip")
                last_channel_ += node.attribute("number").empty() ? 1 : count(node);
            else if (kind == "linear_array")
                read_line(node);
            else if (kind == "circular_array")
                read_circle(node);
        }
    }

    void read_line(xml_node array) {
        const Place first = place(child(array, "first"));
        const std::size_t speakers = count(array);
        const Place step = array.child("second").empty()
                               ? (place(child(array, "last")) - first) / gaps(speakers)
                               : place(array.child("second")) - first;
        for (std::size_t i = 0; i < speakers; ++i)
            add_ssr(array, first + step * static_cast<double>(i));
    }

    void read_circle(xml_node array) {
        const Place centre = array.child("center").empty() ? Place() : place(array.child("center"));
        const Place first = place(child(array, "first"));
        const std::size_t speakers = count(array);
        Degrees step{360.0 / static_cast<double>(speakers)};
        if (const xml_node second = array.child("second"))
            step = {number(child(second, "angle"), "azimuth")};
        else if (const xml_node last = array.child("last"))
            step = {number(child(last, "angle"), "azimuth") / gaps(speakers)};
        for (std::size_t i = 0; i < speakers; ++i)
            add_ssr(array,
                    centre + (first - centre) * std::polar(1.0, radians(step) * static_cast<double>(i)));
    }

    void add_ssr(xml_node node, Place at) {
        const double weight = number(node, "weight", 1);
        layout_.speakers.push_back(
            {.channel = ++last_channel_,
             .position = Position::of({at.real(), at.imag(), 0}),
             .gain = decibels(std::abs(weight)),
             .delay = {number(node, "delay", 0)},
             .inverted = weight < 0,
             .subwoofer = std::string_view(node.attribute("model").value()) == "subwoofer"});
    }

    /// There y is ahead and x is right, and the output is in the tag's name: SPEAKER_7.
    void read_spatgris(xml_node setup) {
        constexpr std::string_view prefix = "SPEAKER_";
        double highest_cut_hz = 0;
        for (const xml_node node : setup.children()) {
            const std::string_view name = node.name();
            std::size_t channel = 0;
            if (!name.starts_with(prefix) ||
                std::from_chars(name.begin() + prefix.size(), name.end(), channel).ec != std::errc())
                fail(node.offset_debug(),
                     fmt::format("<{}> is not a loudspeaker of a SpatGRIS 3 setup", name));
            const xml_node at = child(node, "POSITION");
            const bool muted = std::string_view(node.attribute("STATE").value()) == "muted";
            layout_.speakers.push_back(
                {.channel = channel,
                 .position = Position::of({number(at, "Y"), -number(at, "X"), number(at, "Z", 0)}),
                 .gain = {muted ? -200 : number(node, "GAIN", 0)},
                 .subwoofer = node.attribute("DIRECT_OUT_ONLY").as_bool()});
            highest_cut_hz = std::max(highest_cut_hz, number(node.child("HIGHPASS"), "FREQ", 0));
        }
        if (highest_cut_hz > 0)
            layout_.crossover_hz = std::clamp(highest_cut_hz, 20.0, 500.0);
    }

    static double gaps(std::size_t speakers) { return std::max(1.0, static_cast<double>(speakers) - 1); }

    Place place(xml_node owner) const {
        const xml_node position = child(owner, "position");
        return {number(position, "x"), number(position, "y")};
    }

    std::size_t count(xml_node node) const {
        const double value = number(node, "number");
        if (value < 1 || value > highest_channel || value != std::floor(value))
            fail(node.offset_debug(),
                 fmt::format("\"number\" must be a whole number from 1 to {}", highest_channel));
        return static_cast<std::size_t>(value);
    }

    xml_node child(xml_node node, const char* name) const {
        if (node.child(name).empty())
            fail(node.offset_debug(), fmt::format("<{}> needs a <{}>", node.name(), name));
        return node.child(name);
    }

    /// Unlike the library's, this takes "1,5" for a mistake rather than for 1.
    double number(xml_node node, const char* name, std::optional<double> fallback = {}) const {
        if (node.attribute(name).empty() && fallback)
            return *fallback;
        std::string_view digits = node.attribute(name).value();
        digits.remove_prefix(std::min(digits.find_first_not_of(" +"), digits.size()));
        digits = digits.substr(0, digits.find_last_not_of(' ') + 1);
        double value = 0;
        const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
        if (error != std::errc() || end != digits.end() || !std::isfinite(value))
            fail(node.offset_debug(),
                 fmt::format(R"("{}" of <{}> must be a number, not "{}")", name, node.name(), digits));
        return value;
    }

    [[noreturn]] void fail(std::ptrdiff_t offset, const std::string& cause) const {
        const auto before = std::string_view(text_).substr(0, std::max<std::ptrdiff_t>(offset, 0));
        throw Error(file_, fmt::format("line {}: {}", 1 + std::ranges::count(before, '\n'), cause));
    }

    const std::string& text_;
    const std::filesystem::path& file_;
    Layout layout_;
    std::size_t last_channel_ = 0;
};

} // namespace

Layout read_xml_layout(const std::string& text, const std::filesystem::path& file) {
    return XmlLayout(text, file).read();
}

} // namespace acousma
