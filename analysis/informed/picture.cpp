#include "analysis/informed/picture.hpp"

#include "analysis/informed/masking.hpp"
#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/partials/pruning.hpp"
#include "audio/spectrum/lapped.hpp"

#include <random>

namespace acousma {
namespace {

constexpr std::size_t row_pixels = 8;
constexpr std::size_t first_bark = 17; // 4 kHz
constexpr int lowest_picture_rate = 32000;
constexpr double white = 0.5;         // of the threshold's amplitude
constexpr std::size_t title_rows = 8; // the size and its check, a bit to a pixel
constexpr std::size_t title_copies = 5;

using Row = std::array<double, row_pixels>; // 0 is black and 1 is white

/// The lapped transform of a sound, whose frames are rows of pixels.
///
/// The paper replaces a whole band by noise, which would be audible. Here a pixel sets only the band's
/// projection on a random pattern of signs. The masking threshold is computed without that projection, so the
/// reader finds the same one.
class Canvas {
public:
    Canvas(const Buffer& sound, int rate)
        : masking_(rate),
          frame_(masking_.window()), run_{frame_, std::max<std::size_t>(sound.frames() / frame_, 2) - 2,
                                          false, false},
          spectra_(run_.frames > 0 ? lapped_spectra(sound, frame_, run_) : Buffer()) {
        std::minstd_rand random(1);
        for (std::size_t k = 0; k < frame_; ++k) {
            barks_.push_back(static_cast<std::size_t>(
                bark_of((static_cast<double>(k) + 0.5) * rate / 2 / static_cast<double>(frame_))));
            if (barks_[k] - first_bark < row_pixels)
                ++sizes_[barks_[k] - first_bark];
        }
        signs_.resize(3 * frame_);
        std::ranges::generate(signs_, [&] { return (random() >> 15 & 1) != 0 ? 1.0F : -1.0F; });
    }

    std::size_t rows() const { return run_.frames; }

    /// The mean of all channels.
    Row read(std::size_t row) const {
        Row mean{};
        for (std::size_t c = 0; c < spectra_.channels(); ++c)
            for (std::size_t b = 0; const Carrier& carrier : carriers(c, row))
                mean[b++] += std::min(std::abs(carrier.amplitude) / (white * carrier.threshold), 1.0) /
                             static_cast<double>(spectra_.channels());
        return mean;
    }

    /// A change that would pass the threshold is made only in part, which leaves a speck.
    void write(std::span<const Row> picture, Buffer& sound) const {
        Buffer changes(spectra_.channels(), spectra_.frames());
        for (std::size_t row = 0; row < picture.size(); ++row)
            for (std::size_t c = 0; c < spectra_.channels(); ++c) {
                Row steps{};
                for (std::size_t b = 0; const auto [amplitude, threshold] : carriers(c, row)) {
                    const double wanted = std::copysign(picture[row][b] * white * threshold, amplitude);
                    steps[b] = std::clamp(wanted - amplitude, -threshold, threshold) / std::sqrt(sizes_[b]);
                    ++b;
                }
                for (std::size_t k = 0; k < frame_; ++k)
                    if (barks_[k] - first_bark < row_pixels)
                        changes[c][row * frame_ + k] =
                            sign(row, k) * static_cast<float>(steps[barks_[k] - first_bark]);
            }
        add_lapped(changes, frame_, run_, sound);
    }

private:
    struct Carrier {
        double amplitude = 0;
        double threshold = 0;
    };

    /// The pattern moves from row to row, or it would be a tone.
    float sign(std::size_t row, std::size_t k) const { return signs_[(row * 389) % (2 * frame_) + k]; }

    std::array<Carrier, row_pixels> carriers(std::size_t channel, std::size_t row) const {
        const auto coefficients = spectra_[channel].subspan(row * frame_, frame_);
        const auto frame = static_cast<double>(frame_);
        std::array<Carrier, row_pixels> found{};
        std::vector<double> powers(masking_.band_of_bin().back() + 1);
        for (std::size_t k = 0; k < frame_; ++k) {
            powers[barks_[k]] += square(coefficients[k]) / frame;
            if (const std::size_t b = barks_[k] - first_bark; b < row_pixels)
                found[b].amplitude += sign(row, k) * coefficients[k] / std::sqrt(sizes_[b]);
        }
        for (std::size_t b = 0; b < row_pixels; ++b)
            powers[first_bark + b] -= square(found[b].amplitude) / frame;
        const std::vector<double> thresholds = masking_.threshold(powers);
        for (std::size_t b = 0; b < row_pixels; ++b)
            found[b].threshold = std::sqrt(thresholds[first_bark + b] * frame);
        return found;
    }

