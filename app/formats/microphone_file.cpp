#include "app/formats/microphone_file.hpp"

#include "app/formats/text_file.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>

#include <charconv>
#include <regex>
#include <sstream>

namespace acousma {
namespace {

/// As in "20,5<tab>-1,2": something else parts the columns, and the commas stand between digits.
bool has_decimal_commas(std::string_view line) {
    const std::size_t first = line.find_first_not_of(" \t");
    const std::size_t gap = line.find_first_of(" \t;", first);
    const std::size_t second = line.find_first_not_of(" \t;", gap);
    return second != std::string_view::npos && line[gap - 1] != ',' && line[second] != ',' &&
           line.find('.') == std::string_view::npos;
}

/// A spreadsheet quotes a cell that holds a comma. That parts thousands, as in "1,000" or "1,000.5", or else
/// decimals, as in "31,5" or "1.000,5". Only a frequency has thousands.
std::string number_in_quotes(std::string cell, bool is_frequency) {
    static const std::regex thousands(R"( *[1-9]\d{0,2}(,\d{3})+(\.\d*)? *)");
    if (is_frequency && std::regex_match(cell, thousands))
        std::erase(cell, ',');
    if (cell.find(',') != std::string::npos)
        std::erase(cell, '.');
    std::ranges::replace(cell, ',', '.');
    return cell;
}

std::string without_quotes(const std::string& line) {
    constexpr std::size_t longest_number = 40;
    std::string plain;
    std::istringstream pieces(line);
    bool quoted = false;
    for (std::string piece; std::getline(pieces, piece, '"'); quoted = !quoted)
        plain += quoted && piece.size() < longest_number
                     ? number_in_quotes(piece, plain.find_first_not_of(" \t") == std::string::npos)
                     : piece;
    return plain;
}

/// As in "1,000.5<tab>-1.2", without the commas.
std::string without_thousands(const std::string& line) {
    static const std::regex grouped(R"(^\s*([1-9]\d{0,2}),(\d{3})(?=(\.\d*)?[ \t;]+[-+]?\d*\.))");
    constexpr std::size_t longest_row = 200;
    return line.size() > longest_row ? line : std::regex_replace(line, grouped, "$1$2");
}

bool starts_like_a_number(std::string_view line) {
    const std::size_t first = line.find_first_not_of(" \t\"'+-.");
    return first != std::string_view::npos && std::isdigit(static_cast<unsigned char>(line[first])) != 0;
}

/// The columns of a line, up to the first that is no number.
std::vector<double> leading_numbers(std::string line) {
    const bool quoted = line.find('"') != std::string::npos;
    line = quoted ? without_quotes(line) : without_thousands(line);
    std::ranges::replace(line, ',', has_decimal_commas(line) ? '.' : ' ');
    std::ranges::replace(line, ';', ' ');
    std::istringstream words(line);
    std::vector<double> numbers;
    for (std::string word; words >> word;) {
        double value = 0;
        const char* end = word.data() + word.size();
        const auto read = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, value);
        if (read.ec != std::errc() || read.ptr != end)
            break;
        numbers.push_back(value);
    }
    return numbers;
}

} // namespace

MicrophoneCorrection load_microphone_correction(const std::filesystem::path& file) {
    const std::string text = read_text_file(file);
    const char line_end = text.find('\n') != std::string::npos ? '\n' : '\r';
    MicrophoneCorrection correction{file.filename().string()};
    std::vector<MicrophoneCorrection::Point>& points = correction.points;
    std::istringstream lines(text);
    std::string line;
    for (int number = 1; std::getline(lines, line, line_end); ++number) {
        const auto fail = [&](const char* cause) {
            throw Error(file, fmt::format("line {}: {}", number, cause));
        };
        const std::vector<double> columns = leading_numbers(line);
        if (columns.empty() && !points.empty() && starts_like_a_number(line))
            fail("its frequency cannot be read as a number of Hz");
        if (columns.empty() || (points.empty() && (columns.size() == 1 || columns[0] == 0)))
            continue; // a heading may begin with a number, and a table with 0 Hz
        if (columns.size() == 1)
            fail("a frequency needs a level in dB after it");
        if (!(columns[0] > 0 && columns[0] <= highest_microphone_hz) ||
            !(std::abs(columns[1]) <= largest_microphone_level.value))
            fail("this is not a frequency in Hz and a level in dB");
        if (!points.empty() && columns[0] < points.back().hz)
            fail("the frequencies must rise");
        if (points.size() == most_microphone_points)
            fail("there are too many points");
        if (points.empty() || columns[0] > points.back().hz)
            points.push_back({columns[0], {columns[1]}});
    }
    if (points.size() < 2)
        throw Error(file,
                    "not a microphone's correction: it needs lines of a frequency in Hz and a level in dB");
    return correction;
}

} // namespace acousma
