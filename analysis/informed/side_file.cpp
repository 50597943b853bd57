#include "analysis/informed/side_file.hpp"

#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"

#include <map>
#include <numeric>

namespace acousma {
namespace {

constexpr std::string_view side_magic = "ACOUSMA-SIDE";
constexpr std::size_t landmark_length = 8192;

/// The next record, or nothing at the end or where one is damaged.
std::optional<std::string> read_record(std::istream& stream) {
    std::string head(8, 0);
    if (!stream.read(head.data(), 8) || number_at(head, 0, 4) > 1 << 21)
        return std::nullopt;
    std::string content(number_at(head, 0, 4), 0);
    stream.read(content.data(), std::ssize(content));
    return stream && crc32(content) == number_at(head, 4, 4) ? std::optional(content) : std::nullopt;
}

struct Alignment {
    Frames delay = 0;
    float gain = 1;
    double correlation = 0;
};

Alignment aligned(std::string_view landmark, const Clip& recording) {
    std::vector<float> known;
    for (std::size_t at = 8; at + 2 <= landmark.size(); at += 2)
        known.push_back(static_cast<float>(static_cast<std::int16_t>(number_at(landmark, at, 2))) / 32768);
    const Frames reach = recording.rate();
    const auto place = static_cast<Frames>(number_at(landmark, 0, 6));
    const Buffer around = recording.read(place - reach, 2 * reach + known.size());
    const auto heard = around[number_at(landmark, 6, 2) % around.channels()];
    const double known_energy = energy(known) + 1e-20;
    double heard_energy = energy(heard.first(known.size()));
    Alignment best;
    for (Frames i = 0; i < 2 * reach; ++i) {
        const double product = std::transform_reduce(known.begin(), known.end(), &heard[i], 0.0F);
        if (const double correlation =
                product / std::sqrt(known_energy * std::max(heard_energy, 1e-6 * known_energy));
            correlation > best.correlation)
            best = {i - reach, static_cast<float>(product / known_energy), correlation};
        heard_energy += square(heard[i + known.size()]) - square(heard[i]);
    }
    return best;
}

} // namespace

SideFileWriter::SideFileWriter(const std::filesystem::path& file)
    : pending_(file), stream_(pending_.scratch(), std::ios::binary) {
    stream_ << side_magic << static_cast<char>(informed_version);
}

void SideFileWriter::add(const Buffer& samples, std::string_view packet) {
    if (!packet.empty())
        write_record("P" + std::string(packet));
    for (std::size_t c = 0; c < 2; ++c)
        if (const auto stretch = samples[c].first(std::min(landmark_length, samples.frames()));
            energy(stretch) > landmark_energy_) {
            landmark_energy_ = energy(stretch);
            landmark_ = "L" + bytes_of_number(position_, 6) + bytes_of_number(c, 2);
            for (const float sample : stretch)
                landmark_ += bytes_of_number(std::lround(sample * 32768), 2);
        }
    position_ += static_cast<Frames>(samples.frames());
}

void SideFileWriter::commit() {
    write_record(landmark_);
    stream_.close();
    if (!stream_)
        throw Error(pending_.target(), "cannot be written: " + system_error_text());
    pending_.commit();
}

void SideFileWriter::write_record(std::string_view content) {
    stream_ << bytes_of_number(content.size(), 4) << bytes_of_number(crc32(content), 4) << content;
}

std::shared_ptr<const InformedSeparator> read_side_file(const std::filesystem::path& file,
                                                        const Clip& recording) {
    require_readable(file);
    std::ifstream stream(file, std::ios::binary);
    std::string magic(side_magic.size(), 0);
    if (!stream.read(magic.data(), std::ssize(magic)) || magic != side_magic)
        throw Error(file, "not the side file of an informed mix");
    if (const int version = stream.get(); version != informed_version)
        throw Error(file, "its version, " + std::to_string(version) + ", needs a newer Acousma");

    std::optional<PacketHeader> piece;
    std::map<Frames, std::streamoff> places; // of each packet: in the mix, and in this file
    std::optional<std::string> record;
    for (std::streamoff at = stream.tellg(); (record = read_record(stream)) && record->starts_with('P');
         at = stream.tellg())
        if ((piece = parse_packet_header(record->substr(1))))
            places[static_cast<Frames>(piece->index * packet_frames * informed_frame(piece->rate))] = at;
    if (!piece || !record || record->size() < 11 || record->size() > 9 + 2 * landmark_length)
        throw Error(file, "the file is truncated or damaged");
    const Alignment alignment = aligned(record->substr(1), recording);
    if (piece->rate != recording.rate() || alignment.correlation < 0.9)
        throw Error(file, "it belongs to another recording, or to one at another sample rate");

    const auto packets = [file, places, delay = alignment.delay](Frames start, const Buffer& excerpt) {
        std::ifstream again(file, std::ios::binary);
        std::vector<EmbeddedPacket> found;
        for (auto place = places.lower_bound(start - delay);
             place != places.end() && place->first + delay < start + static_cast<Frames>(excerpt.frames());
             ++place)
            if (const auto packet = read_record(again.seekg(place->second)); packet && !packet->empty())
                found.push_back({place->first + delay - start, informed_version, packet->substr(1)});
        return found;
    };
    return std::make_shared<InformedSeparator>(*piece, packets, alignment.gain);
}

} // namespace acousma
