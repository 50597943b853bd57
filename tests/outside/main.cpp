// A program of someone else's, built on the installed libraries: it separates a recording into the
// present folder, and prints where each source was.
#include "analysis/separation/method.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/sound_writer.hpp"

#include <iostream>

int main(int argc, char** argv) try {
    using namespace acousma;
    if (argc != 2)
        return 2;
    const SharedClip recording = as_stereo(open_sound(argv[1]).clip);
    const Localisation found = locate(survey(*recording));
    const auto separator = make_separator(Method::live, found, recording->rate());
    const std::vector<SharedClip> stems = separate_to_spools(*recording, *separator);
    for (std::size_t k = 0; k < stems.size(); ++k) {
        write_sound(std::to_string(k + 1) + ".wav", *stems[k]);
        std::cout << found.directions.azimuths[k].value << "\n";
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
}
