#include "analysis/informed/informed_mix.hpp"

#include "analysis/informed/carrier.hpp"
#include "analysis/informed/masking.hpp"
#include "analysis/informed/stem_coding.hpp"
#include "audio/core/error.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/spectrum/lapped.hpp"
#include "spatial/geometry/stereo.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// What a first pass over the stems finds.
struct MixSummary {
    PacketHeader header;
    Frames length = 0;
    float gain = 1;
    std::vector<double> levels;
};

std::string shortened(std::string name) {
    while (name.size() > longest_stem_name) { // by whole UTF-8 characters
        while ((name.back() & 0xC0) == 0x80 && name.size() > 1)
            name.pop_back();
        name.pop_back();
    }
    return name;
}

MixSummary summarise_stems(const std::vector<NamedStem>& stems, const Progress& progress) {
    constexpr Frames block = 1 << 16;
    MixSummary summary;
    summary.header.rate = stems[0].clip->rate();
    for (const NamedStem& stem : stems)
        summary.length = std::max(summary.length, stem.clip->frames());
    std::vector<std::array<double, 2>> energies(stems.size());
    float highest = 0;
    for (Frames start = 0; start < summary.length; start += block) {
        Buffer sum(2, block);
        for (std::size_t k = 0; k < stems.size(); ++k) {
            const Buffer sound = stems[k].clip->read(start, block);
            energies[k] = {energies[k][0] + energy(sound[0]), energies[k][1] + energy(sound[1])};
            add_scaled(sound.samples(), 1, sum.samples());
        }
        highest = std::max(highest, peak(sum.samples()));
        progress.report(static_cast<double>(start) / static_cast<double>(summary.length));
    }
    summary.gain = highest > 1 ? 0.99F / highest : 1;
    for (std::size_t k = 0; k < stems.size(); ++k) {
        const auto [left, right] = energies[k];
        summary.header.stems.push_back(
            {shortened(stems[k].name), pan_azimuth(std::sqrt(left + 1e-20), std::sqrt(right + 1e-20))});
        summary.levels.push_back(summary.gain *
                                 std::sqrt((left + right) / static_cast<double>(2 * summary.length)));
    }
    return summary;
}

struct MarkedPacket {
    Buffer samples;
    std::string packet;
    std::array<double, 2> energies{}; // of the mix and of the mark
    std::vector<double> noise_to_mask;
};

void measure_mark(const Buffer& clean, int rate, MarkedPacket& marked) {
    Masking masking(rate);
    Buffer mark = marked.samples;
    add_scaled(clean.samples(), -1, mark.samples());
    marked.energies = {energy(clean.samples()), energy(mark.samples())};
    for (std::size_t c = 0; c < 2; ++c)
        for (Frames start = 0; start + masking.window() <= clean.frames();
             start += static_cast<Frames>(masking.window() / 2))
            std::ranges::transform(masking.powers(mark[c], start),
                                   masking.threshold(masking.powers(clean[c], start)),
                                   std::back_inserter(marked.noise_to_mask), std::divides());
}

MarkedPacket marked_packet(const std::vector<NamedStem>& stems, const MixSummary& summary,
                           const PacketHeader& header, double most_kilobits) {
    const std::size_t frame = informed_frame(header.rate);
    const auto first = static_cast<Frames>(header.index * packet_frames * frame);
    Buffer mix(2, (header.frames() + 2) * frame); // a frame of context each side
    Stems spectra;
    for (const NamedStem& stem : stems) {
        Buffer sound = stem.clip->read(first - static_cast<Frames>(frame), mix.frames());
        apply_ramp(summary.gain, summary.gain, sound.samples());
        add_scaled(sound.samples(), 1, mix.samples());
        spectra.push_back(
            lapped_spectra(sound, frame, {frame, header.frames(), header.index > 0, !header.last}));
    }
    Buffer clean(2, header.length);
    copy_frames(mix, frame, clean, 0, header.length);
    MarkedPacket marked{clean, {}, {}, {}};
    if (peak(clean.samples()) < 0x1p-16F) {
        marked.samples.silence();
        return marked;
    }
    const double bits_a_sample = 1000 * most_kilobits / (2 * header.rate);
    const auto embeddings = embedding_parameters(
        mix, frame, frame, header.rate,
        static_cast<int>(std::min<double>(std::ceil(bits_a_sample), EmbeddingParameters::deepest)));
    const auto allowed = static_cast<std::size_t>(std::min(bits_a_sample, 8.0) * header.length / 4);
    const auto packet = coded_stems(header, spectra, summary.levels,
                                    std::min(allowed, carrier_capacity(header.length, frame, embeddings)));
    if (!packet)
        throw Error(
            "the mix is too short, or the rate too low, to hide the names and the models of its stems");
    embed(marked.samples, frame, embeddings, marked.packet = *packet);
    measure_mark(clean, header.rate, marked);
    return marked;
}

} // namespace

MixReport make_informed_mix(const std::vector<NamedStem>& stems, double most_kilobits, const MixSink& sink,
                            const Progress& progress) {
    if (stems.empty() || stems.size() > most_informed_stems)
        throw Error(
            fmt::format("an informed mix has 1 to {} stems, not {}", most_informed_stems, stems.size()));
    const MixSummary summary = summarise_stems(stems, progress.part(0, 0.1));
    const std::size_t usual = packet_frames * informed_frame(summary.header.rate);
    const std::size_t packets = std::max<std::size_t>(summary.length / usual, 1);

    double bytes = 0;
    std::array<double, 2> energies{};
    double ratios = 0;
    double unmasked = 0;
    double bands = 1e-9;
    for (std::size_t first = 0; first < packets; first += 8) {
        std::vector<MarkedPacket> batch(std::min<std::size_t>(8, packets - first));
        parallel_for(batch.size(), [&](std::size_t i) {
            PacketHeader header = summary.header;
            header.index = first + i;
            header.last = first + i + 1 == packets;
            header.length = header.last ? summary.length - header.index * usual : usual;
            batch[i] = marked_packet(stems, summary, header, most_kilobits);
        });
        for (const MarkedPacket& marked : batch) {
            sink(marked.samples, marked.packet);
            bytes += static_cast<double>(marked.packet.size());
            energies = {energies[0] + marked.energies[0], energies[1] + marked.energies[1]};
            for (const double ratio : marked.noise_to_mask) {
                ratios += ratio;
                unmasked += ratio > 1 ? 1 : 0;
                ++bands;
            }
        }
        progress.report(0.1 + 0.9 * static_cast<double>(first + batch.size()) / static_cast<double>(packets));
    }
    const Decibels below = decibels(std::sqrt(energies[0] / (energies[1] + 1e-20)));
    if (below < Decibels{45})
        throw Error("the mix is too quiet to hide anything 45 dB below it in 16 bits; raise the stems");
    return {decibels(summary.gain), bytes / 125 / duration_of(summary.length, summary.header.rate).value,
            below, decibels(std::sqrt(ratios / bands)), unmasked / bands};
}

} // namespace acousma
