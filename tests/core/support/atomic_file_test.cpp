#include "core/support/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <QScopeGuard>
#include <QTemporaryDir>

#include "core/support/descriptor.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class AtomicFileTest : public QObject {
    Q_OBJECT

    using Path = std::filesystem::path;
    using Status = struct stat;
    static constexpr uid_t nobody = 65534;

    static Status status_of(const Path& path) {
        Status status{};
        stat(path.c_str(), &status);
        return status;
    }

    static void fail_midway(std::ostream& out) {
        out << "new";
        out.setstate(std::ios::badbit);
    }

    Path in_folder(const char* name) const { return folder_->filePath(name).toStdString(); }

    std::optional<QTemporaryDir> folder_;

private slots:
    void init() { folder_.emplace(); }

    void a_failed_write_leaves_the_old_file() {
        write_atomically(in_folder("kept"), "old");
        QVERIFY_THROWS_EXCEPTION(FileError, write_atomically(in_folder("kept"), fail_midway));
        QCOMPARE(read_whole_file(in_folder("kept")), "old");
        QCOMPARE(QDir(folder_->path()).entryList(QDir::Files | QDir::Hidden), QStringList{"kept"});
        QVERIFY_THROWS_EXCEPTION(FileError, write_atomically("/dev/full", "text"));
        QVERIFY_THROWS_EXCEPTION(FileError, require_writable(in_folder("kept/below")));
    }

    void links_and_modes_stay() {
        std::filesystem::create_symlink("second", in_folder("first"));
        std::filesystem::create_symlink("file", in_folder("second"));
        write_atomically(in_folder("first"), "made through links that led nowhere");
        chmod(in_folder("file").c_str(), 0640);
        write_atomically(in_folder("first"), "new");
        QVERIFY(is_symlink(in_folder("first")) && is_symlink(in_folder("second")));
        QCOMPARE(read_whole_file(in_folder("file")), "new");
        QCOMPARE(status_of(in_folder("file")).st_mode & 07777U, 0640U);
        std::filesystem::create_symlink("loop", in_folder("loop"));
        QVERIFY_THROWS_EXCEPTION(FileError, write_atomically(in_folder("loop"), "text"));
    }

    void owners_stay() {
        if (geteuid() != 0) QSKIP("only root can make another user's file");
        const Path theirs = in_folder("theirs");
        write_atomically(theirs, "old");
        QCOMPARE(chown(theirs.c_str(), nobody, nobody), 0);
        write_atomically(theirs, "new");
        QVERIFY(status_of(theirs).st_uid == nobody && status_of(theirs).st_gid == nobody);

        // Another user cannot give a new file to root, and in the second folder cannot make one at all.
        const Path ours = in_folder("ours");
        for (const mode_t folder_mode : {0777U, 0755U}) {
            write_atomically(ours, "the old text");
            chmod(ours.c_str(), 0666);
            chmod(ours.parent_path().c_str(), folder_mode);
            QCOMPARE(seteuid(nobody), 0);
            const auto restore = qScopeGuard([] { QCOMPARE(seteuid(0), 0); });
            QVERIFY_THROWS_EXCEPTION(FileError, write_atomically(ours, fail_midway));
            QCOMPARE(read_whole_file(ours), "the old text");
            for (const char* text : {"a text that is longer than the old", "short"}) {
                write_atomically(ours, text);
                QCOMPARE(read_whole_file(ours), text);
            }
            QCOMPARE(status_of(ours).st_uid, 0U);
        }
    }

    void an_open_file_is_written_where_it_stands() {
        write_atomically(in_folder("log"), "old ");
        const Descriptor log(open(in_folder("log").c_str(), O_WRONLY | O_APPEND));
        const Path name = fmt::format("/dev/fd/{}", log.number());
        std::filesystem::create_symlink(name, in_folder("link"));
        write_atomically(name, "first ");
        write_atomically(in_folder("link"), "second");
        QCOMPARE(read_whole_file(in_folder("log")), "old first second");
        QVERIFY(is_stream(name) && !is_stream(in_folder("log")));
    }

    void a_named_pipe_stays_a_pipe() {
        QCOMPARE(mkfifo(in_folder("pipe").c_str(), 0600), 0);
        const Descriptor reader(open(in_folder("pipe").c_str(), O_RDONLY | O_NONBLOCK));
        write_atomically(in_folder("pipe"), "text");
        std::string received(4, ' ');
        QCOMPARE(read(reader.number(), received.data(), received.size()), 4);
        QCOMPARE(received, "text");
        QVERIFY(is_fifo(in_folder("pipe")));
    }
};

BOUNDSCOPE_TEST(AtomicFileTest);

}  // namespace boundscope::test

#include "atomic_file_test.moc"
