// The Sound Description Interchange Format: big-endian frames, each holding matrices.

#include "audio/core/error.hpp"
#include "audio/partials/cosine.hpp"
#include "audio/partials/partials_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cfloat>
#include <charconv>
#include <map>

namespace acousma {
namespace {

constexpr std::uint32_t sdif_text = 0x301;

std::uint32_t word_at(std::string_view bytes, std::size_t at) {
    const auto byte = [&](std::size_t i) { return std::uint32_t{static_cast<unsigned char>(bytes[at + i])}; };
    return byte(0) << 24 | byte(1) << 16 | byte(2) << 8 | byte(3);
}

class SdifReader {
public:
    explicit SdifReader(std::string_view bytes) : rest_(bytes), size_(bytes.size()) {}

    Partials read() {
        take(4);
        take(whole(4));
        while (!rest_.empty())
            read_frame();
        partials_.tracks = collector_.take();
        return std::move(partials_);
    }

private:
    /// Frames of partials are walked by their matrices, because Loris writes their sizes wrongly.
    void read_frame() {
        const std::string_view type = take(4);
        const std::uint64_t size = whole(4);
        if (type != "1TRC" && type != "1HRM" && type != "RBEP" && type != "1NVT") {
            take(size);
            return;
        }
        const auto time = std::bit_cast<double>(whole(8));
        const std::uint64_t stream = whole(4);
        const std::size_t frame =
            type == "RBEP" ? 0 : ++frames_[stream]; // RBEP lists a partial only now and then
        for (std::uint64_t matrices = whole(4); matrices > 0; --matrices)
            read_matrix(time, static_cast<double>(stream % 1024) * 1e9, frame);
    }

    void read_matrix(double time, double index_offset, std::size_t frame) {
        const std::string_view type = take(4);
        const std::uint64_t kind = whole(4);
        const std::uint64_t rows = whole(4);
        const std::uint64_t columns = whole(4);
        const std::uint64_t width =
            kind == 32 || kind == 1 ? 4 : kind & 0xFF; // early files say 32 or 1 for floats
        if (rows > 0 && columns * width > rest_.size() / rows)
            fail();
        SdifReader data(take(rows * columns * width));
        take(std::min<std::size_t>(rest_.size(), (8 - data.size_ % 8) % 8));
        if (type == "1NVT" && kind == sdif_text)
            read_names(data.rest_);
        if ((type != "1TRC" && type != "1HRM" && type != "RBEP") || rows == 0)
            return;
        if (columns < 3 || (width != 4 && kind != 8) || kind > 32)
            throw Error("it is damaged: a matrix of partials is not three or more columns of floats");
        partials_.has_phase = partials_.has_phase && columns >= 4;
        const bool has_offsets = type == "RBEP";
        for (std::uint64_t row = 0; row < rows; ++row) {
            const std::string_view bytes = data.take(columns * width);
            // Index, Hz, amplitude, phase; for RBEP also noisiness and a time offset.
            const auto cell = [&](std::size_t c) -> double {
                if (c >= columns)
                    return 0;
                return width == 4 ? std::bit_cast<float>(word_at(bytes, 4 * c))
                                  : std::bit_cast<double>(std::uint64_t{word_at(bytes, 8 * c)} << 32 |
                                                          word_at(bytes, 8 * c + 4));
            };
            collector_.add(index_offset + cell(0),
                           {time + (has_offsets ? cell(5) : 0), cell(1), cell(2), cell(3)}, frame);
        }
    }

    void read_names(std::string_view table) {
        const auto value_of = [&](std::string_view name, double lowest, double highest) {
            double value = 0;
            if (const std::size_t at = table.find(name); at != std::string_view::npos)
                std::from_chars(table.data() + at + name.size(), table.data() + table.size(), value);
            return value >= lowest && value <= highest ? value : 0;
        };
        partials_.rate = std::max(partials_.rate, static_cast<int>(value_of("SampleRate\t", 4000, 384000)));
        partials_.length = std::max(partials_.length, Seconds{value_of("SoundDuration\t", 0, 86400)});
    }

    std::string_view take(std::uint64_t count) {
        if (count > rest_.size())
            fail();
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }

    std::uint64_t whole(std::size_t bytes) {
        std::uint64_t value = 0;
        for (const unsigned char byte : take(bytes))
            value = value << 8 | byte;
        return value;
    }

