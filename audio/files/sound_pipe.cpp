#include "audio/files/sound_pipe.hpp"

#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/pending_file.hpp"

#include <cstdio>

#include <unistd.h>

namespace acousma {
namespace {

void write_to_output(std::span<const std::byte> bytes) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size() || std::fflush(stdout) != 0)
        throw Error("standard output cannot be written: " + system_error_text());
}

} // namespace

PipeReader::PipeReader() : file_(sf_open_fd(STDIN_FILENO, SFM_READ, &info_, SF_FALSE)) {
    if (!file_ || (info_.format & SF_FORMAT_SUBMASK) > SF_FORMAT_DOUBLE)
        throw Error("standard input: a stream must be WAV, AIFF or AU, as \"ffmpeg -i IN -f wav -\" writes");
    if (info_.channels > 2 || rate() < lowest_rate || rate() > highest_rate)
        throw Error("standard input: a stream must be mono or stereo, at a rate from 4 to 384 kHz");
}

std::size_t PipeReader::read(Buffer& stereo) {
    const auto channels = static_cast<std::size_t>(info_.channels);
    std::vector<float> interleaved(stereo.frames() * channels);
    const auto count = static_cast<std::size_t>(
        sf_readf_float(file_.get(), interleaved.data(), static_cast<sf_count_t>(stereo.frames())));
    const float gain = 1 / std::sqrt(channels == 1 ? 2.0F : 1.0F);
    for (std::size_t c = 0; c < 2; ++c)
        for (std::size_t i = 0; i < count; ++i) {
            const float sample = interleaved[i * channels + c % channels];
            stereo[c][i] = std::abs(sample) < 1e9F ? gain * sample : 0; // the rest, and NaN, are damage
        }
    return count;
}

PipeWriter::PipeWriter(int rate, std::size_t channels) : channels_(channels) {
    constexpr std::uint32_t unknown_size = 0xFFFFFFFF;
    constexpr std::uint32_t ieee_float = 3;
    const auto count = static_cast<std::uint32_t>(channels);
    const auto per_second = static_cast<std::uint32_t>(rate);
    std::string header;
    const auto append = [&](const char* tag, std::initializer_list<std::uint32_t> words) {
        header += tag;
        for (const std::uint32_t word : words)
            header += bytes_of_number(word, 4);
    };
    append("RIFF", {unknown_size});
    append("WAVEfmt ",
           {16, ieee_float | count << 16U, per_second, 4 * count * per_second, 4 * count | 32U << 16U});
    append("data", {unknown_size});
    write_to_output(std::as_bytes(std::span(header)));
}

void PipeWriter::write(const Buffer& block, std::size_t count) const {
    std::vector<float> interleaved(count * channels_);
    interleave(block, 0, interleaved);
    write_to_output(std::as_bytes(std::span(interleaved)));
}

} // namespace acousma
