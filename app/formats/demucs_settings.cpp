#include "app/formats/demucs_settings.hpp"

#include "audio/core/error.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace acousma {
namespace {

/// Only these values are implemented.
constexpr const char* fixed_settings = R"({
    "audio_channels": 2, "channels_time": null, "cac": true, "rewrite": true, "multi_freqs": null,
    "kernel_size": 8, "stride": 4, "context": 1, "context_enc": 0, "use_train_segment": true,
    "t_emb": "sin", "t_norm_in": true, "t_group_norm": false, "t_norm_first": true, "t_norm_out": true,
    "t_layer_scale": true, "t_gelu": true, "t_sin_random_shift": 0, "t_cross_first": false,
    "t_sparse_self_attn": false, "t_sparse_cross_attn": false})";

/// These matter only to training, or to something that the fixed settings leave out.
constexpr std::array idle_settings{"wiener_iters",
                                   "end_iters",
                                   "wiener_residual",
                                   "multi_freqs_depth",
                                   "emb_smooth",
                                   "time_stride",
                                   "norm_groups",
                                   "dconv_init",
                                   "rescale",
                                   "t_dropout",
                                   "t_max_positions",
                                   "t_norm_in_group",
                                   "t_weight_decay",
                                   "t_lr",
                                   "t_cape_mean_normalize",
                                   "t_cape_augment",
                                   "t_cape_glob_loc_scale",
                                   "t_mask_type",
                                   "t_mask_random_seed",
                                   "t_sparse_attn_window",
                                   "t_global_window",
                                   "t_sparsity",
                                   "t_auto_sparsity"};

/// Python's keyword arguments. Each is removed as it is read.
class Arguments {
public:
    Arguments(nlohmann::json values, std::filesystem::path file)
        : values_(std::move(values)), file_(std::move(file)) {}

    [[noreturn]] void refuse(const std::string& key, const std::string& cause) const {
        throw Error(file_, fmt::format("its setting \"{:.80}\" {}", key, cause));
    }

    /// It may be written as a fraction.
    double number(const std::string& key, double usual, double lowest, double highest) {
        const nlohmann::json value = take(key);
        double number = value.is_null() ? usual : std::nan("");
        if (value.is_number())
            number = value.get<double>();
        else if (value.is_object() && value.value("_type", "") == "fraction")
            number = value.at("numerator").get<double>() / value.at("denominator").get<double>();
        if (number >= lowest && number <= highest)
            return number;
        refuse(key, fmt::format("is implemented only from {:g} to {:g}", lowest, highest));
    }

    std::size_t count(const std::string& key, std::size_t usual, double lowest, double highest) {
        const double value = number(key, static_cast<double>(usual), lowest, highest);
        if (value != std::floor(value))
            refuse(key, "must be a whole number");
        return static_cast<std::size_t>(value);
    }

    std::vector<std::string> names(const std::string& key, std::size_t most) {
        const nlohmann::json value = take(key);
        if (!value.is_array() || value.empty() || value.size() > most ||
            !std::all_of(value.begin(), value.end(), std::mem_fn(&nlohmann::json::is_string)))
            refuse(key, fmt::format("must be a list of up to {} names", most));
        return value.get<std::vector<std::string>>();
    }

    /// Python takes null, false, 0 and an empty list alike, and true for 1.
    void require(const std::string& key, const nlohmann::json& wanted) {
        const auto is_false = [](const nlohmann::json& value) {
            return value.empty() || value == false || value == 0;
        };
        if (!values_.contains(key))
            return;
        const nlohmann::json value = take(key);
        if (is_false(wanted) ? !is_false(value) : value != wanted && (wanted != true || value != 1))
            refuse(key, "is implemented only as " + wanted.dump());
    }

    void finish() {
        for (const char* key : idle_settings)
            values_.erase(key);
        if (!values_.empty())
            refuse(values_.begin().key(), "is unknown, so it cannot be run");
    }

private:
    nlohmann::json take(const std::string& key) {
        nlohmann::json value = std::move(values_[key]);
        values_.erase(key);
        return value;
    }

