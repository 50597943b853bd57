#include "app/formats/tag_file.hpp"

#include "app/formats/text_file.hpp"

#include "audio/core/error.hpp"
#include "audio/files/file_bytes.hpp"
#include "audio/files/file_contents.hpp"
#include "audio/files/file_headers.hpp"
#include "audio/files/wave_chunk.hpp"

#include <aifffile.h>
#include <attachedpictureframe.h>
#include <fileref.h>
#include <flacfile.h>
#include <id3v2tag.h>
#include <mp4file.h>
#include <mpegfile.h>
#include <tdebuglistener.h>
#include <tfilestream.h>
#include <tpropertymap.h>
#include <wavfile.h>
#include <xiphcomment.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

std::string bytes_in(const TagLib::ByteVector& bytes) {
    return {bytes.begin(), bytes.end()};
}

/// Many programs put UTF-8 where the standard has Latin-1, or the reverse.
template <class Handler>
struct GuessingText : Handler {
    TagLib::String parse(const TagLib::ByteVector& bytes) const override {
        const std::string text = bytes_in(bytes).substr(0, bytes.find('\0'));
        return {text, is_utf8(text) ? TagLib::String::UTF8 : TagLib::String::Latin1};
    }
};

struct NoDebugMessages : TagLib::DebugListener {
    void printMessage(const TagLib::String& /*message*/) override {}
};

void prepare_taglib() {
    static NoDebugMessages silence;
    static const GuessingText<TagLib::ID3v2::Latin1StringHandler> id3_text;
    static const GuessingText<TagLib::RIFF::Info::StringHandler> riff_text;
    [[maybe_unused]] static const bool prepared = [] {
        TagLib::setDebugListener(&silence);
        TagLib::ID3v2::Tag::setLatin1StringHandler(&id3_text);
        TagLib::RIFF::Info::Tag::setStringHandler(&riff_text);
        return true;
    }();
}

/// With `create`, a file that can have the tag is given one. Else it is null unless the file has it.
TagLib::ID3v2::Tag* id3_of(TagLib::File* file, bool create) {
    if (auto* mpeg = dynamic_cast<TagLib::MPEG::File*>(file))
        return mpeg->ID3v2Tag(create);
    if (auto* wave = dynamic_cast<TagLib::RIFF::WAV::File*>(file))
        return wave->ID3v2Tag();
    auto* aiff = dynamic_cast<TagLib::RIFF::AIFF::File*>(file);
    return aiff != nullptr ? aiff->tag() : nullptr;
}

/// The front cover, or else the first picture.
std::string cover_in(TagLib::File* file) {
    std::string cover;
    const auto offer = [&](const TagLib::ByteVector& picture, bool front) {
        if (front || cover.empty())
            cover = bytes_in(picture);
    };
    if (const auto* id3 = id3_of(file, false))
        for (const auto* frame : id3->frameList("APIC"))
            if (const auto* picture = dynamic_cast<const TagLib::ID3v2::AttachedPictureFrame*>(frame))
                offer(picture->picture(), picture->type() == TagLib::ID3v2::AttachedPictureFrame::FrontCover);
    TagLib::List<TagLib::FLAC::Picture*> pictures;
    if (auto* flac = dynamic_cast<TagLib::FLAC::File*>(file))
        pictures = flac->pictureList();
    else if (auto* comments = dynamic_cast<TagLib::Ogg::XiphComment*>(file->tag()))
        pictures = comments->pictureList();
    for (const auto* picture : pictures)
        offer(picture->data(), picture->type() == TagLib::FLAC::Picture::FrontCover);
    if (const auto* items = dynamic_cast<TagLib::MP4::Tag*>(file->tag()))
        for (const auto& picture : items->item("covr").toCoverArtList())
            offer(picture.data(), false);
    return cover;
}

/// Our name for a field of TagLib's or FFmpeg's; empty for one that is only about the file.
std::string field_name(std::string name) {
    static const std::map<std::string, std::string> others{
        {"TRACK", "TRACKNUMBER"},        {"PART_NUMBER", "TRACKNUMBER"}, {"DISC", "DISCNUMBER"},
        {"ALBUM_ARTIST", "ALBUMARTIST"}, {"DESCRIPTION", "COMMENT"},     {"USLT", "LYRICS"},
        {"UNSYNCEDLYRICS", "LYRICS"}};
    constexpr auto technical = std::to_array<std::string_view>(
        {"ENCODER", "ENCODING", "SOFTWARE", "LENGTH", "DURATION", "WAVEFORMATEXTENSIBLE_", "TIME_REFERENCE",
         "CODING_HISTORY", "MAJOR_BRAND", "MINOR_VERSION", "COMPATIBLE_BRANDS", "ITUN", "COMMENT:ITUN",
         "MP3GAIN_", "ID3V2_PRIV", "CUESHEET"});
    std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::toupper(c); });
    if (std::ranges::any_of(technical, [&](std::string_view start) { return name.starts_with(start); }))
        return "";
    if (name.starts_with("LYRICS:") || name.starts_with("LYRICS-")) // with a description or a language
        return "LYRICS";
    return others.contains(name) ? others.at(name) : name;
}

