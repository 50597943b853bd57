#pragma once

// Acousma for other programs: open a recording, separate it, place its sources and render it.
//
//     acousma::Remix remix("song.mp3");
//     remix.separate();
//     for (std::size_t k = 0; k < remix.size(); ++k)
//         if (remix.part(k) == "percussion")
//             remix.place(k, 180);
//     remix.render("surround.wav", "5.1");
//
// Link to the CMake target `Acousma::acousma`. This header needs only the standard library, and what it
// declares keeps working in every later release.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace acousma {

/// A scene of sources, numbered from 0. It gives the same sound as the program does.
///
/// Every failure throws a `std::runtime_error` whose message is fit to show, and leaves the remix as it was.
/// A number that is no source's throws `std::out_of_range`. One thread at a time may use a remix; long calls
/// use every core, and none is fit for an audio callback.
class Remix {
public:
    /// Is given the share of a long call that is done, perhaps on several threads at once. If it returns
    /// false, the call ends by throwing a `std::exception`.
    using OnProgress = std::function<bool(double)>;

    /// Opens a scene (.json), or any sound file as one source.
    explicit Remix(const std::filesystem::path& file);

    Remix(Remix&&) noexcept;
    Remix& operator=(Remix&&) noexcept;
    ~Remix();

    /// Finds the sources of the sound file, and puts them in the place of those that there were. They add up
    /// to the recording. `model` is as `acousma separate --model` takes it. A scene is left as it is.
    void separate(const std::string& model = "", const OnProgress& on_progress = {});

    /// What a user should be told about how the file was read, such as that it is cut short.
    const std::vector<std::string>& notices() const;

    std::size_t size() const;
    std::string name(std::size_t source) const;

    /// "lead", "bass", "percussion", "guitar", "piano" or "rest".
    std::string part(std::size_t source) const;

    /// In degrees: 0 is ahead, and positive is left. At first it is where the source was found.
    double azimuth(std::size_t source) const;

    // A source's own sound, from where it enters.
    int rate(std::size_t source) const;
    std::size_t channels(std::size_t source) const;
    std::int64_t frames(std::size_t source) const;

    /// `count` interleaved frames from frame `first`. Beyond either end is silence.
    std::vector<float> read(std::size_t source, std::int64_t first, std::size_t count) const;

    /// Degrees to the left, degrees up, and metres. At 1 m a source has its recorded level.
    void place(std::size_t source, double azimuth, double elevation = 0, double distance = 1);

    void set_gain(std::size_t source, double decibels);
    void set_mute(std::size_t source, bool mute);

    /// Writes a sound file, whole or not at all; its extension gives the format. `layout` is as `acousma
    /// render
    /// --layout` takes it: "headphones", a preset such as "5.1", "ambix1" to "ambix7", or a layout's file.
    void render(const std::filesystem::path& file, const std::string& layout = "headphones",
                const OnProgress& on_progress = {}) const;

    /// Writes a scene that the program opens, with the separated sounds in a folder beside it.
    void save(const std::filesystem::path& file);

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace acousma
