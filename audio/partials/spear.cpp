// SPEAR's two text formats: a line for each frame, or two lines for each partial.

#include "audio/core/error.hpp"
#include "audio/partials/partials_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace acousma {
namespace {

class Numbers {
public:
    Numbers(std::string_view text, std::size_t start) : text_(text), at_(start) {}

    bool ended() {
        at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
        return at_ == text_.size();
    }

    double next() {
        double value = 0;
        if (ended())
            throw Error("it is truncated: it ends in the middle of its numbers");
        const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
        if (error != std::errc())
            throw Error(fmt::format("line {}: a number was expected",
                                    1 + std::ranges::count(text_.substr(0, at_), '\n')));
        at_ = end - text_.data();
        return value;
    }

    std::size_t count() {
        const double value = next();
        if (!(value >= 0 && value <= static_cast<double>(text_.size())))
            throw Error(fmt::format("it is damaged: it claims {:g} points", value));
        return static_cast<std::size_t>(value);
    }

private:
    std::string_view text_;
    std::size_t at_;
};

} // namespace

Partials parse_spear(std::string_view text) {
    const std::string_view opening = text.substr(0, 32); // a byte-order mark may come first
    const bool by_frame = opening.find("par-text-frame-format") != std::string_view::npos;
    const std::string_view marker = by_frame ? "frame-data" : "partials-data";
    const std::size_t data = text.find(marker);
    if (opening.find("par-text-") == std::string_view::npos || data == std::string_view::npos)
        throw Error("it is neither SDIF nor SPEAR text");

    PartialCollector collector;
    Numbers numbers(text, data + marker.size());
    for (std::size_t entry = 0; !numbers.ended(); ++entry) {
        const double first = numbers.next(); // a frame's time, or a partial's index
        const std::size_t points = numbers.count();
        for (int times = 0; times < 2 && !by_frame; ++times) // its start and end, which the points repeat
            numbers.next();
        for (std::size_t i = 0; i < points; ++i) {
            const double second = numbers.next(); // the other of the two
            const Breakpoint point{by_frame ? first : second, numbers.next(), numbers.next()};
            collector.add(by_frame ? second : static_cast<double>(entry), point, by_frame ? entry : 0);
        }
    }
    return {collector.take(), false};
}

std::string spear_text(const Partials& partials) {
    std::string text = fmt::format(
        "par-text-partials-format\npoint-type time frequency amplitude\npartials-count {}\npartials-data\n",
        partials.tracks.size());
    for (std::size_t index = 0; index < partials.tracks.size(); ++index) {
        const Partial& partial = partials.tracks[index];
        text += fmt::format("{} {} {:.6f} {:.6f}\n", index, partial.size(), partial.front().time,
                            partial.back().time);
        for (const Breakpoint& point : partial)
            text += fmt::format("{:.6f} {:.6f} {:.8f} ", point.time, point.hz, point.amplitude);
        text.back() = '\n';
    }
    return text;
}

} // namespace acousma