/// A field that is already there stays as it is.
void add_field(Tags::Fields& fields, const std::string& given_name, std::vector<std::string> values) {
    const std::string name = field_name(given_name);
    std::erase_if(values, [&](const std::string& value) { // these two tell how to read the samples
        return value.empty() ||
               (name == "COMMENT" && (value.starts_with("Acousma informed") || ambisonics_named_in(value)));
    });
    if (!name.empty() && !values.empty())
        fields.emplace(name, std::move(values));
}

void add_fields(Tags::Fields& fields, const TagLib::PropertyMap& properties) {
    for (const auto& [name, texts] : properties) {
        std::vector<std::string> values;
        for (const TagLib::String& text : texts)
            values.push_back(text.to8Bit(true));
        add_field(fields, name.to8Bit(true), values);
    }
}

/// False if FFmpeg's libraries may find more. They take long to load, so they are not asked about the kinds
/// that are played without them.
bool read_with_taglib(const fs::path& file, Tags::Fields& fields, Tags& tags) {
    const std::string magic = FileBytes(file).at(0, 4);
    TagLib::FileStream stream(file.c_str(), true);
    const TagLib::FileRef opened(&stream, false);
    if (opened.isNull() || magic == "RF64")
        return false;
    add_fields(fields, opened.file()->properties());
    if (const auto* wave = dynamic_cast<TagLib::RIFF::WAV::File*>(opened.file()))
        add_fields(fields, wave->InfoTag()->properties());
    tags.cover = cover_in(opened.file());
    return !fields.empty() || magic == "RIFF" || magic == "FORM" || magic == "fLaC";
}

void add_cover(TagLib::File* file, TagLib::ID3v2::Tag* id3, const std::string& cover) {
    const TagLib::ByteVector bytes(cover.data(), static_cast<unsigned>(cover.size()));
    const bool is_png = cover.starts_with("\x89PNG");
    const char* type = is_png ? "image/png" : "image/jpeg";
    if (id3 != nullptr) {
        auto frame = std::make_unique<TagLib::ID3v2::AttachedPictureFrame>();
        frame->setType(TagLib::ID3v2::AttachedPictureFrame::FrontCover);
        frame->setMimeType(type);
        frame->setPicture(bytes);
        return id3->addFrame(frame.release());
    }
    if (auto* items = dynamic_cast<TagLib::MP4::Tag*>(file->tag())) {
        using Art = TagLib::MP4::CoverArt;
        return items->setItem("covr",
                              TagLib::MP4::CoverArtList().append({is_png ? Art::PNG : Art::JPEG, bytes}));
    }
    constexpr std::size_t largest_flac_block = (1 << 24) - 256;
    auto picture = std::make_unique<TagLib::FLAC::Picture>();
    picture->setType(TagLib::FLAC::Picture::FrontCover);
    picture->setMimeType(type);
    picture->setData(bytes);
    if (auto* flac = dynamic_cast<TagLib::FLAC::File*>(file);
        flac != nullptr && cover.size() < largest_flac_block)
        flac->addPicture(picture.release());
    else if (auto* comments = dynamic_cast<TagLib::Ogg::XiphComment*>(file->tag()))
        comments->addPicture(picture.release());
}

TagLib::PropertyMap properties_of(const Tags& tags) {
    TagLib::PropertyMap properties;
    for (const auto& [name, values] : *tags.fields)
        for (const std::string& value : values)
            properties[{name, TagLib::String::UTF8}].append({value, TagLib::String::UTF8});
    return properties;
}

/// TagLib does not notice a write that fails, as on a full disk. And it tells a file's kind by its name.
class WatchedStream : public TagLib::FileStream {
public:
    WatchedStream(const fs::path& scratch, fs::path target)
        : FileStream(scratch.c_str()), target_(std::move(target)) {}

    bool failed = false;

    TagLib::FileName name() const override { return target_.c_str(); }

