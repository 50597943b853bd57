#pragma once

// A response at the ears lies within its layout, so that a layout stays one file wherever it is kept: on its
// own, in a scene or in the settings. The samples are little-endian floats in Base64 (RFC 4648).

#include "app/formats/json.hpp"
#include "spatial/head/ear_response.hpp"

namespace acousma {

EarResponse read_ear_response(JsonReader& json);
JsonWriter ear_response_json(const EarResponse& ears);

} // namespace acousma
