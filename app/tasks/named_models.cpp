#include "app/tasks/named_models.hpp"

#include "app/formats/demucs_files.hpp"
#include "app/tasks/download.hpp"
#include "audio/core/error.hpp"
#include "audio/files/pending_file.hpp"
#include "audio/files/spool.hpp"

#include <fmt/format.h>

#include <set>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

std::string variable_or(const char* name, const std::string& otherwise) {
    const char* value = std::getenv(name);
    return value != nullptr && *value != 0 ? value : otherwise;
}

std::string list_name(const NamedModel& model) {
    return model.name + ".yaml";
}

std::string file_name(const NamedModel::Network& network) {
    return network.signature + ".safetensors";
}

fs::path unfinished_folder_of(const NamedModel& model) {
    return own_folder_of(model) += ".partial";
}

/// Where Hugging Face's own tools keep each revision of it.
fs::path snapshots_of(const NamedModel& model) {
    const fs::path home =
        variable_or("HF_HOME", xdg_folder("XDG_CACHE_HOME", ".cache").parent_path() / "huggingface");
    const fs::path repository = model.repository;
    return fs::path(variable_or("HF_HUB_CACHE", home / "hub")) /
           fmt::format("models--{}--{}", repository.parent_path().string(), repository.filename().string()) /
           "snapshots";
}

/// Keeps other processes out of an unfinished model's folder.
class FolderLock {
public:
    explicit FolderLock(const fs::path& folder) : descriptor_(open(folder.c_str(), O_RDONLY | O_CLOEXEC)) {
        if (descriptor_ < 0 || flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
            return;
        close(descriptor_);
        throw Error(folder.stem(), "it is being fetched already");
    }
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;
    ~FolderLock() {
        if (descriptor_ >= 0)
            close(descriptor_);
    }

private:
    int descriptor_;
};

void sync_to_disk(const fs::path& file) {
    const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
    const bool synced = fsync(descriptor) == 0;
    const std::string cause = system_error_text();
    close(descriptor);
    if (!synced)
        throw Error(file, "cannot be written: " + cause);
}

} // namespace

std::uint64_t NamedModel::bytes() const {
    std::uint64_t total = 0;
    for (const Network& network : networks)
        total += network.bytes;
    return total;
}

std::string NamedModel::size_text() const {
    return fmt::format("{:.0f} MB", static_cast<double>(bytes()) / 1e6);
}

std::span<const NamedModel> named_models() {
    constexpr std::uint64_t four_stems = 84025440;
    static const std::vector<NamedModel> models{
        {"htdemucs",
         "Lead, bass and percussion",
         "adefossez/HTDemucs",
         "cbc8a9b1a87023b7fd74e7b3412e6321c0eab003",
         {{"955717e8", four_stems, "d9fa14133cfcc034a6758923bb3a8ca9f8dfd0b582134643bbf83f72c17576dd"}}},
        {"htdemucs_6s",
         "Also guitar, and a piano that its makers call poor",
         "adefossez/HTDemucs-6s",
         "3c5ee475be622df764938de97e4281a7b07ffa58",
         {{"5c90dfd2", 54885744, "d2a1745f0744721f6b8ca5bf469b67c651ea5ed1b52998cab033b2158609d411"}}},
        {"htdemucs_ft",
         "A network for each part; three times as slow",
         "adefossez/HTDemucs-ft",
         "478be8a68f85418addd6f7baefd4be76522a4034",
         {{"f7e0c4bc", four_stems, "2c85ab3c62dd6edd8e0b965e38b16fd1cdde357cc25de6b6bc9ce7c83f60925f"},
          {"d12395a8", four_stems, "5b01a97567ae9a3178a6236fb520251045c03eb8834bc8c24a4eec11d6c8fb56"},
          {"92cfc3b6", four_stems, "a241863551f30d01c42bd7b97da40839922ead3acb0f1fcab25682f55b4eeb59"},
          {"04573f0d", four_stems, "68854b0d7c2b3274723b5761f6fd9f5aec5f1bcd3f0de7c1669546fdb7871b7c"}}}};
    return models;
}

const NamedModel* model_named(const std::string& name) {
    const auto found = std::ranges::find(named_models(), name, &NamedModel::name);
    return found == named_models().end() ? nullptr : &*found;
}

fs::path own_folder_of(const NamedModel& model) {
    return xdg_folder("XDG_DATA_HOME", ".local/share") / "models" / model.name;
}

std::optional<fs::path> folder_of(const NamedModel& model) {
    std::error_code ignored;
    std::vector folders{own_folder_of(model), snapshots_of(model) / model.revision};
    std::ranges::copy(std::set<fs::path>(fs::directory_iterator(snapshots_of(model), ignored), {}),
                      std::back_inserter(folders));
    for (const fs::path& folder : folders) {
        const auto has = [&](const std::string& name) { return fs::is_regular_file(folder / name, ignored); };
        if (has(list_name(model)) && std::ranges::all_of(model.networks, has, file_name))
            return folder;
    }
    return std::nullopt;
}

void fetch_model(const NamedModel& model, const Progress& progress) {
    std::string hub = variable_or("HF_ENDPOINT", "https://huggingface.co");
    hub.erase(hub.find_last_not_of('/') + 1);
    const std::string address = fmt::format("{}/{}/resolve/{}/", hub, model.repository, model.revision);
    const fs::path folder = unfinished_folder_of(model);
    const PendingFolder made(folder);
    const FolderLock lock(folder);

    // The list has no pinned sum, but it can name only the networks that do.
    constexpr std::uint64_t longest_yaml = 1 << 16;
    const fs::path list = folder / list_name(model);
    fs::remove(list);
    download(address + list_name(model), list, longest_yaml, progress.part(0, 0));
    if (!std::ranges::equal(read_demucs_list(list).signatures, model.networks, {}, {},
                            &NamedModel::Network::signature))
        throw Error(address + list_name(model) + ": it lists other networks than it should");
    sync_to_disk(list);

    const auto count = static_cast<double>(model.networks.size());
    for (double done = 0; const NamedModel::Network& network : model.networks) {
        const fs::path file = folder / file_name(network);
        download(address + file_name(network), file, network.bytes,
                 progress.part(done / count, (done + 1) / count));
        if (sha256_of(file) != network.sha256) {
            fs::remove(file);
            throw Error(address + file_name(network) +
                        ": what came does not have the right SHA-256 sum, so it was not kept");
        }
        sync_to_disk(file);
        ++done;
    }
    fs::remove_all(own_folder_of(model));
    fs::rename(folder, own_folder_of(model));
}

bool remove_model(const NamedModel& model) {
    const FolderLock lock(unfinished_folder_of(model));
    std::uintmax_t removed = 0;
    for (std::error_code failure;
         const fs::path& folder : {own_folder_of(model), unfinished_folder_of(model)}) {
        removed += fs::remove_all(folder, failure);
        if (failure)
            throw Error(folder, "cannot be removed: " + failure.message());
    }
    return removed > 0;
}

} // namespace acousma
