#include "app/scene/outputs.hpp"

#include "audio/core/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace acousma {
namespace {

std::size_t output_number(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    text = text.substr(0, text.find_last_not_of(' ') + 1);
    std::size_t number = 0;
    const auto read = std::from_chars(text.data(), text.data() + text.size(), number);
    if (read.ec != std::errc() || read.ptr != text.data() + text.size())
        throw Error("give the outputs as numbers and ranges, such as 2,5-12");
    if (number < 1 || number > highest_channel)
        throw Error(fmt::format("there is no output {}: they run from 1 to {}", number, highest_channel));
    return number;
}

} // namespace

std::vector<std::size_t> parse_outputs(std::string_view text) {
    std::vector<std::size_t> outputs;
    for (std::size_t start = 0; start <= text.size();) {
        const std::string_view item = text.substr(start, text.find(',', start) - start);
        start += item.size() + 1;
        const std::size_t dash = item.find('-');
        const std::size_t first = output_number(item.substr(0, dash));
        const std::size_t last =
            dash == std::string_view::npos ? first : output_number(item.substr(dash + 1));
        if (last < first)
            throw Error(fmt::format("the range {}-{} runs backwards", first, last));
        for (std::size_t output = first; output <= last; ++output) {
            if (std::ranges::count(outputs, output) > 0)
                throw Error(fmt::format("output {} is given twice", output));
            outputs.push_back(output);
        }
    }
    return outputs;
}

std::string outputs_text(std::span<const std::size_t> outputs) {
    std::string text;
    for (std::size_t first = 0, last = 0; first < outputs.size(); first = ++last) {
        while (last + 1 < outputs.size() && outputs[last + 1] == outputs[last] + 1)
            ++last;
        text += fmt::format("{}{}", text.empty() ? "" : ",", outputs[first]);
        if (last > first)
            text += fmt::format("-{}", outputs[last]);
    }
    return text;
}

std::vector<std::size_t> outputs_of(const Layout& layout) {
    std::vector<std::size_t> outputs;
    for (const bool subwoofers : {false, true}) {
        const auto before = std::ssize(outputs);
        for (const Speaker& speaker : layout.speakers)
            if (speaker.subwoofer == subwoofers && (speaker.subwoofer || !speaker.direct_out))
                outputs.push_back(speaker.channel);
        std::sort(outputs.begin() + before, outputs.end());
    }
    return outputs;
}

} // namespace acousma
