#include "audio/files/file_contents.hpp"

#include "audio/files/libav_container.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

std::string description_of(const AVStream& stream) {
    std::string words;
    for (const char* key : {"title", "language"})
        if (const AVDictionaryEntry* entry = libav().av_dict_get(stream.metadata, key, nullptr, 0);
            entry != nullptr && std::string_view(entry->value) != "und")
            words += fmt::format("{}, ", entry->value);
    const int channels = stream.codecpar->ch_layout.nb_channels;
    return words + (channels == 1 ? "mono" : channels == 2 ? "stereo" : fmt::format("{} channels", channels));
}

void add_tags(const AVDictionary* tags, FileContents& contents) {
    for (const AVDictionaryEntry* entry = nullptr;
         (entry = libav().av_dict_get(tags, "", entry, AV_DICT_IGNORE_SUFFIX)) != nullptr;)
        contents.tags.emplace_back(entry->key, entry->value);
}

} // namespace

FileContents contents_of(const std::filesystem::path& file) {
    FileContents contents;
    const LibavContainer container = open_container(file);
    if (!container)
        return contents;
    add_tags(container->metadata, contents);
    contents.has_picture = picture_stream(*container) != nullptr;
    const AVCodec* decoder = nullptr; // asking for one rules out the tracks that have none
    const int best = libav().av_find_best_stream(container.get(), AVMEDIA_TYPE_AUDIO, -1, -1, &decoder, 0);
    for (const AVStream* stream : streams_of(*container)) {
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO)
            contents.tracks.push_back({stream->index, stream->index == best, description_of(*stream)});
        if (stream->index == best && std::string_view(container->iformat->name) == "ogg")
            add_tags(stream->metadata, contents);
        if (const AVPacket& picture = stream->attached_pic; picture.size > 0 && contents.cover.empty())
            contents.cover.assign(reinterpret_cast<const char*>(picture.data), picture.size);
    }
    return contents;
}

} // namespace acousma
