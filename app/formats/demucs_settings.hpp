#pragma once

#include "app/formats/safetensors.hpp"
#include "demucs/definition.hpp"

namespace acousma {

/// The shape of a network, from the arguments of its constructor that its file records. One that is absent
/// has the makers' default. Throws `Error`, with the name of any setting that is unknown or not implemented.
demucs::Shape demucs_shape_in(const TensorFile& tensors, const std::filesystem::path& file);

} // namespace acousma
