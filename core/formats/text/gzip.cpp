#include "core/formats/text/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>
#include <vector>

#include "core/formats/limits.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/memory.hpp"

namespace boundscope {
namespace {

constexpr int gzip_window = MAX_WBITS + 16;

void set_input(z_stream& stream, std::string_view bytes) {
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = static_cast<uInt>(bytes.size());
}

/// Calls take(piece, bytes read so far) for each piece of the output. Concatenated archives are one text.
template <class Take>
void inflate_pieces(std::string_view bytes, const std::stop_token& stop, Take take) {
    z_stream stream{};
    if (inflateInit2(&stream, gzip_window) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> cleanup(&stream, inflateEnd);
    set_input(stream, bytes);
    std::vector<char> piece(megabyte / 4);
    while (!stop.stop_requested()) {
        stream.next_out = reinterpret_cast<Bytef*>(piece.data());
        stream.avail_out = static_cast<uInt>(piece.size());
        const int status = inflate(&stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END)
            throw FileError("the gzip data is damaged or cut short");
        const std::size_t read = bytes.size() - stream.avail_in;
        take(std::string_view(piece.data(), piece.size() - stream.avail_out), read);
        if (status != Z_STREAM_END) continue;
        if (bytes.find_first_not_of('\0', read) == std::string_view::npos) return;
        inflateReset(&stream);
    }
}

}  // namespace

bool is_gzip(std::string_view bytes) {
    return bytes.starts_with("\x1F\x8B");
}

std::string gunzip(std::string_view bytes, const std::stop_token& stop, std::size_t room) {
    const std::size_t most = std::min(limits::text_bytes, free_bytes() / 3);
    std::size_t size = 0;
    inflate_pieces(bytes, stop, [&](std::string_view piece, std::size_t read) {
        size += piece.size();
        if (size > room) throw std::bad_alloc();
        // Only one repeated pattern compresses this well, so there is no need to count on to the limit.
        if (size > most || (size > 256 * megabyte && size / 950 > read)) {
            throw FileError(
                "the gzip data expands to far too much text; the limit is 2 GB, or a third of free memory");
        }
    });
    std::string text;
    text.reserve(size);
    inflate_pieces(bytes, stop, [&](std::string_view piece, std::size_t /*read*/) { text += piece; });
    return text;
}

std::string gzip(std::string_view text) {
    z_stream stream{};
    if (text.size() > limits::text_bytes) throw FileError("the text is above the limit of 2 GB");
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window, 8, Z_DEFAULT_STRATEGY) !=
        Z_OK) {
        throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, decltype(&deflateEnd)> cleanup(&stream, deflateEnd);
    std::string bytes(deflateBound(&stream, text.size()), '\0');
    set_input(stream, text);
    stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
    stream.avail_out = static_cast<uInt>(bytes.size());
    if (deflate(&stream, Z_FINISH) != Z_STREAM_END) throw FileError("the text could not be compressed");
    bytes.resize(stream.total_out);
    return bytes;
}

}  // namespace boundscope
