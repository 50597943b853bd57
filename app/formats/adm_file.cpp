#include "app/formats/adm_file.hpp"

#include "app/formats/tag_file.hpp"
#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/files/wave_chunk.hpp"

#include <fmt/format.h>
#include <pugixml.hpp>

#include <sstream>

namespace acousma {
namespace {

using XmlNode = pugi::xml_node;

constexpr std::int64_t ticks_per_second = 100'000; // ADM's times have five decimals

std::string adm_time(std::int64_t ticks) {
    const std::int64_t seconds = ticks / ticks_per_second;
    return fmt::format("{:02}:{:02}:{:02}.{:05}", seconds / 3600, seconds / 60 % 60, seconds % 60,
                       ticks % ticks_per_second);
}

/// The digits of a definition's id: 0003 is the type Objects, and those under 1001 are reserved.
std::string object_digits(std::size_t index) {
    return fmt::format("0003{:04X}", 0x1001 + index);
}

std::string track_uid(std::size_t track) {
    return fmt::format("ATU_{:08X}", track + 1);
}

XmlNode add_text(XmlNode parent, const char* name, const std::string& text) {
    XmlNode child = parent.append_child(name);
    child.text() = text.c_str();
    return child;
}

/// Every kind of element names its id and its name after itself.
XmlNode add_element(XmlNode parent, const std::string& kind, const std::string& id, std::string name) {
    std::erase_if(name, [](unsigned char c) { return c < ' '; }); // XML cannot hold these
    XmlNode element = parent.append_child(kind.c_str());
    element.append_attribute((kind + "ID").c_str()) = id.c_str();
    element.append_attribute((kind + "Name").c_str()) = name.c_str();
    const bool is_typed = kind == "audioPackFormat" || kind == "audioChannelFormat";
    if (is_typed || kind.ends_with("Format")) {
        element.append_attribute(is_typed ? "typeLabel" : "formatLabel") = is_typed ? "0003" : "0001";
        element.append_attribute(is_typed ? "typeDefinition" : "formatDefinition") =
            is_typed ? "Objects" : "PCM";
    }
    return element;
}

/// The width and height in degrees at which the EBU's renderer is as sharp as VBAP is with this spread. It
/// was fitted to the length of the energy vector on the 22 loudspeakers of BS.2051's layout 9+10+3.
double extent_for(double spread) {
    return 360 * std::pow(spread, 1.2);
}

/// A block ends at its point. A renderer glides there from the block before.
void add_blocks(XmlNode channel, const std::string& digits, std::span<const ObjectPoint> points) {
    std::int64_t start = 0;
    for (std::size_t count = 0; const ObjectPoint& point : points) {
        // The first block does not glide, so it is kept to a moment.
        const std::int64_t end =
            std::max<std::int64_t>(std::llround(point.time.value * ticks_per_second), start + 1);
        XmlNode block = channel.append_child("audioBlockFormat");
        block.append_attribute("audioBlockFormatID") = fmt::format("AB_{}_{:08X}", digits, ++count).c_str();
        block.append_attribute("rtime") = adm_time(start).c_str();
        block.append_attribute("duration") = adm_time(end - start).c_str();
        for (const auto& [coordinate, value] : {std::pair{"azimuth", wrapped(point.direction.azimuth).value},
                                                {"elevation", point.direction.elevation.value},
                                                {"distance", 1.0}})
            add_text(block, "position", fmt::format("{:.3f}", value)).append_attribute("coordinate") =
                coordinate;
        for (const char* dimension : {"width", "height"})
            add_text(block, dimension, fmt::format("{:.2f}", extent_for(point.spread)));
        add_text(block, "gain", fmt::format("{:.7f}", point.gain));
        start = end;
    }
}

/// Adds the definitions of one track of the file, and returns its entry in the `chna` chunk.
std::string add_track(XmlNode formats, const ObjectTrack& track, std::size_t index,
                      const std::string& pack_id) {
    const std::string digits = object_digits(index);
    const std::string track_id = "AT_" + digits + "_01";
    add_blocks(add_element(formats, "audioChannelFormat", "AC_" + digits, track.name), digits, track.points);
    const XmlNode stream = add_element(formats, "audioStreamFormat", "AS_" + digits, track.name);
    add_text(stream, "audioChannelFormatIDRef", "AC_" + digits);
    add_text(stream, "audioTrackFormatIDRef", track_id);
    add_text(add_element(formats, "audioTrackFormat", track_id, track.name), "audioStreamFormatIDRef",
             "AS_" + digits);
    XmlNode uid = formats.append_child("audioTrackUID");
    uid.append_attribute("UID") = track_uid(index).c_str();
    add_text(uid, "audioTrackFormatIDRef", track_id);
    add_text(uid, "audioPackFormatIDRef", pack_id);
    return bytes_of_number(index + 1, 2) + track_uid(index) + track_id + pack_id + '\0';
}

struct AdmChunks {
    std::string axml;
    std::string chna;
};

AdmChunks adm_chunks(std::span<const SoundObject> objects, const std::string& title) {
    pugi::xml_document document;
    XmlNode root = document.append_child("ebuCoreMain");
    root.append_attribute("xmlns") = "urn:ebu:metadata-schema:ebuCore_2017";
    XmlNode formats =
        root.append_child("coreMetadata").append_child("format").append_child("audioFormatExtended");
    formats.append_attribute("version") = "ITU-R_BS.2076-2";
    add_text(add_element(formats, "audioProgramme", "APR_1001", title), "audioContentIDRef", "ACO_1001");
    const XmlNode content = add_element(formats, "audioContent", "ACO_1001", title);
    std::string entries;
    std::size_t tracks = 0;
    for (std::size_t i = 0; i < objects.size(); ++i) {
        const std::string id = "AO_" + object_digits(i).substr(4);
        const std::string pack_id = "AP_" + object_digits(i);
        add_text(content, "audioObjectIDRef", id);
        const XmlNode object = add_element(formats, "audioObject", id, objects[i].name);
        add_text(object, "audioPackFormatIDRef", pack_id);
        const XmlNode pack = add_element(formats, "audioPackFormat", pack_id, objects[i].name);
        for (const ObjectTrack& track : objects[i].tracks) {
            add_text(object, "audioTrackUIDRef", track_uid(tracks));
            add_text(pack, "audioChannelFormatIDRef", "AC_" + object_digits(tracks));
            entries += add_track(formats, track, tracks++, pack_id);
        }
    }
    std::ostringstream text;
    document.save(text, "", pugi::format_default, pugi::encoding_utf8);
    return {text.str(), bytes_of_number(tracks, 2) + bytes_of_number(tracks, 2) + entries};
}

} // namespace

void check_adm_file(const std::filesystem::path& file, std::optional<SampleFormat> samples) {
    if (extension_of(file) != ".wav" || samples == SampleFormat::float32)
        throw Error(file, "cannot be written: objects need a .wav file, of 16 or 24 bits");
    const PendingFile trial(file);
}

void write_adm_file(const std::filesystem::path& file, std::span<const SoundObject> objects,
                    std::optional<SampleFormat> samples, const Tags& tags, const Progress& progress) {
    std::vector<SharedClip> sounds;
    for (const SoundObject& object : objects)
        std::ranges::transform(object.tracks, std::back_inserter(sounds), &ObjectTrack::sound);
    const Frames frames = sounds.front()->frames();
    SoundWriter writer(
        file, {sounds.front()->rate(), sounds.size(), frames, samples.value_or(SampleFormat::int24)});
    if (tags.time_reference)
        writer.set_time_reference(*tags.time_reference);
    constexpr Frames batch = 1 << 14;
    for (Frames start = 0; start < frames; start += batch) {
        Buffer block(sounds.size(), std::min(batch, frames - start));
        for (std::size_t c = 0; c < sounds.size(); ++c)
            std::ranges::copy(sounds[c]->read(start, block.frames())[0], block[c].begin());
        writer.write(block);
        progress.report(static_cast<double>(start) / static_cast<double>(frames));
    }
    writer.close();
    write_tags(writer.scratch(), file, tags);
    const AdmChunks chunks =
        adm_chunks(objects, tags.text("TITLE").empty() ? file.stem().string() : tags.text("TITLE"));
    append_wave_chunk(writer.scratch(), "chna", chunks.chna);
    append_wave_chunk(writer.scratch(), "axml", chunks.axml);
    mark_as_bw64(writer.scratch());
    writer.commit();
}

} // namespace acousma
