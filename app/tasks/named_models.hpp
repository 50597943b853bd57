#pragma once

// The pretrained models that are known by name. They are never shipped, and fetched only when the user asks.

#include "audio/core/progress.hpp"

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace acousma {

struct NamedModel {
    std::string name;
    std::string description;
    std::string repository; ///< on Hugging Face's hub
    std::string revision;

    struct Network {
        std::string signature;
        std::uint64_t bytes;
        std::string sha256;
    };
    std::vector<Network> networks;

    std::uint64_t bytes() const;
    std::string size_text() const; ///< "84 MB"
};

/// The one to offer comes first.
std::span<const NamedModel> named_models();

/// Null if there is none of that name.
const NamedModel* model_named(const std::string& name);

/// To be shown before any of them is fetched.
inline constexpr const char* model_terms = "HT Demucs is by Simon Rouard, Francisco Massa and Alexandre "
                                           "Défossez. They give its weights for scientific use "
                                           "only, and not under the MIT licence of their code.";

/// Where Acousma keeps a model that it has fetched.
std::filesystem::path own_folder_of(const NamedModel& model);

/// That folder, or else one in Hugging Face's cache; nothing unless it has all the model's files.
std::optional<std::filesystem::path> folder_of(const NamedModel& model);

/// From its makers' repository, going on from any earlier attempt. It appears only when it is whole and has
/// been checked. Throws `Error`.
void fetch_model(const NamedModel& model, const Progress& progress);

/// Removes what Acousma has fetched of it, and tells whether there was anything. Throws `Error`.
bool remove_model(const NamedModel& model);

} // namespace acousma
