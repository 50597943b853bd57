#include "audio/files/encoder.hpp"

#include "audio/core/error.hpp"
#include "audio/files/channel_layout.hpp"
#include "audio/files/libav_writing.hpp"
#include "audio/files/video_copy.hpp"

#include <fmt/format.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

const char* muxer_for(const fs::path& file, Codec codec) {
    const std::string ending = extension_of(file);
    if (is_video_name(file))
        return ending == ".mkv" ? "matroska" : "mp4";
    return codec == Codec::aac ? "ipod" : codec == Codec::ac3 ? "ac3" : "eac3";
}

/// The channel mask to encode with. Throws `Error` if the codec has no such layout.
std::uint64_t mask_to_encode(const fs::path& file, const SoundFormat& format, Codec codec) {
    std::uint64_t mask = format.channels <= 2 ? usual_mask(format.channels) : mask_of(format.roles);
    if (codec == Codec::aac && mask == AV_CH_LAYOUT_5POINT1) // its own 5.1 calls the surrounds "back"
        mask = AV_CH_LAYOUT_5POINT1_BACK;
    constexpr std::array<std::uint64_t, 7> of_all{
        AV_CH_LAYOUT_MONO,         AV_CH_LAYOUT_STEREO,  AV_CH_LAYOUT_QUAD,        AV_CH_LAYOUT_5POINT0,
        AV_CH_LAYOUT_5POINT0_BACK, AV_CH_LAYOUT_5POINT1, AV_CH_LAYOUT_5POINT1_BACK};
    const bool holds_eight = codec == Codec::aac || codec == Codec::flac;
    if (std::ranges::count(of_all, mask) > 0 || (holds_eight && mask == AV_CH_LAYOUT_7POINT1))
        return mask;
    const char* other = mask != AV_CH_LAYOUT_7POINT1 ? ".wav" : is_video_name(file) ? "AAC" : ".m4a or .flac";
    throw Error(
        file,
        fmt::format("cannot be written: {} holds stereo, quad{} here, and not these {} channels; use {}",
                    name_of(codec), holds_eight ? ", 5.1 or 7.1" : " or 5.1", format.channels, other));
}

/// As on discs for AC-3. FFmpeg's AAC needs about this much to keep the top octave.
std::int64_t bits_per_second(Codec codec, const SoundFormat& format) {
    const auto channels = static_cast<std::int64_t>(format.channels);
    if (codec == Codec::aac)
        return channels * std::min(channels > 2 ? 96'000 : 128'000, 4 * format.rate);
    return codec == Codec::flac ? 0 : channels > 2 ? 640'000 : 384'000;
}

} // namespace

struct Encoder::Streams {
    struct FreeOutput {
        void operator()(AVFormatContext* output) const {
            libav_writing().avio_closep(&output->pb);
            libav_writing().avformat_free_context(output);
        }
    };

    std::unique_ptr<AVFormatContext, FreeOutput> output;
    std::optional<VideoCopy> video;
    AVStream* sound = nullptr;
    LibavOwned<AVCodecContext, &Libav::avcodec_free_context> codec;
    LibavOwned<AVPacket, &Libav::av_packet_free> packet{libav().av_packet_alloc()};
    LibavOwned<AVFrame, &Libav::av_frame_free> frame{libav().av_frame_alloc()};
};

Encoder::Encoder(const fs::path& file, const SoundFormat& format, Codec codec,
                 const std::optional<Picture>& picture)
    : pending_(file), streams_(std::make_unique<Streams>()) {
    const LibavWriting& av = libav_writing();
    libav().av_log_set_level(AV_LOG_QUIET);
    if (format.samples && (codec != Codec::flac || format.samples != SampleFormat::int24))
        throw Error(file, fmt::format("cannot be written: {} has no bits to choose here; use .wav or .flac",
                                      name_of(codec)));
    AVFormatContext* output = nullptr;
    check(av.avformat_alloc_output_context2(&output, nullptr, muxer_for(file, codec), nullptr));
    streams_->output.reset(output);
    output->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL; // for FLAC in MP4
    output->flags |= AVFMT_FLAG_BITEXACT;                       // no random ids, so exports are repeatable
    if (picture)
        streams_->video.emplace(picture->video, picture->track).add_picture(*output);
    open_codec(format, codec);
    if (streams_->video)
        streams_->video->add_the_rest(*output);
    check(av.avio_open(&output->pb, ("file:" + scratch().string()).c_str(), AVIO_FLAG_WRITE));
    check(av.avformat_write_header(output, nullptr));
}

Encoder::~Encoder() = default;

