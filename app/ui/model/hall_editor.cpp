#include "app/ui/model/hall_editor.hpp"

namespace acousma {

void HallEditor::adopt(const Layout& layout) {
    Layout named = layout;
    messages_->attempt([&] { named = shelf_->add(layout); });
    apply(use_layout, named);
}

void HallEditor::forget_layout() {
    if (layout())
        shelf_->forget(layout()->name);
    apply(use_layout, std::nullopt);
}

void HallEditor::refresh(bool gesture) {
    const Document& document = workspace_->project().document;
    hall_ = document.state().hall;
    if (walk && layout() && walk->steps() < layout()->speakers.size())
        identified = walk->steps();
    else if (walk)
        stop_noise();
    if (gesture || !layout() || is_preset(*layout()) || layout()->fault())
        return;
    messages_->attempt([&] {
        if (const Layout named = shelf_->update(*layout()); named.name != layout()->name)
            apply(use_layout, named);
    });
    hall_ = document.state().hall;
}

} // namespace acousma
