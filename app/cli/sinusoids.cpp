#include "app/cli/sinusoids.hpp"

#include "analysis/damped/damped.hpp"
#include "analysis/informed/informed_peaks.hpp"
#include "analysis/informed/label.hpp"
#include "app/cli/outputs.hpp"
#include "app/cli/terminal.hpp"
#include "app/formats/derived_sound.hpp"
#include "app/formats/picture_file.hpp"
#include "app/formats/tag_file.hpp"
#include "audio/core/error.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/sound_writer.hpp"
#include "audio/files/spool.hpp"
#include "audio/partials/hierarchy.hpp"
#include "audio/partials/partials_file.hpp"
#include "audio/partials/pruning.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

namespace acousma {
namespace {

/// The models of one sound are held in memory whole.
constexpr Seconds longest_modelled{1200};

SharedClip open_to_model(const std::filesystem::path& input) {
    const OpenedSound sound = open_sound(input, terminal_progress("Reading"));
    if (!sound.notice.empty())
        tell(sound.notice);
    if (sound.clip->duration() > longest_modelled)
        throw Error(input, fmt::format("it is longer than the {} minutes that can be modelled at once",
                                       longest_modelled.value / 60));
    return sound.clip;
}

WholeSound read_mono(const std::filesystem::path& input) {
    const SharedClip clip = open_to_model(input);
    if (clip->channels() > 1)
        tell("the channels of " + input.filename().string() + " are mixed to one");
    return {mono_of(*clip, 0, clip->frames()), clip->rate()};
}

Partials partials_with_side(const WholeSound& sound, const PartialsCommand& options) {
    if (options.clean.empty()) {
        require_readable(options.side);
        std::ostringstream information;
        information << std::ifstream(options.side, std::ios::binary).rdbuf();
        try {
            return informed_partials(sound.samples[0], sound.rate, information.view());
        } catch (const Error& error) {
            throw Error(options.side, error.what());
        }
    }
    const WholeSound clean = read_mono(options.clean);
    if (clean.rate != sound.rate || clean.samples.frames() != sound.samples.frames())
        throw Error(options.clean, "it must have the rate and the length of " + options.input.string());
    const std::string information =
        peak_information(sound.samples[0], clean.samples[0], sound.rate, options.bits);
    write_text_file(options.side, information);
    return informed_partials(sound.samples[0], sound.rate, information);
}

} // namespace

void run_partials(const PartialsCommand& options) {
    const bool writes_side = !options.clean.empty();
    OutputSet outputs({options.input, writes_side ? options.clean : options.side});
    outputs.expect({options.output, options.residual, writes_side ? options.side : ""});
    expect_sound(options.residual, options.input);
    const WholeSound sound = read_mono(options.input);
    const Partials partials = !options.side.empty()
                                  ? partials_with_side(sound, options)
                                  : analyse_partials(sound.samples[0], sound.rate, options.analysis,
                                                     terminal_progress("Analysing"));
    if (!options.residual.empty())
        tell_gain(write_sound(options.residual, residual_of(sound.samples[0], partials), sound.rate));
    save_partials(partials, options.output);
    outputs.commit();
    if (writes_side)
        fmt::print("{}: {} bits\n", options.side.string(), 8 * std::filesystem::file_size(options.side));
    fmt::print("{}: {} partials\n", options.output.string(), partials.tracks.size());
}

void run_synth(const SynthCommand& options) {
    constexpr Frames block = 1 << 18;
    expect_sound(options.output, options.input);
    Partials partials = load_partials(options.input);
    if (partials.duration() > longest_modelled * 3)
        throw Error(options.input, fmt::format("it lasts {:.0f} s, and at most an hour is played",
                                               partials.duration().value));
    transpose(partials, options.pitch);
    if (options.prune)
        tell(fmt::format("{:.0f}% of the breakpoints cannot be heard, and are left out",
                         100 * prune_inaudible(partials)));
    (options.stretch_vibrato ? stretch_plainly : stretch)(partials, options.stretch);
    prepare_to_play(partials);
    if (options.label)
        write_label(partials, *options.label);

    const int own_rate = partials.rate > 0 ? partials.rate : 44100;
    const int rate = options.rate > 0 ? options.rate : own_rate;
    const Frames length = std::max<Frames>(frames_in(partials.duration(), rate), 1);
    Spool sound(rate, 1); // first, since its peak may decide the file's gain
    const Progress progress = terminal_progress("Synthesising");
    for (Frames start = 0; start < length; start += block) {
        progress.report(static_cast<double>(start) / static_cast<double>(length));
        const std::size_t count = std::min(block, length - start);
        sound.append(synthesise(partials, rate, start, count, options.synthesis), count);
    }
    tell_gain(write_sound(options.output, *sound.clip()));
    fmt::print("{}: {} partials, {} Hz, {:.2f} s\n", options.output.string(), partials.tracks.size(), rate,
               duration_of(length, rate).value);
}

void run_resynth(const ResynthCommand& options) {
    expect_sound(options.output, options.input);
    const SharedClip sound = open_to_model(options.input);
    const SharedClip made = resynthesised(*sound, options.how, terminal_progress("Resynthesising"));
    tell_gain(write_derived_sound(options.output, made, read_tags(options.input).for_version("Resynthesis")));
    fmt::print("{}: {} Hz, {:.2f} s\n", options.output.string(), made->rate(), made->duration().value);
}

void run_picture(const PictureCommand& options) {
    OutputSet({options.input, options.hidden}).expect({options.output});
    if (!options.hidden.empty())
        expect_sound(options.output, options.input);
    const SharedClip clip = open_to_model(options.input);
    Buffer sound = clip->read(0, clip->frames());
    std::optional<GreyPicture> picture;
    if (options.hidden.empty()) {
        picture = find_picture(sound, clip->rate());
        if (!picture)
            throw Error(options.input, "no picture can be read in it");
        save_picture(*picture, options.output);
    } else {
        if (const std::string ending = extension_of(options.output); ending == ".mp3" || ending == ".opus")
            throw Error(options.output, "lossy coding would wipe the picture out: use .wav, .flac or .aiff");
        picture = load_picture(options.hidden);
        try {
            picture = hide_picture(*picture, sound, clip->rate());
        } catch (const Error& error) {
            throw Error(options.input, error.what());
        }
        tell_gain(write_sound(options.output, std::move(sound), clip->rate()));
    }
    fmt::print("{}: {} by {} pixels\n", options.output.string(), picture->width, picture->height);
}

void run_label(const LabelCommand& options) {
    const WholeSound sound = read_mono(options.input);
    const std::optional<std::string> text = read_label(sound.samples[0], sound.rate);
    if (!text)
        throw Error(options.input, "no label can be read in it");
    fmt::print("{}\n", printable(*text));
}

void run_modes(const ModesCommand& options) {
    expect_sound(options.output, options.input);
    const WholeSound sound = read_mono(options.input);
    const std::size_t start = frames_in(options.start, sound.rate);
    const std::size_t length = frames_in(options.length, sound.rate);
    if (start + length > sound.samples.frames())
        throw Error(options.input, "it ends before the stretch that was asked for does");
    const std::vector<Peak> terms =
        DampedAnalyser(sound.rate).analyse(sound.samples[0].subspan(start, length), options.count);
    if (!options.output.empty())
        tell_gain(write_sound(options.output, synthesise_damped(terms, sound.rate, length, options.pitch),
                              sound.rate));
    fmt::print("hz,level_db,phase,decay_db_per_second\n");
    for (const Peak& term : terms)
        fmt::print("{:.3f},{:.2f},{:.3f},{:.2f}\n", term.hz, decibels(term.amplitude).value, term.phase,
                   -term.growth * 20 / std::numbers::ln10);
}

void run_noise(const NoiseCommand& options) {
    expect_sound(options.output, options.input);
    const WholeSound sound = read_mono(options.input);
    const std::size_t window = nearest_power_of_two(sound.rate / 43.0);
    const std::vector<double> spectrum = noise_spectrum(sound.samples[0], window, options.method);
    if (!options.output.empty())
        tell_gain(
            write_sound(options.output, synthesise_noise(spectrum, sound.samples.frames()), sound.rate));
    fmt::print("hz,level_db\n");
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin)
        fmt::print("{:.1f},{:.2f}\n", static_cast<double>(bin) * sound.rate / static_cast<double>(window),
                   decibels(std::sqrt(spectrum[bin])).value);
}

} // namespace acousma
