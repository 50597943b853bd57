#include "audio/files/decoder.hpp"
#include "audio/files/libav.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// Owns a libav object, whose release functions all take the address of the pointer.
template <class T, auto release>
struct Release {
    void operator()(T* object) const { (libav().*release)(&object); }
};
template <class T, auto release>
using Owned = std::unique_ptr<T, Release<T, release>>;

using Container = Owned<AVFormatContext, &Libav::avformat_close_input>;
using Codec = Owned<AVCodecContext, &Libav::avcodec_free_context>;

class LibavDecoder : public Decoder {
public:
    LibavDecoder(Container container, Codec codec, int stream)
        : container_(std::move(container)), codec_(std::move(codec)), stream_(stream) {
        const AVChannelLayout& layout = codec_->ch_layout;
        format_.rate = codec_->sample_rate;
        format_.channels = layout.nb_channels;
        if (layout.order == AV_CHANNEL_ORDER_NATIVE) // libav's low bits are WAVE's
            format_.speaker_mask = static_cast<std::uint32_t>(layout.u.mask);
        const AVStream& audio = *container_->streams[stream_];
        if (audio.duration > 0)
            format_.expected_frames =
                libav().av_rescale_q(audio.duration, audio.time_base, {1, format_.rate});
        for (const AVDictionary* tags : {container_->metadata, audio.metadata})
            for (const auto& [key, text] :
                 {std::pair{"comment", &format_.comment}, std::pair{"title", &format_.title},
                  std::pair{"artist", &format_.artist}})
                if (const AVDictionaryEntry* entry = libav().av_dict_get(tags, key, nullptr, 0))
                    *text = entry->value;
        // A stated duration may count the encoder's padding, which is not decoded.
        if (container_->duration_estimation_method != AVFMT_DURATION_FROM_BITRATE)
            format_.promised_frames = format_.expected_frames - format_.rate / 2;
    }

    std::size_t read(std::span<float> interleaved) override {
        while (unread_.empty())
            if (!decode_frame())
                return 0;
        const std::size_t frames = std::min(unread_.size(), interleaved.size()) / format_.channels;
        std::copy_n(unread_.begin(), frames * format_.channels, interleaved.begin());
        unread_ = unread_.subspan(frames * format_.channels);
        return frames;
    }

private:
    bool decode_frame() {
        for (int status = 0; (status = libav().avcodec_receive_frame(codec_.get(), frame_.get())) != 0;) {
            if (status == AVERROR_EOF || (drained_ && status != AVERROR(EAGAIN)) || !send_packet())
                return false;
        }
        convert_frame();
        return true;
    }

    /// A packet that does not decode is passed over, as players do: tags often sit among MP3 frames.
    bool send_packet() {
        if (drained_)
            return false;
        drained_ = libav().av_read_frame(container_.get(), packet_.get()) < 0;
        if (drained_ || packet_->stream_index == stream_)
            libav().avcodec_send_packet(codec_.get(), drained_ ? nullptr : packet_.get());
        libav().av_packet_unref(packet_.get());
        return true;
    }

    /// To interleaved float, in the format the stream began with even if it changes on the way.
    void convert_frame() {
        if (layout_.nb_channels == 0)
            libav().av_channel_layout_copy(&layout_, &frame_->ch_layout);
        for (int attempt = 0; attempt < 2; ++attempt) {
            libav().av_frame_unref(converted_.get());
            converted_->format = AV_SAMPLE_FMT_FLT;
            converted_->sample_rate = format_.rate;
            libav().av_channel_layout_copy(&converted_->ch_layout, &layout_);
            if (libav().swr_convert_frame(converter_.get(), converted_.get(), frame_.get()) == 0) {
                unread_ = {reinterpret_cast<const float*>(converted_->data[0]),
                           static_cast<std::size_t>(converted_->nb_samples) * layout_.nb_channels};
                return;
            }
            libav().swr_close(converter_.get());
        }
    }

    Container container_;
    Codec codec_;
    int stream_;
    Owned<AVPacket, &Libav::av_packet_free> packet_{libav().av_packet_alloc()};
    Owned<AVFrame, &Libav::av_frame_free> frame_{libav().av_frame_alloc()};
    Owned<AVFrame, &Libav::av_frame_free> converted_{libav().av_frame_alloc()};
    Owned<SwrContext, &Libav::swr_free> converter_{libav().swr_alloc()};
    AVChannelLayout layout_{};
    std::span<const float> unread_; // in `converted_`
    bool drained_ = false;
};

Container open_container(const std::filesystem::path& file) {
    // A playlist posing as a sound file must not make us open a network address.
    AVDictionary* options = nullptr;
    libav().av_dict_set(&options, "protocol_whitelist", "file", 0);
    AVFormatContext* opened = nullptr;
    libav().avformat_open_input(&opened, ("file:" + file.string()).c_str(), nullptr, &options);
    libav().av_dict_free(&options);
    return Container(opened);
}

} // namespace

std::unique_ptr<Decoder> open_with_libav(const std::filesystem::path& file) {
    libav().av_log_set_level(AV_LOG_QUIET);
    Container container = open_container(file);
    if (!container || libav().avformat_find_stream_info(container.get(), nullptr) < 0)
        return nullptr;
    const AVCodec* kind = nullptr;
    const int stream = libav().av_find_best_stream(container.get(), AVMEDIA_TYPE_AUDIO, -1, -1, &kind, 0);
    if (stream < 0)
        return nullptr;
    Codec codec(libav().avcodec_alloc_context3(kind));
    if (libav().avcodec_parameters_to_context(codec.get(), container->streams[stream]->codecpar) < 0)
        return nullptr;
    codec->pkt_timebase = container->streams[stream]->time_base; // lets it trim the encoder's padding
    if (libav().avcodec_open2(codec.get(), kind, nullptr) < 0 || codec->sample_rate <= 0 ||
        codec->ch_layout.nb_channels <= 0)
        return nullptr;
    return std::make_unique<LibavDecoder>(std::move(container), std::move(codec), stream);
}

} // namespace acousma
