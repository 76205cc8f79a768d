#include "core/support/descriptor.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <vector>

namespace boundscope {
namespace {

class DescriptorBuffer final : public std::streambuf {
public:
    explicit DescriptorBuffer(int descriptor) : descriptor_(descriptor) { rewind(); }
    int failure() const { return failure_; }

private:
    void rewind() { setp(bytes_.data(), bytes_.data() + bytes_.size()); }

    int sync() override {
        if (failure_ == 0) failure_ = write_all(descriptor_, std::string_view(pbase(), pptr()));
        rewind();
        return failure_ == 0 ? 0 : -1;
    }

    int_type overflow(int_type next) override {
        if (sync() != 0) return traits_type::eof();
        return next == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(next));
    }

    int descriptor_;
    int failure_ = 0;
    std::vector<char> bytes_ = std::vector<char>(65536);
};

}  // namespace

Descriptor::~Descriptor() {
    if (is_open()) close(number_);
}

int write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = write(descriptor, bytes.data(), bytes.size());
        if (written >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(written));
        } else if (errno == EAGAIN) {  // the parent process left its pipe non-blocking
            pollfd room{descriptor, POLLOUT, 0};
            poll(&room, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

int write_all(int descriptor, const std::function<void(std::ostream&)>& write) {
    DescriptorBuffer buffer(descriptor);
    std::ostream out(&buffer);
    out.imbue(std::locale::classic());
    out.exceptions(std::ios::badbit | std::ios::failbit);
    try {
        write(out);
        out.flush();
    } catch (const std::ios::failure&) {
        return buffer.failure() != 0 ? buffer.failure() : EIO;
    }
    return 0;
}

}  // namespace boundscope
