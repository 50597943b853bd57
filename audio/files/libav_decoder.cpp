#include "audio/files/channel_layout.hpp"
#include "audio/files/decoder.hpp"
#include "audio/files/libav_track.hpp"

#include <algorithm>
#include <utility>

namespace acousma {
namespace {

/// Joins a file's links, fills its holes with silence, and converts all to one format.
class LibavDecoder : public Decoder {
public:
    LibavDecoder(std::filesystem::path file, const Format& least, int stream)
        : file_(std::move(file)), chain_(ogg_chain_of(file_)), stream_(stream) {
        if (chain_.links.empty())
            track_ = LibavTrack::open(file_, std::nullopt, stream);
        AVFrame* first = next_frame();
        if (first == nullptr)
            return;
        format_.rate = std::max(first->sample_rate, least.rate);
        format_.channels = std::max<std::size_t>(first->ch_layout.nb_channels, least.channels);
        if (first->ch_layout.order == AV_CHANNEL_ORDER_NATIVE &&
            std::cmp_equal(format_.channels, first->ch_layout.nb_channels))
            format_.speaker_mask =
                static_cast<std::uint32_t>(first->ch_layout.u.mask); // libav's low bits are WAVE's
        ambisonic_ = first->ch_layout.order == AV_CHANNEL_ORDER_AMBISONIC;
        format_.expected_frames = frames_in(track_->duration(), format_.rate);
        if (!track_->duration_is_guessed() && chain_.links.empty())
            format_.promised_frames = format_.expected_frames - format_.rate / 4;
        format_.comment = track_->tag("comment");
        format_.title = track_->tag("title");
        format_.artist = track_->tag("artist");
        widest_ = format_;
        if (format_.speaker_mask != 0)
            libav().av_channel_layout_copy(&layout_, &first->ch_layout);
        else
            libav().av_channel_layout_default(&layout_, static_cast<int>(format_.channels));
        convert(*first);
        silence_ += frames_in(track_->lead_in(), format_.rate);
    }

    ChannelLayout channel_layout() const override {
        return ambisonic_ ? ChannelLayout{ChannelLayout::Kind::ambix} : Decoder::channel_layout();
    }

    std::size_t read(std::span<float> interleaved) override {
        while (unread_.empty() && silence_ == 0) {
            AVFrame* frame = next_frame();
            if (frame == nullptr)
                return finish();
            convert(*frame);
        }
        const std::size_t room = interleaved.size() / format_.channels;
        const std::size_t frames =
            std::min(silence_ > 0 ? silence_ : unread_.size() / format_.channels, room);
        if (silence_ > 0) {
            std::fill_n(interleaved.begin(), frames * format_.channels, 0.0F);
            silence_ -= frames;
        } else {
            std::copy_n(unread_.begin(), frames * format_.channels, interleaved.begin());
            unread_ = unread_.subspan(frames * format_.channels);
        }
        position_ += static_cast<Frames>(frames);
        return frames;
    }

private:
    AVFrame* next_frame() {
        for (;; track_ = LibavTrack::open(file_, chain_.links[next_link_++], stream_))
            if (AVFrame* frame = track_ ? track_->next() : nullptr;
                frame != nullptr || next_link_ == chain_.links.size())
                return frame;
    }

    std::size_t finish() {
        if (position_ < std::exchange(format_.promised_frames, 0))
            losses_.push_back({position_, format_.expected_frames - position_});
        if (std::exchange(chain_.cut_short, false))
            losses_.push_back({position_, 0});
        return 0;
    }

    void convert(AVFrame& frame) {
        silence_ = frames_in(track_->hole(), format_.rate);
        if (silence_ > 0)
            losses_.push_back({position_, static_cast<Frames>(silence_)});
        widest_.rate = std::max(widest_.rate, frame.sample_rate);
        widest_.channels = std::max<std::size_t>(widest_.channels, std::min(frame.ch_layout.nb_channels, 2));
        if (frame.ch_layout.order != AV_CHANNEL_ORDER_NATIVE) { // the converter takes no other kind
            AVChannelLayout plain{};
            libav().av_channel_layout_default(&plain, frame.ch_layout.nb_channels);
            libav().av_channel_layout_copy(&frame.ch_layout, &plain);
        }
        for (int attempt = 0; attempt < 2 && frame.nb_samples > 0; ++attempt) {
            libav().av_frame_unref(converted_.get());
            converted_->format = AV_SAMPLE_FMT_FLT;
            converted_->sample_rate = format_.rate;
            libav().av_channel_layout_copy(&converted_->ch_layout, &layout_);
            if (libav().swr_convert_frame(converter_.get(), converted_.get(), &frame) == 0) {
                unread_ = {reinterpret_cast<const float*>(converted_->data[0]),
                           static_cast<std::size_t>(converted_->nb_samples) * layout_.nb_channels};
                return;
            }
            libav().swr_close(converter_.get());
        }
    }

    std::filesystem::path file_;
    OggChain chain_;
    int stream_;
    bool ambisonic_ = false;
    std::size_t next_link_ = 0;
    std::unique_ptr<LibavTrack> track_;
    LibavOwned<AVFrame, &Libav::av_frame_free> converted_{libav().av_frame_alloc()};
    LibavOwned<SwrContext, &Libav::swr_free> converter_{libav().swr_alloc()};
    AVChannelLayout layout_{};
    std::size_t silence_ = 0;       // frames that come before the next
    std::span<const float> unread_; // in `converted_`
    Frames position_ = 0;
};

} // namespace

std::unique_ptr<Decoder> open_with_libav(const std::filesystem::path& file, const Decoder::Format& least,
                                         int stream) {
    auto decoder = std::make_unique<LibavDecoder>(file, least, stream);
    return decoder->format().channels > 0 ? std::move(decoder) : nullptr;
}

} // namespace acousma
