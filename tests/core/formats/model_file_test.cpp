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

    void every_row_of_the_table_is_told_by_name_and_by_content() {
        const QTemporaryDir folder;
        for (const ModelFormat* format : model_formats().writable()) {
            QCOMPARE(model_formats().of_key(format->key), format);
            for (const std::string_view ending : format->endings) {
                const std::string path = folder.filePath("m").toStdString().append(ending) + ".gz";
                save_model(*model_named("tiger"), {}, path);
                QVERIFY(is_gzip(read_whole_file(path)));
                std::filesystem::rename(path, path + ".misnamed");
                QCOMPARE(load_model(path + ".misnamed").format, format);
                VERIFY_CONTAINS(model_formats().open_filter("Models"), ending);
                VERIFY_CONTAINS(model_formats().save_filters(), ending);
            }
        }
        QCOMPARE(model_formats().of_name("m.txt").key, "cassandra");
        QCOMPARE(dialog_filter("POMDPX", {".pomdpx", ".xml"}), "POMDPX (*.pomdpx *.xml)");
    }

    void a_start_that_is_seen_and_a_map_survive() {
        const ModelPtr rover = model_named("rover.pomdpx");
        for (const char* key : {"cassandra", "pomdpx"})
            VERIFY_AT_MOST(distance_between(*rover, *written_and_read(*rover, model_formats().of_key(key))),
                           1e-15);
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
        PomdpParts parts = random_model(1, {.states = 8})->parts();
        parts.states = Names({"a b", "a:b", "uniform", "<&>", "3", "usé", "*", "a_b"});
        const auto names_in = [&](std::string_view key) {
            return written_and_read(Pomdp(parts), model_formats().of_key(key))->states();
        };
        QVERIFY(names_in("cassandra") ==
                Names({"a_b_0", "a_b_1", "uniform_", "s___", "s3", "us_", "s_", "a_b"}));
        QVERIFY(names_in("pomdpx") == Names({"a_b_0", "a:b", "uniform", "<&>", "3", "usé", "s*", "a_b"}));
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
        for (const auto& [old, other] : {std::pair("\n", "\r\n"),
                                         {"\n", "\r"},
                                         {" ", "\t"},
                                         {" ", "\u00A0"},
                                         {"sound", "\033[1;32msound\033[0m"}})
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
        VERIFY_CONTAINS(refusal(std::string("# text\n#\0", 9)), "line 2 has a NUL byte");
        VERIFY_CONTAINS(refusal("<html/>"), "root is 'html'");
        VERIFY_CONTAINS(load_model(folder.path().toStdString()).diagnostics.at(0).message, "folder");
        const std::string blanks = gzip(std::string(std::size_t{16} << 20U, ' '));
        std::string bomb;
        for (int i = 0; i < 300; ++i) bomb += blanks;
        VERIFY_CONTAINS(refusal(bomb), "far too much text");
    }
};

BOUNDSCOPE_TEST(ModelFileTest);

}  // namespace boundscope::test

#include "model_file_test.moc"
