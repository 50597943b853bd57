#include "spatial/geometry/harmonics.hpp"
#include "spatial/geometry/quadrature.hpp"
#include "spatial/panning/field_decoders.hpp"

namespace acousma {
namespace {

/// A head of 9 cm radius needs one more order for each such step of frequency.
constexpr double hz_an_order = 600;

struct EarsAt {
    Harmonics harmonics;
    float weight;
    std::array<std::vector<Complex>, 2> responses;
};

/// The panner times a wave at the nearer ear. Timed at the centre of the head, it needs fewer orders.
EarsAt ears_at(const QuadraturePoint& point, const Panner& headphones, std::size_t order) {
    constexpr double unambiguous_hz = 400; // where the interaural phase is within half a turn
    const FrequencyGrid& grid = headphones.shape().grid;
    Routing routing = headphones.blank_routing();
    headphones.route({point.direction}, routing);
    EarsAt ears{harmonics_of({point.direction}, order),
                static_cast<float>(point.weight),
                {routing.filters[0].response, routing.filters[1].response}};
    const auto bin = static_cast<std::size_t>(std::ceil(unambiguous_hz / grid.hz(1)));
    const float step = std::abs(std::arg(ears.responses[0][bin] * std::conj(ears.responses[1][bin]))) /
                       static_cast<float>(2 * bin);
    for (std::vector<Complex>& response : ears.responses)
        for (std::size_t i = 0; i < response.size(); ++i)
            response[i] *= std::polar(1.0F, step * static_cast<float>(i));
    return ears;
}

} // namespace

std::vector<std::array<OutputFilter, 2>> headphone_decoder(const Panner& headphones, std::size_t order) {
    std::vector<EarsAt> all;
    for (const QuadraturePoint& point : gauss_quadrature(order + 5))
        all.push_back(ears_at(point, headphones, order));
    const std::size_t count = ambisonic_channels(order);
    const std::vector<Complex> blank(all.front().responses[0].size());
    std::vector<std::array<OutputFilter, 2>> filters(count, {{{0, blank}, {1, blank}}});
    for (std::size_t ear = 0; ear < 2; ++ear) {
        std::vector<Complex> fitted(count); // in the bin before
        for (std::size_t bin = 0; bin < blank.size(); ++bin) {
            const bool magnitude_only =
                headphones.shape().grid.hz(bin) > hz_an_order * static_cast<double>(order);
            std::vector<Complex> sum(count);
            for (const EarsAt& point : all) {
                Complex wanted = point.responses[ear][bin];
                if (magnitude_only) { // with the phase that the fit has there already
                    Complex has = 1e-12F;
                    for (std::size_t h = 0; h < count; ++h)
                        has += fitted[h] * point.harmonics[h];
                    wanted = has * std::sqrt(std::norm(wanted) / std::norm(has));
                }
                for (std::size_t h = 0; h < count; ++h)
                    sum[h] += wanted * (point.weight * point.harmonics[h]);
            }
            for (std::size_t h = 0; h < count; ++h)
                filters[h][ear].response[bin] = fitted[h] =
                    sum[h] * static_cast<float>(2 * order_of_channel(h) + 1);
        }
    }
    return filters;
}

} // namespace acousma
