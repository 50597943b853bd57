#include "spatial/head/sofa_variables.hpp"

#include "audio/core/error.hpp"
#include "audio/core/shared_library.hpp"
#include "audio/files/file_bytes.hpp"
#include "audio/files/pending_file.hpp"

#include <mysofa.h>
#include <netcdf.h>

#include <memory>
#include <mutex>
#include <optional>

namespace acousma {
namespace fs = std::filesystem;
namespace {

std::optional<SofaVariables> read_with_mysofa(const fs::path& file) {
    int status = 0;
    const std::unique_ptr<MYSOFA_HRTF, decltype(&mysofa_free)> sofa(mysofa_load(file.c_str(), &status),
                                                                    mysofa_free);
    if (!sofa || status != MYSOFA_OK)
        return {};
    const auto values = [](const MYSOFA_ARRAY& array) {
        return std::vector(array.values, array.values + array.elements);
    };
    const auto places = [&](const MYSOFA_ARRAY& array) {
        std::string key = "Type";
        const char* type = mysofa_getAttribute(array.attributes, key.data());
        return SofaVariables::Places{values(array), type != nullptr && std::string_view(type) == "spherical"};
    };
    return SofaVariables{sofa->M,
                         sofa->R,
                         sofa->N,
                         values(sofa->DataIR),
                         values(sofa->DataDelay),
                         values(sofa->DataSamplingRate),
                         places(sofa->SourcePosition),
                         places(sofa->ReceiverPosition),
                         places(sofa->ListenerPosition),
                         places(sofa->ListenerView),
                         places(sofa->ListenerUp)};
}

/// An open file. The library is loaded only now, since it brings fifty others, and is not safe for two
/// threads.
class NetcdfFile {
public:
    explicit NetcdfFile(const fs::path& file) : file_(file) {
        check(nc_open(fs::absolute(file).c_str(), NC_NOWRITE, &id_));
    }
    NetcdfFile(const NetcdfFile&) = delete;
    NetcdfFile& operator=(const NetcdfFile&) = delete;
    ~NetcdfFile() { nc_close(id_); }

    std::size_t dimension(const char* name) const {
        int dimension = 0;
        return nc_inq_dimid(id_, name, &dimension) == NC_NOERR ? length_of(dimension) : 0;
    }

    std::vector<float> values(const char* name) const {
        constexpr double most_values = 5e8;
        int variable = 0;
        int rank = 0;
        if (nc_inq_varid(id_, name, &variable) != NC_NOERR)
            return {};
        check(nc_inq_varndims(id_, variable, &rank));
        std::vector<int> dimensions(rank);
        check(nc_inq_vardimid(id_, variable, dimensions.data()));
        double count = 1;
        for (const int dimension : dimensions)
            count *= static_cast<double>(length_of(dimension));
        if (count > most_values)
            throw Error(file_, "this SOFA file holds over 2 GB of responses, which is too much");
        std::vector<float> all(static_cast<std::size_t>(count));
        check(nc_get_var_float(id_, variable, all.data()));
        return all;
    }

    SofaVariables::Places places(const char* name) const {
        int variable = 0;
        std::size_t length = 0;
        std::string type;
        if (nc_inq_varid(id_, name, &variable) == NC_NOERR &&
            nc_inq_attlen(id_, variable, "Type", &length) == NC_NOERR) {
            type.resize(length);
            nc_get_att_text(id_, variable, "Type", type.data());
        }
        return {values(name), type.starts_with("spherical")};
    }

private:
    void check(int status) const {
        if (status != NC_NOERR)
            throw Error(file_, "not a SOFA file, or a damaged one");
    }

    std::size_t length_of(int dimension) const {
        std::size_t length = 0;
        check(nc_inq_dimlen(id_, dimension, &length));
        return length;
    }

    static inline std::mutex one_at_a_time;

    std::scoped_lock<std::mutex> lock_{one_at_a_time};
    SharedLibrary library_{ACOUSMA_NETCDF};
    ACOUSMA_IMPORT(library_, nc_close);
    ACOUSMA_IMPORT(library_, nc_get_att_text);
    ACOUSMA_IMPORT(library_, nc_get_var_float);
    ACOUSMA_IMPORT(library_, nc_inq_attlen);
    ACOUSMA_IMPORT(library_, nc_inq_dimid);
    ACOUSMA_IMPORT(library_, nc_inq_dimlen);
    ACOUSMA_IMPORT(library_, nc_inq_vardimid);
    ACOUSMA_IMPORT(library_, nc_inq_varid);
    ACOUSMA_IMPORT(library_, nc_inq_varndims);
    ACOUSMA_IMPORT(library_, nc_open);
    fs::path file_;
    int id_ = -1;
};

} // namespace

SofaVariables read_sofa_variables(const fs::path& file) {
    require_readable(file);
    if (FileBytes(file).at(1, 3) != "HDF")
        throw Error(file, "not a SOFA file, or a damaged one");
    if (auto variables = read_with_mysofa(file))
        return std::move(*variables);
    const NetcdfFile sofa(file);
    return {sofa.dimension("M"),
            sofa.dimension("R"),
            sofa.dimension("N"),
            sofa.values("Data.IR"),
            sofa.values("Data.Delay"),
            sofa.values("Data.SamplingRate"),
            sofa.places("SourcePosition"),
            sofa.places("ReceiverPosition"),
            sofa.places("ListenerPosition"),
            sofa.places("ListenerView"),
            sofa.places("ListenerUp")};
}

} // namespace acousma
