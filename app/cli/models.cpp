#include "app/cli/options.hpp"
#include "app/cli/terminal.hpp"
#include "app/tasks/named_models.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>

#include <iostream>

#include <unistd.h>

namespace acousma {
namespace {

struct ModelOptions {
    std::string name;
};

void list_models() {
    for (const NamedModel& model : named_models())
        fmt::print("{}\t{}\t{}\t{}\n", model.name, model.size_text(),
                   printable(folder_of(model).value_or("not fetched").string()), model.description);
    tell(model_terms);
}

void run_get(const ModelOptions& options) {
    const NamedModel& model = *model_named(options.name);
    tell(model_terms);
    if (!folder_of(model)) {
        if (isatty(STDIN_FILENO) != 0 && isatty(STDERR_FILENO) != 0) {
            fmt::print(stderr, "Fetch {} from {} on those terms? [y/N] ", model.size_text(),
                       model.repository);
            if (std::tolower(std::cin.get()) != 'y')
                throw Error("nothing was fetched");
        }
        fetch_model(model, terminal_progress("Fetching " + model.size_text()));
    }
    fmt::print("{}\n", printable(folder_of(model).value().string()));
}

void run_remove(const ModelOptions& options) {
    const NamedModel& model = *model_named(options.name);
    const bool removed = remove_model(model);
    if (const auto folder = folder_of(model))
        tell(fmt::format("Hugging Face's cache has a copy, which is left alone: {}", folder->string()));
    else if (!removed)
        tell(model.name + " had not been fetched");
}

} // namespace

void add_models_command(CLI::App& app) {
    CLI::App& models = *app.add_subcommand("models", "List, fetch or remove better models of songs");
    models.require_subcommand(0, 1)->footer("Example:\n  acousma models get htdemucs");
    models.callback([&models] {
        if (models.get_subcommands().empty())
            list_models();
    });
    std::vector<std::string> names;
    std::ranges::transform(named_models(), std::back_inserter(names), &NamedModel::name);
    for (const auto& [command, options] :
         {add_command(models, "get", "Fetch a model from its makers, after showing its terms",
                      "models get htdemucs", run_get),
          add_command(models, "remove", "Remove a model that was fetched", "models remove htdemucs",
                      run_remove)})
        command.add_option("NAME", options.name, "The model")->required()->check(CLI::IsMember(names));
}

} // namespace acousma
