#pragma once

// What the definitions of the commands are written with.

#include "app/tasks/model_choice.hpp"
#include "audio/devices/stream.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#if __has_include(<CLI/ExtraValidators.hpp>) // from CLI11 2.6 on
#include <CLI/ExtraValidators.hpp>
#endif

namespace acousma {

void add_scene_commands(CLI::App& app);
void add_models_command(CLI::App& app);
void add_calibrate(CLI::App& app);
void add_sinusoid_commands(CLI::App& app);
void add_editing_commands(CLI::App& app);

/// Adds a command that fills its own options and then runs `run` on them.
template <class Options>
std::pair<CLI::App&, Options&> add_command(CLI::App& parent, const std::string& name,
                                           const std::string& purpose, const std::string& example,
                                           void (*run)(const Options&)) {
    const auto options = std::make_shared<Options>();
    CLI::App* command = parent.add_subcommand(name, purpose)->footer("Example:\n  acousma " + example);
    command->callback([options, run] { run(*options); });
    return {*command, *options};
}

template <class Value, class Target>
CLI::Option* add_choice(CLI::App& command, const std::string& name, Target& target,
                        const std::vector<std::pair<std::string, Value>>& choices, const std::string& help) {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& choice : choices)
        words.push_back(choice.first);
    const auto store = [&target, choices](const std::string& word) {
        target = std::ranges::find(choices, word, &std::pair<std::string, Value>::first)->second;
    };
    return command.add_option_function<std::string>(name, store, help)->check(CLI::IsMember(words));
}

/// A choice among the rows of a table, each with a `name` and a `help`. The first is the default.
template <class Index, class Kind>
void add_kinds(CLI::App& command, const std::string& name, Index& target, std::span<const Kind> kinds,
               std::string help) {
    std::vector<std::pair<std::string, Index>> choices;
    for (const Kind& kind : kinds) {
        help += std::string("\n") + kind.name + (choices.empty() ? ", the default, " : " ") + kind.help;
        choices.emplace_back(kind.name, static_cast<Index>(choices.size()));
    }
    add_choice(command, name, target, choices, help);
}

/// A number in a range. CLI11's own check lets "nan" through.
template <class Target, class Number>
CLI::Option* add_number(CLI::App& command, const std::string& name, Target& target, Number lowest,
                        Number highest, const std::string& help) {
    const auto store = [&target, name](const Number& value) {
        if (std::isnan(static_cast<double>(value)))
            throw CLI::ValidationError(name, "not a number");
        target = Target{value};
    };
    return command.add_option_function<Number>(name, store, help)->check(CLI::Range(lowest, highest));
}

inline void add_model(CLI::App& command, ModelChoice& choice) {
    command.add_option(
        "--model", choice.model,
        "For songs: a name from \"acousma models\", a folder with HT Demucs, or a file that you have fitted");
    add_choice<demucs::Precision>(
        command, "--precision", choice.precision,
        {{"auto", demucs::Precision::automatic}, {"full", demucs::Precision::full}},
        "Of HT Demucs. By default it uses bfloat16 where the processor is faster so");
}

inline void add_latency(CLI::App& command, std::optional<Seconds>& latency) {
    const auto store = [&latency](double milliseconds) {
        if (std::isnan(milliseconds))
            throw CLI::ValidationError("--latency", "not a number");
        latency = Seconds{milliseconds / 1000};
    };
    command
        .add_option_function<double>(
            "--latency", store,
            "The output's buffer in ms. By default it suits the device, and grows after dropouts")
        ->check(CLI::Range(1000 * shortest_latency.value, 1000 * longest_latency.value));
}

} // namespace acousma
