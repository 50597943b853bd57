#pragma once

#include "analysis/repair/repair.hpp"
#include "app/formats/informed_file.hpp"

namespace acousma {

struct RepairCommand {
    std::filesystem::path input;
    std::filesystem::path output;
    std::vector<std::pair<Seconds, Seconds>> gaps;
    RepairMethod method = RepairMethod::automatic;
};
void run_repair(const RepairCommand& options);

struct NotesCommand {
    std::filesystem::path input;
    std::filesystem::path output;
};
void run_notes(const NotesCommand& options);
void run_beats(const NotesCommand& options);

struct MixCommand {
    std::vector<std::filesystem::path> stems;
    InformedFiles files;
};
void run_mix(const MixCommand& options);

} // namespace acousma
