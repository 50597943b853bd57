// Draws cells from songs whose parts are known, for fit_part_model.py.
//
//     sample_cues WEIGHTS OUT SONG...
//
// WEIGHTS holds the rounds so far as floats. OUT gets rows of floats: a cell's cues, the share of its
// power that lies across the main direction, and the best gain for each part along it and across it.
// The length of a row is printed.
#include "analysis/parts/part_model.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/open_sound.hpp"

#include <fstream>
#include <iostream>
#include <random>

namespace acousma {
namespace {

constexpr std::size_t cells_per_song = 4000;

Table<float> sampled(const std::filesystem::path& file, std::span<const float> weights) {
    using enum CellSpectrogram::Axis;
    const WholeSound song = read_whole_sound(file);
    Stems parts = silent_stems(part_count, song.samples.frames());
    Buffer mix(2, song.samples.frames());
    for (std::size_t c = 0; c < 2 * part_count; ++c) {
        add_scaled(song.samples[c], 1, parts[c / 2][c % 2]);
        add_scaled(song.samples[c], 1, mix[c % 2]);
    }
    PartModel model(mix, song.rate);
    model.fit(weights);
    Cues columns = model.next_cues();
    const CellSpectrogram& sound = model.spectrogram();
    const Plane total = mapped(std::plus(), sound.power(along), sound.power(across));
    const auto ratio = [](float a, float b) { return std::clamp(a / (b + 1e-12F), -0.5F, 1.5F); };
    columns.push_back(mapped(ratio, sound.power(across), total));
    for (const auto axis : {along, across})
        for (const Buffer& part : parts)
            columns.push_back(mapped(ratio, sound.product(sound.turned(part)[axis], sound.signal(axis)),
                                     sound.power(axis)));

    // Drawn by power, only the bass would be learnt; drawn evenly, mostly hiss.
    const Plane odds = mapped([](float power) { return std::pow(power, 0.7F); }, total);
    std::discrete_distribution<std::size_t> draw(odds.cells().begin(), odds.cells().end());
    std::mt19937 random(weights.size() + 1);
    Table<float> rows(cells_per_song, columns.size());
    for (std::size_t row = 0; row < cells_per_song; ++row)
        std::ranges::transform(columns, rows[row].begin(),
                               [cell = draw(random)](const Plane& column) { return column.cells()[cell]; });
    return rows;
}

} // namespace
} // namespace acousma

int main(int argc, char** argv) {
    if (argc < 4)
        return 2;
    std::vector<float> weights(std::filesystem::file_size(argv[1]) / sizeof(float));
    std::ifstream(argv[1], std::ios::binary)
        .read(reinterpret_cast<char*>(weights.data()),
              static_cast<std::streamsize>(std::span(weights).size_bytes()));
    std::vector<acousma::Table<float>> songs(argc - 3);
    acousma::parallel_for(songs.size(),
                          [&](std::size_t i) { songs[i] = acousma::sampled(argv[3 + i], weights); });
    std::ofstream out(argv[2], std::ios::binary);
    for (const auto& rows : songs)
        out.write(reinterpret_cast<const char*>(rows.cells().data()),
                  static_cast<std::streamsize>(rows.cells().size_bytes()));
    std::cout << songs.front().columns() << "\n";
    return out ? 0 : 1;
}
