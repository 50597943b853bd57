// SpatGRIS's speaker setups, of versions 1 to 4.

#include "app/formats/layout_formats.hpp"
#include "app/formats/xml.hpp"

#include <Eigen/Geometry>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <sstream>
#include <utility>

namespace acousma {
namespace {

class SpatgrisSetup {
public:
    using Node = XmlReader::Node;

    explicit SpatgrisSetup(const XmlReader& xml) : xml_(&xml) {}

    /// Versions 1 and 2. Azimuths run clockwise, and "Zenith" is the elevation.
    Layout read_rings() {
        for (const pugi::xpath_node& found : xml_->root().select_nodes(".//Speaker")) {
            const Node node = found.node();
            add({.channel = xml_->whole_number(node, "OutputPatch", highest_channel),
                 .position = {wrapped({0 - xml_->number(node, "Azimuth")}),
                              {xml_->number(node, "Zenith", 0)},
                              {xml_->number(node, "Radius", 1)}},
                 .gain = {xml_->number(node, "Gain", 0)}},
                node.attribute("DirectOut").as_bool(), xml_->number(node, "HighPassCutoff", 0));
        }
        return finished();
    }

    /// Versions 3 and 4. A group turns those within it, and then adds its own position.
    Layout read_groups() {
        std::vector<std::pair<Node, Placement>> groups{{xml_->root(), Placement::Identity()}};
        for (std::size_t g = 0; g < groups.size(); ++g)
            for (const Node node : Node(groups[g].first).children()) {
                const Placement outer = groups[g].second;
                if (std::string_view(node.name()) == "SPEAKER_GROUP")
                    groups.emplace_back(node,
                                        outer * Eigen::Translation3d(place_of(node)) * rotation_of(node));
                else
                    read_speaker(node, outer);
            }
        return finished();
    }

private:
    using Placement = Eigen::Isometry3d;

    /// As SpatGRIS 4 computes it, so that each output is where its users saw it. That includes half a turn
    /// about the vertical, which it adds as soon as any of the three angles is not 0.
    Eigen::Quaterniond rotation_of(Node group) const {
        const auto angle = [&](const char* name) { return radians(Degrees{xml_->number(group, name, 0)}); };
        if (angle("YAW") == 0 && angle("PITCH") == 0 && angle("ROLL") == 0)
            return Eigen::Quaterniond::Identity();
        using Turn = Eigen::AngleAxisd;
        return Turn(std::numbers::pi, Eigen::Vector3d::UnitZ()) *
               Turn(angle("ROLL"), Eigen::Vector3d::UnitY()) * Turn(angle("YAW"), Eigen::Vector3d::UnitZ()) *
               Turn(-angle("PITCH"), Eigen::Vector3d::UnitX());
    }
    /// Version 3 has the output in the tag's name: SPEAKER_7.
    void read_speaker(Node node, const Placement& group) {
        constexpr std::string_view prefix = "SPEAKER_";
        const std::string_view name = node.name();
        std::size_t channel = 0;
        if (name == "SPEAKER")
            channel = xml_->whole_number(node, "SPEAKER_PATCH_ID", highest_channel);
        else if (!name.starts_with(prefix) ||
                 std::from_chars(name.begin() + prefix.size(), name.end(), channel).ec != std::errc())
            xml_->fail(node, fmt::format("<{}> is not a loudspeaker of a SpatGRIS setup", name));
        const bool muted =
            std::string_view(node.attribute(name == "SPEAKER" ? "IO_STATE" : "STATE").value()) == "muted";
        const Eigen::Vector3d place = group * place_of(node);
        add({.channel = channel,
             .position = Position::of({place.x(), place.y(), place.z()}),
             .gain = {muted ? -200 : xml_->number(node, "GAIN", 0)}},
            node.attribute("DIRECT_OUT_ONLY").as_bool(),
            xml_->number(node.child("HIGHPASS"), "FREQ", xml_->number(node, "HIGHPASS_FREQ", 0)));
    }

    /// There y is ahead and x is right.
    Eigen::Vector3d place_of(Node node) const {
        std::string text = node.attribute("CARTESIAN_POSITION").value();
        if (text.empty()) {
            const Node at = xml_->child(node, "POSITION");
            return {xml_->number(at, "Y"), -xml_->number(at, "X"), xml_->number(at, "Z", 0)};
        }
        std::ranges::replace_if(
            text, [](char c) { return c == '(' || c == ',' || c == ')'; }, ' ');
        Vector3 place{};
        if (std::istringstream numbers(text); !(numbers >> place.y >> place.x >> place.z) || numbers >> text)
            xml_->fail(node, R"("CARTESIAN_POSITION" must be three numbers)");
        return {place.x, -place.y, place.z};
    }

    void add(Speaker speaker, bool direct_out, double highpass_hz) {
        speaker.subwoofer = direct_out;
        layout_.speakers.push_back(speaker);
        highest_cut_hz_ = std::max(highest_cut_hz_, highpass_hz);
        full_range_outs_ = full_range_outs_ || (direct_out && highpass_hz > 0);
    }

    /// A direct out is any output that is not panned to. Only if the others have their bass cut, and it does
    /// not, must it be a subwoofer.
    Layout finished() {
        if (highest_cut_hz_ > 0)
            layout_.crossover_hz = std::clamp(highest_cut_hz_, 20.0, 500.0);
        if (highest_cut_hz_ == 0 || full_range_outs_)
            for (Speaker& speaker : layout_.speakers)
                speaker.direct_out = std::exchange(speaker.subwoofer, false);
        return layout_;
    }

    const XmlReader* xml_;
    Layout layout_;
    double highest_cut_hz_ = 0;
    bool full_range_outs_ = false;
};

} // namespace

std::optional<Layout> read_spatgris_layout(const XmlReader& xml) {
    const std::string_view name = xml.root().name();
    if (name == "SpeakerSetup")
        return SpatgrisSetup(xml).read_rings();
    return name == "SPEAKER_SETUP" ? std::optional(SpatgrisSetup(xml).read_groups()) : std::nullopt;
}

} // namespace acousma
