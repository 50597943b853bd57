#include "app/formats/safetensors.hpp"

#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/core/half_float.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace acousma {
namespace {

constexpr std::size_t length_bytes = 8;                // before the header
constexpr std::uint64_t longest_header = 4 << 20;      // a published model's has some 60 kB
constexpr std::uint64_t largest_tensor_file = 1 << 30; // and its file 84 MB

} // namespace

TensorFile::TensorFile(std::filesystem::path file) : file_(std::move(file)) {
    require_readable(file_);
    stream_.open(file_, std::ios::binary);
    const std::uint64_t file_size = std::filesystem::file_size(file_);
    if (file_size > largest_tensor_file)
        throw Error(file_, "it is over 1 GB, which is far more than any model of this kind");
    std::string start(length_bytes + 1, '\0');
    stream_.read(start.data(), std::ssize(start));
    if (start.starts_with("version h"))
        throw Error(file_, "this is Git LFS's pointer to the weights; \"git lfs pull\" fetches them");
    const std::uint64_t length = number_at(start, 0, length_bytes);
    if (start.back() != '{' || length > longest_header)
        throw Error(file_, "this is not a safetensors file");
    std::string header(length, '\0');
    if (!stream_.seekg(length_bytes).read(header.data(), std::ssize(header)))
        throw Error(file_, "it is cut short");
    try {
        read_header(header, file_size);
    } catch (const nlohmann::json::exception&) {
        throw Error(file_, "its header is damaged");
    }
}

void TensorFile::read_header(const std::string& text, std::uint64_t file_size) {
    const auto header = nlohmann::json::parse(text);
    const std::uint64_t data = length_bytes + text.size();
    for (const auto& [name, value] : header.items()) {
        if (name == "__metadata__") {
            value.get_to(metadata_);
            continue;
        }
        const auto type = value.at("dtype").get<std::string>();
        if (type != "F16" && type != "F32")
            throw Error(
                file_,
                fmt::format("its tensor {:.80} is of type {:.20}; only F16 and F32 can be read", name, type));
        const auto [first, end] = value.at("data_offsets").get<std::array<std::uint64_t, 2>>();
        if (end > file_size - data)
            throw Error(file_, "it is cut short");
        Entry entry{value.at("shape").get<std::vector<std::size_t>>(), type == "F16" ? 2U : 4U, data + first,
                    data + end};
        auto bytes = static_cast<double>(entry.value_bytes); // which cannot wrap round
        for (const std::size_t length : entry.size)
            bytes *= static_cast<double>(length);
        if (first > end || bytes != static_cast<double>(end - first))
            throw Error(file_, "its header is damaged");
        entries_[name] = entry;
    }
}

std::optional<std::string> TensorFile::metadata(const std::string& key) const {
    const auto found = metadata_.find(key);
    return found == metadata_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<float> TensorFile::take(const std::string& name, const std::vector<std::size_t>& size) {
    const auto node = entries_.extract(name);
    if (node.empty())
        throw Error(file_, "it lacks the tensor " + name);
    const Entry& entry = node.mapped();
    if (entry.size != size)
        throw Error(file_,
                    fmt::format("its tensor {} is {:.80} where its settings call for {}", name,
                                fmt::format("{}", fmt::join(entry.size, " by ")), fmt::join(size, " by ")));
    const auto read = [&](auto& numbers) {
        if (!stream_.seekg(static_cast<std::streamoff>(entry.first))
                 .read(reinterpret_cast<char*>(numbers.data()),
                       static_cast<std::streamsize>(entry.end - entry.first)))
            throw Error(file_, "it is cut short");
    };
    static_assert(std::endian::native == std::endian::little);
    std::vector<float> values((entry.end - entry.first) / entry.value_bytes);
    std::vector<std::uint16_t> halves(entry.value_bytes == 2 ? values.size() : 0);
    if (halves.empty())
        read(values);
    else
        read(halves);
    std::ranges::transform(halves, values.begin(), [](std::uint16_t bits) { return from_half(bits); });
    const bool finite =
        halves.empty()
            ? std::ranges::all_of(values, [](float value) { return std::isfinite(value); })
            : std::ranges::count_if(halves, [](std::uint16_t bits) { return !is_finite_half(bits); }) == 0;
    if (!finite)
        throw Error(file_, "some values of its tensor " + name + " are not numbers");
    return values;
}

std::optional<std::string> TensorFile::left_over() const {
    return entries_.empty() ? std::nullopt : std::optional(entries_.begin()->first);
}

} // namespace acousma