void Encoder::open_codec(const SoundFormat& format, Codec codec) {
    const LibavWriting& av = libav_writing();
    constexpr std::array names{"aac", "ac3", "eac3", "flac"};
    const std::uint64_t mask = mask_to_encode(pending_.target(), format, codec);
    const AVCodec* kind = av.avcodec_find_encoder_by_name(names.at(static_cast<std::size_t>(codec)));
    check(kind == nullptr ? AVERROR_ENCODER_NOT_FOUND : 0);
    streams_->codec.reset(libav().avcodec_alloc_context3(kind));
    AVCodecContext* context = streams_->codec.get();
    context->sample_rate = format.rate;
    context->time_base = {1, format.rate};
    context->sample_fmt = codec == Codec::flac ? AV_SAMPLE_FMT_S32 : AV_SAMPLE_FMT_FLTP;
    context->bits_per_raw_sample = codec == Codec::flac ? 24 : 0;
    context->bit_rate = bits_per_second(codec, format);
    if ((streams_->output->oformat->flags & AVFMT_GLOBALHEADER) != 0)
        context->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    check(av.av_channel_layout_from_mask(&context->ch_layout, mask));
    check(libav().avcodec_open2(context, kind, nullptr));
    waiting_ = Buffer(format.channels, context->frame_size);

    AVStream* sound = streams_->sound = av.avformat_new_stream(streams_->output.get(), nullptr);
    check(sound == nullptr ? AVERROR(ENOMEM) : av.avcodec_parameters_from_context(sound->codecpar, context));
    sound->time_base = context->time_base;
    sound->disposition = AV_DISPOSITION_DEFAULT;
    if (!format.title.empty()) // MP4 names a track by its handler
        for (const char* key : {"title", "handler_name"})
            libav().av_dict_set(&sound->metadata, key, format.title.c_str(), 0);
}

std::vector<std::string> Encoder::notices() const {
    return streams_->video ? streams_->video->notices() : std::vector<std::string>();
}

void Encoder::check(int status) const {
    if (status >= 0)
        return;
    std::array<char, AV_ERROR_MAX_STRING_SIZE> cause{};
    libav_writing().av_strerror(status, cause.data(), cause.size());
    throw Error(pending_.target(), fmt::format("cannot be written: {}", cause.data()));
}

void Encoder::write(const Buffer& block, std::size_t start, std::size_t count) {
    for (const std::size_t end = start + count; start < end;) {
        const std::size_t frames = std::min(end - start, waiting_.frames() - filled_);
        copy_frames(block, start, waiting_, filled_, frames);
        start += frames;
        filled_ += frames;
        if (filled_ == waiting_.frames())
            send_frame();
    }
}

void Encoder::send_frame() {
    AVCodecContext* codec = streams_->codec.get();
    AVFrame* frame = streams_->frame.get();
    libav().av_frame_unref(frame);
    frame->format = codec->sample_fmt;
    frame->nb_samples = static_cast<int>(filled_);
    frame->pts = sent_;
    check(libav().av_channel_layout_copy(&frame->ch_layout, &codec->ch_layout));
    check(libav_writing().av_frame_get_buffer(frame, 0));
    const std::size_t channels = waiting_.channels();
    for (std::size_t c = 0; c < channels; ++c)
        if (codec->sample_fmt == AV_SAMPLE_FMT_FLTP)
            std::copy_n(waiting_[c].begin(), filled_, reinterpret_cast<float*>(frame->extended_data[c]));
        else // interleaved, with 24 bits at the top of 32
            for (std::size_t i = 0; i < filled_; ++i)
                reinterpret_cast<std::int32_t*>(frame->data[0])[i * channels + c] =
                    256 * static_cast<std::int32_t>(
                              std::clamp(std::round(waiting_[c][i] * 0x1p23), -0x1p23, 0x1p23 - 1));
    sent_ += static_cast<Frames>(std::exchange(filled_, 0));
    check(libav_writing().avcodec_send_frame(codec, frame));
    write_packets();
    if (streams_->video)
        check(streams_->video->copy_until(duration_of(sent_, codec->sample_rate), *streams_->output));
}

void Encoder::write_packets() {
    const LibavWriting& av = libav_writing();
    AVPacket* packet = streams_->packet.get();
    int status = 0;
    while ((status = av.avcodec_receive_packet(streams_->codec.get(), packet)) == 0) {
        av.av_packet_rescale_ts(packet, streams_->codec->time_base, streams_->sound->time_base);
        packet->stream_index = streams_->sound->index;
        check(av.av_interleaved_write_frame(streams_->output.get(), packet));
    }
    check(status == AVERROR(EAGAIN) || status == AVERROR_EOF ? 0 : status);
}

void Encoder::close() {
    AVFormatContext* output = streams_->output.get();
    AVCodecContext* codec = streams_->codec.get();
    if (output->pb == nullptr)
        return;
    if ((codec->codec->capabilities & AV_CODEC_CAP_DELAY) == 0) // AC-3 would keep its last samples
        write(Buffer(waiting_.channels(), codec->initial_padding), 0, codec->initial_padding);
    if (filled_ > 0)
        send_frame();
    check(libav_writing().avcodec_send_frame(codec, nullptr));
    write_packets();
    if (streams_->video)
        check(streams_->video->copy_until({std::numeric_limits<double>::infinity()}, *output));
    check(libav_writing().av_write_trailer(output));
    check(libav_writing().avio_closep(&output->pb));
}

void Encoder::commit() {
    close();
    pending_.commit();
}

} // namespace acousma
