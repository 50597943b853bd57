// SoundScape Renderer's reproduction setups.

#include "app/formats/layout_formats.hpp"
#include "app/formats/xml.hpp"

#include <complex>

namespace acousma {
namespace {

class SsrSetup {
public:
    using Node = XmlReader::Node;

    /// A place on the floor: the real part is ahead and the imaginary part left, so a product turns it.
    using Place = std::complex<double>;

    explicit SsrSetup(const XmlReader& xml) : xml_(&xml) {}

    /// Channels follow in the order of the document. Orientations say where a box faces, and do not matter.
    Layout read(Node setup) {
        layout_.name = setup.parent().child("header").child_value("name");
        for (const Node node : setup.children()) {
            const std::string_view kind = node.name();
            if (kind == "loudspeaker")
                add(node, place(node));
            else if (kind == "skip")
                last_channel_ += node.attribute("number").empty() ? 1 : count(node);
            else if (kind == "linear_array")
                read_line(node);
            else if (kind == "circular_array")
                read_circle(node);
        }
        return layout_;
    }

private:
    void read_line(Node array) {
        const Place first = place(xml_->child(array, "first"));
        const std::size_t speakers = count(array);
        const Place step = array.child("second").empty()
                               ? (place(xml_->child(array, "last")) - first) / gaps(speakers)
                               : place(array.child("second")) - first;
        for (std::size_t i = 0; i < speakers; ++i)
            add(array, first + step * static_cast<double>(i));
    }

    void read_circle(Node array) {
        const Place centre = array.child("center").empty() ? Place() : place(array.child("center"));
        const Place first = place(xml_->child(array, "first"));
        const std::size_t speakers = count(array);
        Degrees step{360.0 / static_cast<double>(speakers)};
        if (const Node second = array.child("second"))
            step = {xml_->number(xml_->child(second, "angle"), "azimuth")};
        else if (const Node last = array.child("last"))
            step = {xml_->number(xml_->child(last, "angle"), "azimuth") / gaps(speakers)};
        for (std::size_t i = 0; i < speakers; ++i)
            add(array, centre + (first - centre) * std::polar(1.0, radians(step) * static_cast<double>(i)));
    }

    void add(Node node, Place at) {
        const double weight = xml_->number(node, "weight", 1);
        layout_.speakers.push_back(
            {.channel = ++last_channel_,
             .position = Position::of({at.real(), at.imag(), 0}),
             .gain = decibels(std::abs(weight)),
             .delay = {xml_->number(node, "delay", 0)},
             .inverted = weight < 0,
             .subwoofer = std::string_view(node.attribute("model").value()) == "subwoofer"});
    }

    static double gaps(std::size_t speakers) { return std::max(1.0, static_cast<double>(speakers) - 1); }

    Place place(Node owner) const {
        const Node position = xml_->child(owner, "position");
        return {xml_->number(position, "x"), xml_->number(position, "y")};
    }

    std::size_t count(Node node) const { return xml_->whole_number(node, "number", highest_channel); }

    const XmlReader* xml_;
    Layout layout_;
    std::size_t last_channel_ = 0;
};

} // namespace

std::optional<Layout> read_ssr_layout(const XmlReader& xml) {
    const XmlReader::Node setup = xml.root().child("reproduction_setup");
    return setup.empty() ? std::nullopt : std::optional(SsrSetup(xml).read(setup));
}

} // namespace acousma
