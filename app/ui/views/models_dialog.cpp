#include "app/ui/views/models_dialog.hpp"

#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// A name and a line about it, and at the right the button that chooses it.
void model_row(ModelShelf& models, const std::string& model, const std::string& title, const char* action) {
    ImGui::Separator();
    ImGui::AlignTextToFramePadding();
    label(title);
    ImGui::SameLine(right_edge() - px(170));
    if (models.awaited() == model) {
        if (button("Cancel", "What has been fetched is kept for the next try"))
            models.cancel();
    } else if (models.in_use() == model) {
        label("In use");
    } else if (button(action, "For the open song too, with its mix kept",
                      unless(!models.awaited(), "A model is still being fetched or loaded"))) {
        models.choose(model);
    }
}

void named_row(ModelShelf& models, Messages& messages, const NamedModel& model) {
    const std::optional<std::filesystem::path> folder = folder_of(model);
    ImGui::PushID(&model);
    model_row(models, model.name, fmt::format("{}, {}", model.name, model.size_text()),
              folder ? "Use" : "Fetch and use");
    if (folder == own_folder_of(model)) {
        ImGui::SameLine(right_edge() - px(76));
        if (button("Remove", "Deletes " + folder->string(),
                   unless(!models.awaited(), "A model is still being fetched or loaded")))
            messages.attempt([&] { models.remove(model); });
    }
    paragraph(model.description +
              (folder && folder != own_folder_of(model) ? ". It is in Hugging Face's cache." : ""));
    ImGui::PopID();
}

} // namespace

bool models_dialog(ModelShelf& models, Messages& messages, FileDialog& files, bool escaped) {
    if (!begin_dialog("Models of songs", {520, 0}))
        return true;

    paragraph(std::string(model_terms) + " They are fetched from the makers' pages on huggingface.co.",
              colour::ink);
    model_row(models, "", "Built in", "Use");
    paragraph("Quick, and always heard until a better model has caught up");
    for (const NamedModel& model : named_models())
        named_row(models, messages, model);
    if (!models.in_use().empty() && model_named(models.in_use()) == nullptr) {
        model_row(models, models.in_use(), "Your own", "");
        paragraph(models.in_use());
    }
    ImGui::Separator();
    if (button("Use a folder…",
               "One with a model's .yaml and .safetensors files, which are used where they lie"))
        files.ask({"Open a model's folder",
                   FileRequest::Purpose::folder,
                   {".yaml"},
                   [&models](const std::filesystem::path& folder) { models.choose(absolute(folder)); }});
    ImGui::SameLine();
    const bool closed = button("Close", "") || escaped;
    if (closed)
        ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
    return !closed;
}

void model_offer(ModelShelf& models) {
    const NamedModel& model = named_models().front();
    const bool here = folder_of(model).has_value();
    paragraph(here ? "A larger model of songs is already on this computer."
                   : fmt::format("A larger model ({}) can give cleaner parts.", model.size_text()),
              colour::ink);
    paragraph(model_terms);
    if (button(here ? "Use it" : "Fetch it",
               here ? "" : "From its makers' page on huggingface.co. The song plays on meanwhile."))
        models.choose(model.name);
    ImGui::SameLine();
    if (button("No, thanks", "Edit > Models of songs has it, should you change your mind"))
        models.offering = false;
}

} // namespace acousma
