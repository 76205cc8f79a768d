#include <QStringEncoder>
#include <QTemporaryDir>
#include <sstream>

#include "core/formats/model_file.hpp"
#include "core/formats/text/decode.hpp"
#include "core/formats/text/gzip.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class ModelFileTest : public QObject {
    Q_OBJECT

    static ModelPtr written_and_read(const Pomdp& model, const ModelFormat* format) {
        std::ostringstream text;
        write_model(model, *format, "A <title>\nstates: on two lines", text);
        return model_from(text.view());
    }

private slots:
    void random_models_survive_every_format() {
        for (std::uint64_t seed = 0; seed < 40; ++seed) {
            const ModelPtr model = random_model(seed, {.states = 1 + static_cast<Index>(seed % 13),
                                                       .actions = 1 + static_cast<Index>(seed % 3),
                                                       .observations = 1 + static_cast<Index>(seed % 4),
                                                       .values = static_cast<ValueKind>(seed % 2)});
            for (const ModelFormat* format : model_formats().writable())
                VERIFY_AT_MOST(distance_between(*model, *written_and_read(*model, format)), 1e-15);
        }
    }

    void a_start_that_is_seen_and_a_map_survive() {
        const ModelPtr rover = model_named("rover.pomdpx");
        for (const ModelFormat* format : model_formats().writable())
            VERIFY_AT_MOST(distance_between(*rover, *written_and_read(*rover, format)), 1e-15);
        const ModelPtr grid = model_named("grid");
        QCOMPARE(written_and_read(*grid, &model_formats().usual())->map()->layers[0].cells,
                 grid->map()->layers[0].cells);
    }

    /// APPL adds them up, where the specification lets a later one override.
    void the_entries_of_a_written_start_do_not_overlap() {
        std::ostringstream written;
        write_model(*model_named("rover.pomdpx"), *model_formats().of_key("pomdpx"), {}, written);
        const QString start = QString::fromStdString(written.str()).section("InitialStateBelief", 1, 1);
        QCOMPARE(start.count("<Entry>"), 2 + 4);
        QVERIFY(!start.contains('*'));
    }

    void awkward_names_are_respelt_apart() {
        PomdpParts parts = random_model(1, {.states = 5})->parts();
        parts.states = Names({"a b", "a:b", "uniform", "<&>", "3"});
        for (const ModelFormat* format : model_formats().writable()) {
            const ModelPtr model = written_and_read(Pomdp(parts), format);
            QVERIFY(model->states() == Names({"a_b", "a_b_1", "uniform_", "s___", "s3"}));
        }
    }

    void encodings_and_line_ends_give_the_same_model() {
        const QString text = QString::fromStdString(fixture_text("machine.pomdp")).replace("worn", "usé");
        const auto encoded = [&](QStringEncoder::Encoding encoding, QStringEncoder::Flag flag) {
            return QByteArray(QStringEncoder(encoding, flag).encode(text)).toStdString();
        };
        std::vector<std::string> variants{gzip(text.toStdString()), text.trimmed().toStdString(),
                                          encoded(QStringEncoder::Latin1, QStringEncoder::Flag::Default)};
        for (const auto encoding : {QStringEncoder::Utf8, QStringEncoder::Utf16LE, QStringEncoder::Utf16BE}) {
            for (const auto flag : {QStringEncoder::Flag::Default, QStringEncoder::Flag::WriteBom})
                variants.push_back(encoded(encoding, flag));
        }
        for (const auto& [old, other] : {std::pair("\n", "\r\n"), {"\n", "\r"}, {" ", "\t"}, {" ", "\u00A0"}})
            variants.push_back(QString(text).replace(old, other).toStdString());
        const QTemporaryDir folder;
        const std::filesystem::path path = folder.filePath("mon modèle.pomdpx").toStdString();
        for (const std::string& bytes : variants) {
            write_atomically(path, bytes);
            const ModelPtr model = load_model(path).model;
            QVERIFY(model);
            QCOMPARE(model->states()[1], "usé");
            QCOMPARE(distance_between(*model, *model_named("machine.pomdp")), 0.0);
        }
    }

    void what_is_no_model_is_named() {
        const QTemporaryDir folder;
        const auto refusal = [&](const std::string& bytes) {
            write_atomically(folder.filePath("m").toStdString(), bytes);
            return load_model(folder.filePath("m").toStdString()).diagnostics.at(0).message;
        };
        VERIFY_CONTAINS(refusal(""), "empty");
        VERIFY_CONTAINS(refusal("\x89PNG\r\n"), "PNG image");
        VERIFY_CONTAINS(refusal(gzip("states: 2").substr(0, 14)), "cut short");
        VERIFY_CONTAINS(refusal("<html/>"), "root is 'html'");
        VERIFY_CONTAINS(load_model(folder.path().toStdString()).diagnostics.at(0).message, "folder");
        const std::string blanks = gzip(std::string(std::size_t{16} << 20U, ' '));
        std::string bomb;
        for (int i = 0; i < 300; ++i) bomb += blanks;
        VERIFY_CONTAINS(refusal(bomb), "far too much text");
    }

    void a_failed_write_leaves_the_old_file() {
        const QTemporaryDir folder;
        const std::filesystem::path path = folder.filePath("kept").toStdString();
        write_atomically(path, "old");
        const auto fail_midway = [](std::ostream& out) {
            out << "new";
            out.setstate(std::ios::badbit);
        };
        QVERIFY_THROWS_EXCEPTION(FileError, write_atomically(path, fail_midway));
        QCOMPARE(read_whole_file(path), "old");
        QCOMPARE(QDir(folder.path()).entryList(QDir::Files | QDir::Hidden), QStringList{"kept"});
    }
};

BOUNDSCOPE_TEST(ModelFileTest);

}  // namespace boundscope::test

#include "model_file_test.moc"
