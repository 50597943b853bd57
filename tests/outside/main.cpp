// A program of someone else's, built on the installed library. It separates a recording and prints where each
// source was. Then it puts the first one behind the listener, and writes the scene and a render into the
// present folder.
#include <acousma.hpp>

#include <iostream>

int main(int argc, char** argv) try {
    if (argc != 2)
        return 2;
    acousma::Remix remix(argv[1]);
    remix.separate();
    for (std::size_t k = 0; k < remix.size(); ++k) {
        std::cout << remix.azimuth(k) << "\n";
        remix.set_mute(k, k > 0);
    }
    remix.place(0, 180);
    remix.save("scene.json");
    remix.render("ring.wav", "ring8");
} catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
}
