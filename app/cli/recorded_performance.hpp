#pragma once

#include "app/tasks/input_recorder.hpp"
#include "app/tasks/performance_pass.hpp"

namespace acousma {

/// What `play --record` keeps. Every failure throws `Error`.
class RecordedPerformance {
public:
    /// It makes sure that the file can be written.
    explicit RecordedPerformance(std::filesystem::path file);

    /// Call before and after each change of the scene. When a pass ends, the scene gets its automation.
    void update(Scene& scene, const std::shared_ptr<Player>& player);

    void save(Scene scene, const std::optional<Layout>& layout);

private:
    void end_inputs();

    std::filesystem::path file_;
    std::optional<PerformancePass> pass_;
    std::optional<InputRecorder> inputs_;
    std::vector<RecordedInput> recorded_;
};

} // namespace acousma