    nlohmann::json values_;
    std::filesystem::path file_;
};

demucs::Shape shape_from(Arguments arguments) {
    demucs::Shape shape;
    const auto fixed = nlohmann::json::parse(fixed_settings);
    for (const auto& [key, value] : fixed.items())
        arguments.require(key, value);
    shape.sources = arguments.names("sources", 16);
    shape.rate = static_cast<int>(arguments.count("samplerate", shape.rate, 8000, 96000));
    shape.segment = static_cast<std::size_t>(arguments.number("segment", 10, 0.25, 20) * shape.rate + 1e-6);
    shape.window = arguments.count("nfft", shape.window, 64, 8192);
    shape.depth = arguments.count("depth", shape.depth, 1, 5);
    arguments.count("norm_starts", 4, static_cast<double>(shape.depth),
                    1e9); // so that no level is normalised
    shape.channels = arguments.count("channels", shape.channels, 4, 128);
    shape.growth = arguments.count("growth", shape.growth, 1, 4);
    shape.embedding_gain = static_cast<float>(arguments.number("freq_emb", 0.2, 0, 1e3) *
                                              arguments.number("emb_scale", 10, 1e-3, 1e3));
    const std::size_t residuals = arguments.count("dconv_mode", 1, 0, 3);
    shape.residual_encoder = (residuals & 1U) != 0;
    shape.residual_decoder = (residuals & 2U) != 0;
    shape.residual_depth = arguments.count("dconv_depth", shape.residual_depth, 0, 8);
    shape.residual_compression =
        arguments.number("dconv_comp", shape.residual_compression, 1, static_cast<double>(shape.channels));
    shape.bottom_channels = arguments.count("bottom_channels", 0, 0, 4096);
    shape.transformer_layers = arguments.count("t_layers", shape.transformer_layers, 1, 32);
    shape.heads = arguments.count("t_heads", shape.heads, 1, 64);
    shape.hidden_scale = arguments.number("t_hidden_scale", shape.hidden_scale, 1, 16);
    shape.longest_period = arguments.number("t_max_period", shape.longest_period, 1, 1e9);
    shape.position_gain = static_cast<float>(arguments.number("t_weight_pos_embed", 1, -1e3, 1e3));
    arguments.finish();

    constexpr std::size_t most_tokens = 20000; // attention takes the square of this in time
    const std::size_t shortening = std::size_t{1} << (2 * shape.depth);
    if (!std::has_single_bit(shape.window) || shape.window / 2 < 4 * shortening ||
        shape.window > shape.segment)
        arguments.refuse(
            "nfft",
            "must be a power of two that fits the segment, and leaves four frequencies at the last level");
    if (2 * shape.segment / shortening > most_tokens)
        arguments.refuse("segment", "is too long for so few levels");
    if (shape.width() % shape.heads != 0 || shape.width() % 4 != 0)
        arguments.refuse("t_heads", "must divide the transformer's width, as must 4");
    return shape;
}

} // namespace

demucs::Shape demucs_shape_in(const TensorFile& tensors, const std::filesystem::path& file) {
    const std::string kind = tensors.metadata("klass").value_or("");
    if (kind != "demucs.htdemucs.HTDemucs")
        throw Error(file, kind.empty()
                              ? "this is not a model of Demucs"
                              : fmt::format("its \"klass\" is {:.80}, and only HT Demucs can be run", kind));
    if (tensors.metadata("structure"))
        throw Error(file, "its \"structure\" says that it is quantised, which is not implemented");
    try {
        auto positional = nlohmann::json::parse(tensors.metadata("args").value_or("[]"));
        auto named = nlohmann::json::parse(tensors.metadata("kwargs").value_or("{}"));
        if (!positional.is_array() || positional.size() > 1 || !named.is_object())
            throw Error(file, R"(its "args" may hold only the sources, and its "kwargs" must name the rest)");
        if (!positional.empty())
            named["sources"] = std::move(positional[0]);
        return shape_from({std::move(named), file});
    } catch (const nlohmann::json::exception&) {
        throw Error(file, R"(its "args" or "kwargs" are damaged)");
    }
}

} // namespace acousma
