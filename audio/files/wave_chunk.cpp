#include "audio/files/wave_chunk.hpp"

#include "audio/core/checksum.hpp"
#include "audio/files/file_bytes.hpp"
#include "audio/files/scratch_file.hpp"

#include <unistd.h>

namespace acousma {
namespace {

bool is_rf64(const std::filesystem::path& file) {
    return FileBytes(file).at(0, 4) == "RF64";
}

void write_at(ScratchFile& file, off_t place, const std::string& bytes) {
    lseek(file.descriptor(), place, SEEK_SET);
    file.write(bytes.data(), bytes.size());
    file.check();
}

} // namespace

void append_wave_chunk(const std::filesystem::path& scratch, std::string_view id, std::string_view content) {
    const std::shared_ptr<ScratchFile> file = scratch_file_at(scratch);
    const off_t end = lseek(file->descriptor(), 0, SEEK_END);
    std::string chunk(end % 2, '\0'); // chunks begin at even places
    chunk.append(id)
        .append(bytes_of_number(content.size(), 4))
        .append(content)
        .append(content.size() % 2, '\0');
    write_at(*file, end, chunk);
    const bool is_long = is_rf64(scratch); // then its size is in the ds64 chunk
    write_at(*file, is_long ? 20 : 4, bytes_of_number(end + chunk.size() - 8, is_long ? 8 : 4));
}

void mark_as_bw64(const std::filesystem::path& scratch) {
    if (is_rf64(scratch))
        write_at(*scratch_file_at(scratch), 0, "BW64");
}

} // namespace acousma
