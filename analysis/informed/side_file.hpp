#pragma once

#include "analysis/informed/informed_separator.hpp"
#include "audio/files/pending_file.hpp"

#include <fstream>

namespace acousma {

// The packets of an informed mix as a file of their own, to go with a lossy copy of it.

class SideFileWriter {
public:
    explicit SideFileWriter(const std::filesystem::path& file);
    /// Takes what a `MixSink` is given.
    void add(const Buffer& samples, std::string_view packet);
    /// The file appears now, whole. Throws `Error`.
    void commit();

private:
    void write_record(std::string_view content);

    PendingFile pending_;
    std::ofstream stream_;
    Frames position_ = 0;
    std::string landmark_; // the loudest stretch so far, which a reader uses to align a copy
    double landmark_energy_ = -1;
};

/// A separator for a copy of the mix at its own rate, which may be louder or softer, and up to a second
/// early or late. Throws `Error` if the file is damaged or belongs to another recording.
std::shared_ptr<const InformedSeparator> read_side_file(const std::filesystem::path& file,
                                                        const Clip& recording);

} // namespace acousma
