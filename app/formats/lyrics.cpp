#include "app/formats/lyrics.hpp"

#include "app/formats/text_file.hpp"
#include "audio/core/error.hpp"

#include <charconv>
#include <sstream>

namespace acousma {
namespace {

/// Takes a number from the start of `text`.
std::optional<double> take_number(std::string_view& text) {
    double number = 0;
    const auto [end, error] =
        std::from_chars(text.data(), text.data() + text.size(), number, std::chars_format::fixed);
    text.remove_prefix(end - text.data());
    return error == std::errc() && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

/// "01:02.50", or "01:02:50" for the same.
std::optional<Seconds> lrc_time(std::string_view text) {
    double seconds = 0;
    for (const double unit : {60.0, 1.0, 0.01}) {
        const std::optional<double> number = take_number(text);
        if (!number || (text.empty() && unit == 60))
            return {};
        seconds += *number * unit;
        if (!text.starts_with(':'))
            break;
        text.remove_prefix(1);
    }
    return text.empty() ? std::optional(Seconds{seconds}) : std::nullopt;
}

std::string without_word_stamps(std::string text) {
    for (std::size_t open = text.find('<'); open != std::string::npos; open = text.find('<', open))
        if (const std::size_t close = text.find('>', open);
            close != std::string::npos && lrc_time(std::string_view(text).substr(open + 1, close - open - 1)))
            text.erase(open, close + 1 - open);
        else
            ++open;
    return text.erase(0, text.find_first_not_of(' '));
}

} // namespace

Lyrics parsed_lyrics(const std::string& text) {
    Lyrics timed{{}, true};
    Lyrics plain;
    Seconds earlier;
    std::string breaks = text;
    std::ranges::replace(breaks, '\r', '\n');
    std::istringstream lines(breaks);
    for (std::string line; std::getline(lines, line);) {
        std::vector<Seconds> stamps;
        for (std::size_t close = 0; line.starts_with('[') && (close = line.find(']')) != std::string::npos;
             line.erase(0, close + 1)) {
            std::string_view tag = std::string_view(line).substr(1, close - 1);
            if (const auto time = lrc_time(tag)) {
                stamps.push_back(*time);
            } else if (tag.starts_with("offset:")) {
                tag.remove_prefix(std::min(tag.find_first_not_of(" +", 7), tag.size()));
                earlier = {take_number(tag).value_or(0) / 1000};
            } else if (tag.find(':') == std::string_view::npos) { // such as "[Chorus]"
                break;
            }
        }
        for (const Seconds time : stamps)
            timed.lines.push_back({time, without_word_stamps(line)});
        if (!line.empty())
            plain.lines.push_back({{}, line});
    }
    for (Lyrics::Line& line : timed.lines)
        line.time = line.time - earlier;
    std::ranges::stable_sort(timed.lines, {}, &Lyrics::Line::time);
    return timed.lines.empty() ? plain : timed;
}

Lyrics lyrics_of(const std::filesystem::path& song, const Tags& tags) {
    for (const char* ending : {".lrc", ".LRC"})
        try {
            return parsed_lyrics(
                utf8_or_windows_1252(read_text_file(std::filesystem::path(song).replace_extension(ending))));
        } catch (const Error&) { // most songs have none
        }
    return parsed_lyrics(tags.text(tags.text("LYRICS").empty() ? "UNSYNCEDLYRICS" : "LYRICS"));
}

} // namespace acousma
