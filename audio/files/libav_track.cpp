#include "audio/files/libav_track.hpp"

#include "audio/core/error.hpp"
#include "audio/files/libav_container.hpp"

#include <algorithm>
#include <utility>

namespace acousma {
namespace {

bool is_one_of(const AVFormatContext& container, std::initializer_list<std::string_view> kinds) {
    const std::string_view names = container.iformat->name;
    return std::ranges::count(kinds, names.substr(0, names.find(','))) > 0;
}

} // namespace

std::unique_ptr<LibavTrack> LibavTrack::open(const std::filesystem::path& file,
                                             std::optional<ByteRange> range, int wanted) {

    auto track = std::make_unique<LibavTrack>();
    track->container_ = open_container(file, range);
    AVFormatContext* container = track->container_.get();
    if (container == nullptr)
        return nullptr;
    const AVCodec* kind = nullptr;
    const int index = libav().av_find_best_stream(container, AVMEDIA_TYPE_AUDIO, wanted, -1, &kind, 0);
    if (index == AVERROR_STREAM_NOT_FOUND && wanted < 0 && container->nb_streams > 0 &&
        is_one_of(*container, {"mov", "matroska", "avi", "mpegts", "flv"}))
        throw Error(file, "this video has no sound track");
    if (index < 0)
        return nullptr;
    const AVStream* stream = track->stream_ = container->streams[index];
    track->codec_.reset(libav().avcodec_alloc_context3(kind));
    AVCodecContext* codec = track->codec_.get();
    if (libav().avcodec_parameters_to_context(codec, stream->codecpar) < 0)
        return nullptr;
    codec->pkt_timebase = stream->time_base; // lets it trim the encoder's padding
    track->untimed_ = is_one_of(*container, {"mp3", "aac", "ac3", "eac3"});
    track->padded_ = codec->codec_id == AV_CODEC_ID_AAC && is_one_of(*container, {"mov"});
    return libav().avcodec_open2(codec, kind, nullptr) < 0 ? nullptr : std::move(track);
}

AVFrame* LibavTrack::next() {
    for (int status = 0; (status = libav().avcodec_receive_frame(codec_.get(), frame_.get())) != 0;)
        if (status == AVERROR_EOF || (drained_ && status != AVERROR(EAGAIN)) || !send_packet())
            return nullptr;
    if (frame_->sample_rate <= 0 || frame_->ch_layout.nb_channels <= 0)
        return nullptr;
    place_frame();
    return frame_.get();
}

Seconds LibavTrack::duration() const {
    return {static_cast<double>(std::max<std::int64_t>(stream_->duration, 0)) * av_q2d(stream_->time_base)};
}

Seconds LibavTrack::lead_in() const {
    constexpr Seconds longest{3600}; // past this, the two have different clocks
    const AVStream* picture = picture_stream(*container_);
    if (picture == nullptr || picture->start_time == AV_NOPTS_VALUE || !first_stamp_)
        return {};
    const Seconds late =
        *first_stamp_ - Seconds{static_cast<double>(picture->start_time) * av_q2d(picture->time_base)};
    return late > Seconds{0} && late < longest ? late : Seconds{};
}

std::string LibavTrack::tag(const char* key) const {
    for (const AVDictionary* tags : {container_->metadata, stream_->metadata})
        if (const AVDictionaryEntry* entry = libav().av_dict_get(tags, key, nullptr, 0))
            return entry->value;
    return "";
}

/// A packet that does not decode is passed over, as players do: tags often sit among MP3 frames.
bool LibavTrack::send_packet() {
    if (drained_)
        return false;
    drained_ = libav().av_read_frame(container_.get(), packet_.get()) < 0;
    if (!drained_ && packet_->stream_index == stream_->index && untimed_)
        note_junk();
    if (drained_ || packet_->stream_index == stream_->index)
        libav().avcodec_send_packet(codec_.get(), drained_ ? nullptr : packet_.get());
    libav().av_packet_unref(packet_.get());
    return true;
}

void LibavTrack::note_junk() {
    constexpr std::size_t longest_frame = 4096;
    const std::string_view bytes(reinterpret_cast<const char*>(packet_->data), packet_->size);
    const bool tagged = bytes.substr(0, longest_frame).find("ID3") != std::string_view::npos ||
                        bytes.find("APETAGEX") != std::string_view::npos;
    if (bytes.size() <= longest_frame)
        good_bytes_ += packet_->size;
    else if (!tagged)
        junk_bytes_ += packet_->size;
    if (next_byte_ >= 0 && packet_->pos > next_byte_)
        junk_bytes_ += packet_->pos - next_byte_;
    next_byte_ = packet_->pos < 0 ? -1 : packet_->pos + packet_->size;
}

void LibavTrack::place_frame() {
    constexpr Seconds jitter{0.06};   // Vorbis's stamps are off by up to a long frame
    constexpr Seconds new_clock{900}; // a broadcast's stamps may start anew
    hole_ = {};
    if (untimed_) {
        hole_ = played_ *
                (static_cast<double>(std::exchange(junk_bytes_, 0)) / static_cast<double>(good_bytes_ + 1));
    } else if (frame_->pts != AV_NOPTS_VALUE) {
        const Seconds stamp{static_cast<double>(frame_->pts) * av_q2d(stream_->time_base)};
        hole_ = stamp - played_ - first_stamp_.value_or(stamp - played_);
        if (!first_stamp_ || hole_ < -jitter || hole_ > new_clock)
            first_stamp_ = stamp - played_;
    }
    if (hole_ < jitter || hole_ > new_clock)
        hole_ = {};
    played_ = played_ + hole_;
    const Frames left = frames_in(duration() - played_, frame_->sample_rate);
    played_ = played_ + duration_of(frame_->nb_samples, frame_->sample_rate);
    if (padded_ && duration() > Seconds{0} && left > -2 * static_cast<Frames>(frame_->nb_samples))
        frame_->nb_samples = static_cast<int>(std::clamp<Frames>(left, 0, frame_->nb_samples));
}

} // namespace acousma