    [[noreturn]] void fail() const {
        throw Error(fmt::format("it is truncated or damaged: at byte {} it claims more than it holds",
                                size_ - rest_.size()));
    }

    std::string_view rest_;
    std::size_t size_;
    std::map<std::uint64_t, std::size_t> frames_; // so far, in each stream
    PartialCollector collector_;
    Partials partials_;
};

std::array<char, 4> big_endian(float value) {
    const auto bits = std::bit_cast<std::uint32_t>(value);
    return {static_cast<char>(bits >> 24), static_cast<char>(bits >> 16), static_cast<char>(bits >> 8),
            static_cast<char>(bits)};
}

/// Every time at which a partial has a breakpoint, in order. Most partials share theirs with those before.
std::vector<double> times_in(const Partials& partials) {
    std::vector<double> times;
    std::vector<double> fresh;
    const auto merge = [&] {
        std::ranges::sort(fresh);
        const auto middle = times.insert(times.end(), fresh.begin(), std::unique(fresh.begin(), fresh.end()));
        std::inplace_merge(times.begin(), middle, times.end());
        fresh.clear();
    };
    for (const Partial& partial : partials.tracks) {
        for (auto known = times.begin(); const Breakpoint& point : partial) {
            if (known != times.end() && *known < point.time)
                known = std::lower_bound(known, times.end(), point.time);
            if (known != times.end() && *known == point.time)
                ++known;
            else
                fresh.push_back(point.time);
        }
        if (fresh.size() > times.size() / 4)
            merge();
    }
    merge();
    times.erase(std::unique(times.begin(), times.end()), times.end());
    return times;
}

void put(std::string& bytes, std::uint64_t value, int width) {
    for (int shift = 8 * (width - 1); shift >= 0; shift -= 8)
        bytes.push_back(static_cast<char>(value >> shift));
}

/// A frame of one matrix of its own type.
void put_frame(std::string& bytes, const char* type, double time, std::uint32_t kind, std::size_t columns,
               std::string data) {
    const std::size_t rows = data.size() / (kind & 0xFF) / columns;
    data.resize((data.size() + 7) / 8 * 8);
    put(bytes += type, 32 + data.size(), 4);
    put(bytes, std::bit_cast<std::uint64_t>(time), 8);
    put(bytes, kind == sdif_text ? 0xFFFFFFFD : 1, 4); // the stream
    put(bytes, 1, 4);
    put(bytes += type, kind, 4);
    put(bytes, rows, 4);
    put(bytes, columns, 4);
    bytes += data;
}

} // namespace

Partials parse_sdif(std::string_view bytes) {
    return SdifReader(bytes).read();
}

std::string sdif_bytes(const Partials& partials) {
    // A reader ends a partial at the first frame without it, so each must be in every frame that it spans.
    const std::vector<double> times = times_in(partials);
    std::vector<std::string> frames(times.size());
    for (std::size_t index = 0; index < partials.tracks.size(); ++index) {
        const Partial& partial = partials.tracks[index];
        std::size_t frame = std::ranges::lower_bound(times, partial.front().time) - times.begin();
        for (auto next = partial.begin(); next != partial.end(); ++frame) {
            const Breakpoint point =
                next->time <= times[frame] + 1e-9 ? *next++ : interpolated(partial, times[frame]);
            const std::array row{
                big_endian(static_cast<float>(index + 1)), big_endian(static_cast<float>(point.hz)),
                big_endian(static_cast<float>(point.amplitude)),
                big_endian(static_cast<float>(2 * pi * part_of_turn(point.phase / (2 * pi))))};
            frames[frame].append(std::bit_cast<std::array<char, sizeof row>>(row).data(), sizeof row);
        }
    }
    std::string bytes = "SDIF";
    for (const std::uint32_t word : {8, 3, 1})
        put(bytes, word, 4);
    put_frame(bytes, "1NVT", -DBL_MAX, sdif_text, 1,
              fmt::format("WrittenBy\tAcousma\nSampleRate\t{}\nSoundDuration\t{}\n", partials.rate,
                          partials.length.value) +
                  '\0');
    for (std::size_t frame = 0; frame < times.size(); ++frame)
        put_frame(bytes, "1TRC", times[frame], 4, 4, std::move(frames[frame]));
    return bytes;
}

} // namespace acousma
