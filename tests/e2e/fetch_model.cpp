// fetch_model BYTES SHA256: fetches a model "tiny" of one network, 955717e8, as the program fetches a named
// one. No test's server could send a file with a published model's sum.
#include "app/tasks/named_models.hpp"

#include <iostream>

int main(int argc, char** argv) try {
    if (argc != 3)
        return 2;
    acousma::fetch_model({"tiny", "", "maker/Tiny", "pinned", {{"955717e8", std::stoull(argv[1]), argv[2]}}},
                         {});
} catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
}