    void writeBlock(const TagLib::ByteVector& bytes) override {
        const auto end = tell() + bytes.size();
        FileStream::writeBlock(bytes);
        failed = failed || length() < end;
    }

private:
    fs::path target_;
};

/// TagLib does not know RF64.
void append_id3_to_rf64(const fs::path& scratch, const Tags& tags) {
    TagLib::ID3v2::Tag id3;
    id3.setProperties(properties_of(tags));
    if (!tags.cover->empty())
        add_cover(nullptr, &id3, *tags.cover);
    append_wave_chunk(scratch, "id3 ", bytes_in(id3.render()));
}

} // namespace

void write_tags(const fs::path& scratch, const fs::path& target, const Tags& tags) {
    if (tags.fields->empty() && tags.cover->empty())
        return;
    prepare_taglib();
    const std::string magic = FileBytes(scratch).at(0, 4);
    if (magic == "RF64")
        return append_id3_to_rf64(scratch, tags);
    WatchedStream stream(scratch, magic == "RIFF" ? "any.wav" : target);
    const TagLib::FileRef opened(&stream, false);
    TagLib::File* file = opened.file();
    bool saved = false;
    if (!opened.isNull()) {
        TagLib::PropertyMap properties = properties_of(tags);
        for (const auto& [name, values] : file->properties()) // such as the channel mask
            properties.replace(name, values);
        TagLib::ID3v2::Tag* id3 = id3_of(file, true);
        file->setProperties(properties);
        if (auto* wave =
                dynamic_cast<TagLib::RIFF::WAV::File*>(file)) // FFmpeg reads only INFO, where there is one
            wave->InfoTag()->setFieldText("ILYC", {tags.text("LYRICS"), TagLib::String::UTF8});
        if (!tags.cover->empty())
            add_cover(file, id3, *tags.cover);
        auto* mpeg = dynamic_cast<TagLib::MPEG::File*>(file); // ID3v1 would garble all but Latin-1
        saved = mpeg != nullptr ? mpeg->save(TagLib::MPEG::File::ID3v2, TagLib::File::StripOthers,
                                             TagLib::ID3v2::v4, TagLib::File::DoNotDuplicate)
                                : file->save();
    }
    if (!saved || stream.failed)
        throw Error(target, "its tags cannot be written; the disk may be full");
}

Tags read_tags(const fs::path& file) {
    prepare_taglib();
    Tags tags;
    Tags::Fields fields;
    try {
        tags.time_reference = time_reference_of(file);
        if (!read_with_taglib(file, fields, tags)) {
            FileContents contents = contents_of(file);
            for (const auto& [name, value] : contents.tags)
                add_field(fields, name, {value});
            tags.cover = std::move(contents.cover);
        }
    } catch (const std::runtime_error&) { // whoever reads its sound will say what is wrong
        return {};
    }
    if (!fields.empty())
        fields.emplace("TITLE", std::vector{file.stem().string()});
    tags.fields = std::move(fields);
    return tags;
}

SongInfo read_song_info(const fs::path& file) {
    prepare_taglib();
    if (std::error_code ignored; !fs::is_regular_file(file, ignored))
        return {};
    TagLib::FileStream stream(file.c_str(), true);
    const TagLib::FileRef opened(&stream, true, TagLib::AudioProperties::Fast);
    Tags tags;
    if (opened.isNull())
        tags = read_tags(file);
    else
        tags.fields.edit([&](Tags::Fields& fields) { add_fields(fields, opened.file()->properties()); });
    const auto number = [&](const char* name) {
        return static_cast<int>(std::strtol(tags.text(name).c_str(), nullptr, 10));
    };
    const TagLib::AudioProperties* sound = opened.isNull() ? nullptr : opened.audioProperties();
    return {tags.text("TITLE"),
            tags.text("ARTIST"),
            tags.text("ALBUM"),
            {number("DISCNUMBER"), number("TRACKNUMBER")},
            {sound != nullptr ? sound->lengthInMilliseconds() / 1000.0 : 0},
            sound != nullptr ? sound->sampleRate() : 0};
}

TaggedWriter::TaggedWriter(const fs::path& file, const SoundFormat& format, Tags tags)
    : SoundWriter(file, format), target_(file), tags_(std::move(tags)) {
    if (tags_.time_reference)
        set_time_reference(*tags_.time_reference);
}

void TaggedWriter::commit() {
    close();

    write_tags(scratch(), target_, tags_);
    SoundWriter::commit();
}

} // namespace acousma