    Masking masking_;
    std::size_t frame_;
    LappedRun run_;
    Buffer spectra_;
    std::vector<std::size_t> barks_;         // of each coefficient
    std::array<double, row_pixels> sizes_{}; // coefficients in each band
    std::vector<float> signs_;
};

/// The picture goes in strips of eight pixels, each from top to bottom.
std::size_t rows_for(std::size_t width, std::size_t height) {
    return title_rows * title_copies + (width + row_pixels - 1) / row_pixels * height;
}

std::size_t row_of(const GreyPicture& picture, std::size_t x, std::size_t y) {
    return title_rows * title_copies + x / row_pixels * picture.height + y;
}

std::string title_of(std::size_t width, std::size_t height) {
    const std::string size = bytes_of_number(width, 2) + bytes_of_number(height, 2);
    return size + bytes_of_number(crc32(size), 4);
}

/// Each new pixel is the mean of those it covers.
GreyPicture shrunk(const GreyPicture& picture, std::size_t width, std::size_t height) {
    std::vector<std::size_t> sums(width * height);
    std::vector<std::size_t> counts(sums.size());
    for (std::size_t y = 0; y < picture.height; ++y)
        for (std::size_t x = 0; x < picture.width; ++x) {
            const std::size_t cell = y * height / picture.height * width + x * width / picture.width;
            sums[cell] += picture.pixels[y * picture.width + x];
            ++counts[cell];
        }
    GreyPicture small{width, height, {}};
    std::ranges::transform(sums, counts, std::back_inserter(small.pixels),
                           [](std::size_t sum, std::size_t count) {
                               return static_cast<std::uint8_t>((sum + count / 2) / count);
                           });
    return small;
}

} // namespace

GreyPicture hide_picture(const GreyPicture& picture, Buffer& sound, int rate) {
    if (rate < lowest_picture_rate)
        throw Error("a picture needs a rate of 32 kHz or more");
    const Canvas canvas(sound, rate);
    const auto height_at = [&](std::size_t width) {
        return std::max<std::size_t>(picture.height * width / picture.width, 1);
    };
    std::size_t width = std::min<std::size_t>(picture.width, 65535);
    while (width > 0 && (rows_for(width, height_at(width)) > canvas.rows() || height_at(width) > 65535))
        --width;
    if (width == 0)
        throw Error("it is too short to hide a picture in");
    GreyPicture hidden = shrunk(picture, width, height_at(width));

    std::vector<Row> rows(rows_for(hidden.width, hidden.height));
    const std::string title = title_of(hidden.width, hidden.height);
    for (std::size_t row = 0; row < title_rows * title_copies; ++row)
        for (std::size_t bit = 0; bit < row_pixels; ++bit)
            rows[row][bit] = title[row % title_rows] >> bit & 1;
    for (std::size_t y = 0; y < hidden.height; ++y)
        for (std::size_t x = 0; x < hidden.width; ++x)
            rows[row_of(hidden, x, y)][x % row_pixels] = hidden.pixels[y * hidden.width + x] / 255.0;
    canvas.write(rows, sound);
    return hidden;
}

std::optional<GreyPicture> find_picture(const Buffer& sound, int rate) {
    if (rate < lowest_picture_rate)
        return {};
    const Canvas canvas(sound, rate);
    if (canvas.rows() < rows_for(1, 1))
        return {};
    std::array<Row, title_rows> votes{};
    for (std::size_t row = 0; row < title_rows * title_copies; ++row)
        std::ranges::transform(canvas.read(row), votes[row % title_rows], votes[row % title_rows].begin(),
                               std::plus());
    std::string title;
    for (const Row& row : votes) {
        unsigned byte = 0;
        for (std::size_t bit = 0; bit < row_pixels; ++bit)
            byte |= (row[bit] > title_copies / 2.0 ? 1U : 0U) << bit;
        title += bytes_of_number(byte, 1);
    }
    GreyPicture picture{number_at(title, 0, 2), number_at(title, 2, 2), {}};
    if (title != title_of(picture.width, picture.height) || picture.width * picture.height == 0 ||
        rows_for(picture.width, picture.height) > canvas.rows())
        return {};
    picture.pixels.resize(picture.width * picture.height);
    for (std::size_t y = 0; y < picture.height; ++y)
        for (std::size_t left = 0; left < picture.width; left += row_pixels) {
            const Row row = canvas.read(row_of(picture, left, y));
            for (std::size_t x = left; x < std::min(left + row_pixels, picture.width); ++x)
                picture.pixels[y * picture.width + x] =
                    static_cast<std::uint8_t>(std::lround(255 * row[x - left]));
        }
    return picture;
}

} // namespace acousma
