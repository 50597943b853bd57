#include "spatial/geometry/field_channels.hpp"

#include "spatial/geometry/harmonics.hpp"

#include <string_view>

namespace acousma {

std::vector<FieldChannel> ambix_channels(std::size_t count) {
    std::vector<FieldChannel> channels;
    for (std::size_t order = 1; order <= highest_ambisonic_order; ++order)
        while (ambisonic_channels(order) == count && channels.size() < count)
            channels.push_back({channels.size(), 1});
    return channels;
}

std::vector<FieldChannel> furse_malham_channels(std::size_t count) {
    constexpr std::string_view in_acn_order = "WYZXVTRSUQOMKLNP";
    // Furse-Malham scales each harmonic to a peak of 1, and W to 3 dB under that. These undo it, in power.
    constexpr std::array powers{2.0,  1.0,     1.0,     1.0,       0.75, 0.75,      1.0,     0.75,
                                0.75, 5.0 / 8, 5.0 / 9, 32.0 / 45, 1.0,  32.0 / 45, 5.0 / 9, 5.0 / 8};
    std::vector<FieldChannel> channels;
    for (const std::string_view letters : {"WXY", "WXYZ", "WXYUV", "WXYZUV", "WXYUVPQ", "WXYZUVPQ",
                                           "WXYZRSTUV", "WXYZRSTUVPQ", "WXYZRSTUVKLMNOPQ"})
        for (const char letter : letters.substr(0, letters.size() == count ? count : 0)) {
            const std::size_t harmonic = in_acn_order.find(letter);
            channels.push_back({harmonic, static_cast<float>(std::sqrt(powers[harmonic]))});
        }
    return channels;
}

} // namespace acousma
