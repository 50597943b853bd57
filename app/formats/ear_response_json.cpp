#include "app/formats/ear_response_json.hpp"

#include "audio/files/open_sound.hpp"

#include <array>
#include <bit>

namespace acousma {
namespace {

constexpr std::string_view base64_digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

std::string base64_of(std::span<const float> samples) {
    std::string text;
    std::uint32_t bits = 0;
    int count = 0;
    for (const float sample : samples)
        for (int byte = 0; byte < 4; ++byte) {
            bits = bits << 8 | (std::bit_cast<std::uint32_t>(sample) >> 8 * byte & 0xFF);
            for (count += 8; count >= 6; count -= 6)
                text += base64_digits[bits >> (count - 6) & 63];
        }
    if (count > 0)
        text += base64_digits[bits << (6 - count) & 63];
    return text.append((4 - text.size() % 4) % 4, '=');
}

/// Empty unless the text is Base64 of whole floats.
std::vector<float> floats_in_base64(std::string_view text) {
    std::array<int, 256> values{};
    values.fill(-1);
    for (int value = 0; const char digit : base64_digits)
        values[static_cast<unsigned char>(digit)] = value++;
    std::vector<float> samples;
    std::uint32_t bits = 0;
    std::uint32_t word = 0;
    int count = 0;
    std::size_t bytes = 0;
    for (const char digit : text.substr(0, text.find_last_not_of('=') + 1)) {
        const int value = values[static_cast<unsigned char>(digit)];
        if (value < 0)
            return {};
        bits = bits << 6 | value;
        count += 6;
        if (count < 8)
            continue;
        count -= 8;
        word = word >> 8 | (bits >> count) << 24;
        if (++bytes % 4 == 0)
            samples.push_back(std::bit_cast<float>(word));
    }
    return bytes % 4 == 0 ? samples : std::vector<float>();
}

} // namespace

EarResponse read_ear_response(JsonReader& json) {
    const auto seconds = [&](const char* key, double least_ms, double most_ms) {
        return Seconds{json.required(json.number(key, least_ms, most_ms), key) / 1000};
    };
    EarResponse ears{
        .rate = static_cast<int>(json.required(json.whole_number("rate", lowest_rate, highest_rate), "rate")),
        .highest_hz = json.required(json.number("highest_hz", 1000, highest_rate / 2.0), "highest_hz"),
        .start = seconds("start_ms", 0, 2000),
        .direct = seconds("direct_ms", 1, 1000)};
    Buffer samples;
    for (std::size_t side = 0; const char* key : {"left", "right"}) {
        const std::vector<float> ear = floats_in_base64(json.required(json.text(key), key));
        if (ear.empty() || !std::ranges::all_of(ear, [](float x) { return std::abs(x) < 1e6F; }))
            json.fail(key, "must be the Base64 of finite 32-bit samples");
        if (std::ssize(ear) > frames_in(EarResponse::longest * 1.01, ears.rate))
            json.fail(key, "is longer than a second");
        if (side == 0)
            samples = Buffer(2, ear.size());
        if (ear.size() != samples.frames())
            json.fail(key, "must be as long as \"left\"");
        std::ranges::copy(ear, samples[side++].begin());
    }
    ears.samples = std::make_shared<const Buffer>(std::move(samples));
    return ears;
}

JsonWriter ear_response_json(const EarResponse& ears) {
    return JsonWriter()
        .number("rate", ears.rate)
        .number("highest_hz", ears.highest_hz)
        .number("start_ms", 1000 * ears.start.value)
        .number("direct_ms", 1000 * ears.direct.value)
        .text("left", base64_of((*ears.samples)[0]))
        .text("right", base64_of((*ears.samples)[1]));
}

} // namespace acousma
