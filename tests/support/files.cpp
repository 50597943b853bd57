#include "tests/support/files.hpp"

#include "audio/core/samples.hpp"
#include "audio/files/sound_writer.hpp"

#include <fstream>
#include <iostream>

namespace acousma::test {
namespace fs = std::filesystem;

Scratch::Scratch() {
    std::string name = (fs::temp_directory_path() / "acousma-test-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr)
        throw std::runtime_error("no scratch folder");
    folder_ = name;
}

Scratch::~Scratch() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

fs::path Scratch::text(const std::string& name, const std::string& content) const {
    std::ofstream(*this / name, std::ios::binary) << content;
    return *this / name;
}

fs::path Scratch::sound(const std::string& name, const Buffer& samples, int sample_rate) const {
    write_sound(*this / name, samples, sample_rate);
    return *this / name;
}

std::size_t Scratch::file_count() const {
    return std::distance(fs::recursive_directory_iterator(folder_), {});
}

std::string bytes_of(const fs::path& file) {
    std::ifstream stream(file, std::ios::binary);
    return {std::istreambuf_iterator<char>(stream), {}};
}

Buffer samples_of(const fs::path& file) {
    SF_INFO info{};
    const SndfileHandle handle = open_sndfile(file, SFM_READ, info);
    if (!handle)
        throw std::runtime_error("cannot read " + file.string());
    Buffer samples(info.channels, info.frames);
    std::vector<float> interleaved(samples.samples().size());
    sf_readf_float(handle.get(), interleaved.data(), info.frames);
    deinterleave(interleaved, samples, 0);
    return samples;
}

fs::path fixture(const std::string& name) {
    return fs::path(ACOUSMA_SOURCE_DIR) / "tests/fixtures" / name;
}

std::optional<fs::path> shared_file(const std::string& name) {
    fs::path file = fs::path(ACOUSMA_SOURCE_DIR) / "../shared" / name;
    if (fs::exists(file))
        return file;
    std::cout << "SKIPPED: a test needs ../shared/" << name << '\n';
    return std::nullopt;
}

} // namespace acousma::test
