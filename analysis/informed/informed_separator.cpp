#include "analysis/informed/informed_separator.hpp"

#include "analysis/informed/stem_coding.hpp"
#include "audio/core/samples.hpp"
#include "audio/spectrum/lapped.hpp"

namespace acousma {
namespace {

Directions directions_of(const PacketHeader& piece) {
    Directions directions{.azimuths = {}, .scatter = 0.05};
    for (const StemLabel& stem : piece.stems)
        directions.azimuths.push_back(std::clamp(stem.azimuth, Degrees{-30}, Degrees{30}));
    return directions;
}

bool same_piece(const PacketHeader& a, const PacketHeader& b) {
    return a.rate == b.rate && a.stems == b.stems;
}

/// A quick test: a watermark needs samples that are exact 16-bit values, and a decoded lossy file has few.
bool may_be_marked(const Buffer& sound) {
    return std::ranges::count_if(sound[0], [](float sample) {
               return std::abs(sample * 32768 - std::rint(sample * 32768)) > 0.01F;
           }) < std::ssize(sound[0]) * 3 / 4;
}

std::optional<PacketHeader> first_header(const Clip& recording, Watermark& mark) {
    constexpr Frames most_places = 12;
    const auto span = static_cast<Frames>(3 * packet_frames * informed_frame(recording.rate()));
    const Frames stride = std::max(span / 3, recording.frames() / most_places);
    for (Frames start = 0; start < recording.frames(); start += stride) {
        if (!may_be_marked(recording.read(start + std::min(span, recording.frames() - start) / 2, 256)))
            continue;
        for (const EmbeddedPacket& embedded : find_packets(recording.read(start, span), recording.rate())) {
            mark.newer_version = embedded.version > informed_version ? embedded.version : 0;
            if (auto header = parse_packet_header(embedded.payload);
                header && header->rate == recording.rate())
                return header;
        }
    }
    return std::nullopt;
}

} // namespace

InformedSeparator::InformedSeparator(PacketHeader piece, PacketSource packets, float gain)
    : piece_(std::move(piece)), packets_(std::move(packets)), gain_(gain),
      blind_(directions_of(piece_), piece_.rate) {}

Separator::Blocking InformedSeparator::blocking(Frames /*recording_length*/) const {
    const std::size_t frame = informed_frame(piece_.rate);
    const std::size_t longest = (2 * packet_frames + 3) * frame; // a last packet, and its fades
    return {.length = 6 * packet_frames * frame, .fade = 64, .before = longest, .after = longest};
}

Stems InformedSeparator::split(const Excerpt& excerpt, const Progress& progress) const {
    const std::size_t frame = informed_frame(piece_.rate);
    const std::size_t length = excerpt.sound.frames();
    Buffer mix(2, length + 3 * frame); // with room at both ends for the frames that reach over them
    for (std::size_t c = 0; c < 2; ++c)
        add_scaled(excerpt.sound[c], 1 / gain_, mix[c].subspan(frame));

    Stems known = silent_stems(entities(), mix.frames());
    std::vector<float> trust(mix.frames()); // 1 where `known` is whole
    std::optional<std::pair<Frames, std::uint32_t>>
        expected; // the start and index of a packet that follows on
    for (const EmbeddedPacket& embedded : packets_(excerpt.start, excerpt.sound)) {
        const std::optional<Packet> packet = parse_packet(embedded.payload);
        if (!packet || !same_piece(packet->header, piece_) ||
            embedded.start < -static_cast<Frames>(frame / 2) ||
            embedded.start + packet->header.length > static_cast<Frames>(length + frame / 2))
            continue;
        const PacketHeader& header = packet->header;
        const LappedRun run{frame + embedded.start, header.frames(), header.index > 0, !header.last};
        const Stems spectra = decoded_stems(*packet, lapped_spectra(mix, frame, run));
        for (std::size_t k = 0; k < known.size(); ++k)
            add_lapped(spectra[k], frame, run, known[k]);
        // Half a frame at each end is complete only with the neighbouring packet. Where that is missing,
        // `trust` fades out over one more frame.
        const auto span = std::span(trust).subspan(run.first, header.length);
        std::ranges::fill(span, 1.0F);
        if (expected == std::pair(embedded.start, header.index))
            std::fill_n(span.data() - 2 * frame, 2 * frame, 1.0F);
        else if (run.joined_before)
            for (std::size_t i = 0; i < std::min(2 * frame, span.size()); ++i)
                span[i] = static_cast<float>(
                    smooth_step(static_cast<double>(i) / static_cast<double>(frame) - 0.5));
        for (std::size_t i = 0; i < 2 * frame && run.joined_after; ++i)
            span[span.size() - 1 - i] =
                static_cast<float>(smooth_step(static_cast<double>(i) / static_cast<double>(frame) - 0.5));
        expected = {embedded.start + header.length, header.index + 1};
    }

    const auto kept = std::span(trust).subspan(frame + excerpt.first_kept, excerpt.kept);
    Stems stems = std::ranges::min(kept) < 1 && entities() > 1 ? blind_.split(excerpt, progress)
                                                               : silent_stems(entities(), length);
    for (std::size_t k = 0; k < stems.size(); ++k)
        for (std::size_t c = 0; c < 2; ++c)
            for (std::size_t i = 0; i < length; ++i)
                stems[k][c][i] += trust[frame + i] * (gain_ * known[k][c][frame + i] - stems[k][c][i]);
    return stems;
}

Watermark read_watermark(const Clip& recording, const Progress& progress) {
    Watermark mark;
    const std::optional<PacketHeader> piece =
        recording.channels() == 2 ? first_header(recording, mark) : std::nullopt;
    if (!piece)
        return mark;
    mark.newer_version = 0;
    mark.separator = std::make_shared<InformedSeparator>(
        *piece, [rate = piece->rate](Frames, const Buffer& excerpt) { return find_packets(excerpt, rate); });

    const auto longest = static_cast<Frames>(2 * packet_frames * informed_frame(piece->rate));
    Frames covered = 0;
    Frames lost = 0;
    for (Frames start = 0; start < recording.frames(); start += 8 * longest) {
        const Buffer sound = recording.read(start, 9 * longest);
        const auto lose_until = [&](Frames end) { // silence never had a mark
            for (; covered < end; ++covered)
                lost += sound[0][covered - start] != 0 || sound[1][covered - start] != 0 ? 1 : 0;
        };
        for (const EmbeddedPacket& embedded : find_packets(sound, piece->rate))
            if (const auto header = parse_packet_header(embedded.payload);
                header && same_piece(*header, *piece)) {
                lose_until(start + embedded.start);
                covered = std::max(covered, start + embedded.start + header->length);
            }
        lose_until(start + 8 * longest);
        progress.report(static_cast<double>(start) / static_cast<double>(recording.frames()));
    }
    mark.damaged = duration_of(lost, piece->rate);
    return mark;
}

} // namespace acousma
