#include "core/formats/model_formats.hpp"

#include "core/formats/cassandra/reader.hpp"
#include "core/formats/cassandra/writer.hpp"
#include "core/formats/pomdpx/reader.hpp"
#include "core/formats/pomdpx/writer.hpp"
#include "core/formats/prism/drn_reader.hpp"
#include "core/formats/prism/reader.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope {

const FormatTable<ModelFormat>& model_formats() {
    static const FormatTable<ModelFormat> table{
        {.key = "cassandra",
         .name = "Cassandra",
         .endings = {".pomdp", ".POMDP"},
         .read = cassandra::read,
         .write = cassandra::write,
         .has_text_edits = true},
        {.key = "pomdpx",
         .name = "POMDPX",
         .endings = {".pomdpx", ".xml"},
         .recognises = looks_like_xml,
         .read = pomdpx::read,
         .write = pomdpx::write,
         .is_xml = true},
        {.key = "prism",
         .name = "PRISM",
         .endings = {".prism", ".nm"},
         .recognises = prism::recognises,
         .read = prism::read,
         .takes_choices = true},
        {.key = "drn",
         .name = "DRN",
         .endings = {".drn"},
         .recognises = prism::recognises_drn,
         .read = prism::read_drn,
         .takes_choices = true},
    };
    return table;
}

}  // namespace boundscope
