#include "app/formats/demucs_files.hpp"

#include "app/formats/demucs_settings.hpp"
#include "app/formats/fingerprint.hpp"
#include "app/formats/text_file.hpp"
#include "audio/core/error.hpp"
#include "audio/core/parallel.hpp"
#include "audio/files/pending_file.hpp"
#include "demucs/back_end.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <atomic>

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t most_networks = 16;
constexpr std::uintmax_t longest_list = 1 << 16; // bytes

fs::path yaml_in(const fs::path& folder) {
    std::vector<fs::path> found;
    std::error_code ignored;
    for (const fs::path& file : fs::directory_iterator(folder, ignored))
        if (extension_of(file) == ".yaml" && !file.filename().string().starts_with('.'))
            found.push_back(file);
    if (found.size() != 1)
        throw Error(folder, found.empty() ? "a model's folder needs a .yaml file that lists its networks"
                                          : "it has several .yaml files, so name the one that you mean");
    return found.front();
}

DemucsList list_from(const YAML::Node& document, const fs::path& yaml) {
    DemucsList list;
    for (const auto& entry : document) {
        const auto key = entry.first.as<std::string>();
        if (entry.second.IsNull())
            continue;
        if (key == "models")
            list.signatures = entry.second.as<std::vector<std::string>>();
        else if (key == "weights")
            list.weights = entry.second.as<std::vector<std::vector<float>>>();
        else if (key == "segment")
            list.segment = Seconds{entry.second.as<double>()};
        else
            throw Error(yaml, fmt::format("its setting \"{:.80}\" is unknown, so it cannot be run", key));
    }
    return list;
}

} // namespace

DemucsList read_demucs_list(const fs::path& yaml) {
    require_readable(yaml);
    if (fs::file_size(yaml) > longest_list)
        throw Error(yaml, "it is far too long to be a model's list of networks");
    DemucsList list;
    try {
        list = list_from(YAML::Load(read_text_file(yaml)), yaml);
    } catch (const YAML::Exception&) {
        throw Error(yaml, "this is not a model's list of networks");
    }
    if (list.signatures.empty() || list.signatures.size() > most_networks ||
        std::ranges::any_of(list.signatures,
                            [](const std::string& name) { return name.find('/') != std::string::npos; }))
        throw Error(
            yaml, fmt::format("its \"models\" must list up to {} networks of its own folder", most_networks));
    if (!list.weights.empty() && list.weights.size() != list.signatures.size())
        throw Error(yaml, "its \"weights\" must have a row for each network");
    if (list.segment && !(*list.segment >= Seconds{1.1}))
        throw Error(yaml, "its \"segment\" is too short");
    return list;
}

SharedBackEnd load_demucs(const fs::path& place, demucs::Precision precision, const Progress& progress) {
    const fs::path yaml = fs::is_directory(place) ? yaml_in(place) : place;
    const DemucsList list = read_demucs_list(yaml);
    const auto file_of = [&](std::size_t i) {
        return yaml.parent_path() / (list.signatures[i] + ".safetensors");
    };

    // Every header is checked before any weights are read, so that a fault is reported at once.
    std::vector<TensorFile> files;
    std::vector<demucs::Shape> shapes;
    std::vector<demucs::Member> members;
    for (std::size_t i = 0; i < list.signatures.size(); ++i) {
        demucs::Shape& shape =
            shapes.emplace_back(demucs_shape_in(files.emplace_back(file_of(i)), file_of(i)));
        if (list.segment && *list.segment < duration_of(static_cast<Frames>(shape.segment), shape.rate))
            shape.segment = static_cast<std::size_t>(list.segment->value * shape.rate);
        members.push_back(
            {nullptr, list.weights.empty() ? std::vector(shape.sources.size(), 1.0F) : list.weights[i]});
        if (members.back().weights.size() != shape.sources.size())
            throw Error(yaml, "its \"weights\" must have a column for each source");
    }
    std::atomic<std::size_t> done = 0;
    parallel_for(members.size(), [&](std::size_t i) {
        const demucs::TensorSource tensors = [&](const std::string& name,
                                                 const std::vector<std::size_t>& size) {
            progress.report(static_cast<double>(done) / static_cast<double>(members.size()));
            return files[i].take(name, size);
        };
        members[i].network = std::make_shared<const demucs::Network>(shapes[i], tensors, precision);
        if (const auto name = files[i].left_over())
            throw Error(file_of(i), fmt::format("its settings have no place for its tensor {:.80}", *name));
        ++done;
    });
    std::string fingerprint =
        fmt::format("HT Demucs {} {}", static_cast<int>(precision), fingerprint_of(yaml));
    for (std::size_t i = 0; i < members.size(); ++i)
        fingerprint += " " + fingerprint_of(file_of(i));
    try {
        return demucs::back_end_of(std::move(members), fingerprint);
    } catch (const Error& error) {
        throw Error(yaml, error.what());
    }
}

} // namespace acousma
