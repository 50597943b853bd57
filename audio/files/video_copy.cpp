#include "audio/files/video_copy.hpp"

#include "audio/core/error.hpp"
#include "audio/files/file_contents.hpp"
#include "audio/files/libav_writing.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

Seconds stamp_time(std::int64_t stamp, AVRational time_base) {
    return {stamp == AV_NOPTS_VALUE ? 0 : static_cast<double>(stamp) * av_q2d(time_base)};
}

/// When the first sample of a track is, counting the silence that a reader puts before a late one.
Seconds start_of_sound(const std::filesystem::path& video, const AVFormatContext& container,
                       std::optional<std::size_t> track) {
    const std::vector<SoundTrack> tracks = contents_of(video).tracks;
    if (track && *track > tracks.size())
        throw Error(video, fmt::format("there is no sound track {}", *track));
    const auto chosen = track ? tracks.begin() + static_cast<std::ptrdiff_t>(*track - 1)
                              : std::ranges::find(tracks, true, &SoundTrack::is_default);
    const auto sound = chosen == tracks.end() ? nullptr : LibavTrack::open(video, {}, chosen->stream);
    const AVFrame* first = sound ? sound->next() : nullptr;
    if (const AVStream* picture = picture_stream(container); first == nullptr)
        return stamp_time(picture->start_time, picture->time_base);
    return stamp_time(first->pts, streams_of(container)[chosen->stream]->time_base) - sound->lead_in();
}

} // namespace

VideoCopy::VideoCopy(const std::filesystem::path& video, std::optional<std::size_t> track) : file_(video) {
    require_readable(video);
    input_ = open_container(video);
    if (!input_ || picture_stream(*input_) == nullptr)
        throw Error(video, "it has no picture to copy; for sound alone use .m4a or .flac");
    input_->flags |= AVFMT_FLAG_GENPTS; // AVI and MPEG leave some out
    origin_ = start_of_sound(video, *input_, track);
}

std::int64_t VideoCopy::origin_in(AVRational time_base) const {
    return std::llround(origin_.value / av_q2d(time_base));
}

void VideoCopy::add_picture(AVFormatContext& output) {
    libav_writing().av_dict_copy(&output.metadata, input_->metadata, 0);
    add_stream(*picture_stream(*input_), output);
}

void VideoCopy::add_the_rest(AVFormatContext& output) {
    for (const AVStream* stream : streams_of(*input_))
        if (const AVMediaType type = stream->codecpar->codec_type;
            type == AVMEDIA_TYPE_AUDIO || type == AVMEDIA_TYPE_SUBTITLE || type == AVMEDIA_TYPE_ATTACHMENT)
            add_stream(*stream, output);
    add_chapters(output);
}

void VideoCopy::add_stream(const AVStream& stream, AVFormatContext& output) {
    const LibavWriting& av = libav_writing();
    const AVMediaType type = stream.codecpar->codec_type;
    const bool is_needed = type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO;
    const bool to_matroska = std::string_view(output.oformat->name) == "matroska"; // which takes nearly all
    const bool fits =
        (to_matroska && type != AVMEDIA_TYPE_SUBTITLE) ||
        av.avformat_query_codec(output.oformat, stream.codecpar->codec_id, FF_COMPLIANCE_NORMAL) == 1;
    const std::string codec = av.avcodec_get_name(stream.codecpar->codec_id);
    if (!fits && is_needed)
        throw Error(file_, fmt::format("MP4 cannot hold its {} ({}); use .mkv",
                                       type == AVMEDIA_TYPE_VIDEO ? "picture" : "sound", codec));
    if (!fits) {
        notices_.push_back(fmt::format("the video's {} ({}) cannot be kept in this format",
                                       type == AVMEDIA_TYPE_SUBTITLE ? "subtitles" : "attachment", codec));
        return;
    }
    AVStream* copy = av.avformat_new_stream(&output, nullptr);
    if (copy == nullptr || av.avcodec_parameters_copy(copy->codecpar, stream.codecpar) < 0)
        throw std::bad_alloc();
    // A tag belongs to its container. But Apple's players want HEVC under the one that it came with.
    if (to_matroska || stream.codecpar->codec_tag != MKTAG('h', 'v', 'c', '1'))
        copy->codecpar->codec_tag = 0;
    copy->time_base = stream.time_base;
    copy->avg_frame_rate = stream.avg_frame_rate;
    copy->sample_aspect_ratio = stream.sample_aspect_ratio;
    copy->disposition = stream.disposition & (type == AVMEDIA_TYPE_AUDIO ? ~AV_DISPOSITION_DEFAULT : ~0);
    av.av_dict_copy(&copy->metadata, stream.metadata, 0);
#if LIBAVFORMAT_VERSION_MAJOR < 61 // such as the rotation of a phone's video
    for (const AVPacketSideData& side : std::span(stream.side_data, stream.nb_side_data))
        if (std::uint8_t* bytes = av.av_stream_new_side_data(copy, side.type, side.size))
            std::copy_n(side.data, side.size, bytes);
#endif
    places_[stream.index] = copy->index;
}

/// The output frees them.
void VideoCopy::add_chapters(AVFormatContext& output) const {
    const LibavWriting& av = libav_writing();
    output.chapters = static_cast<AVChapter**>(av.av_mallocz((input_->nb_chapters + 1) * sizeof(void*)));
    for (const AVChapter* chapter : std::span(input_->chapters, input_->nb_chapters)) {
        auto* copy = static_cast<AVChapter*>(av.av_memdup(chapter, sizeof *chapter));
        if (copy == nullptr || output.chapters == nullptr)
            throw std::bad_alloc();
        copy->start = std::max<std::int64_t>(chapter->start - origin_in(chapter->time_base), 0);
        copy->end = std::max(chapter->end - origin_in(chapter->time_base), copy->start);
        copy->metadata = nullptr;
        av.av_dict_copy(&copy->metadata, chapter->metadata, 0);
        output.chapters[output.nb_chapters++] = copy;
    }
}

int VideoCopy::copy_until(Seconds time, AVFormatContext& output) {
    int status = 0;
    while (status >= 0 && reached_ < time && libav().av_read_frame(input_.get(), packet_.get()) >= 0) {
        if (const auto place = places_.find(packet_->stream_index); place != places_.end()) {
            const AVRational time_base = streams_of(*input_)[place->first]->time_base;
            for (std::int64_t* stamp : {&packet_->pts, &packet_->dts})
                *stamp -= *stamp == AV_NOPTS_VALUE ? 0 : origin_in(time_base);
            reached_ = stamp_time(packet_->dts, time_base);
            libav_writing().av_packet_rescale_ts(packet_.get(), time_base,
                                                 streams_of(output)[place->second]->time_base);
            packet_->stream_index = place->second;
            packet_->pos = -1;
            status = libav_writing().av_interleaved_write_frame(&output, packet_.get());
        }
        libav().av_packet_unref(packet_.get());
    }
    return status;
}

} // namespace acousma
