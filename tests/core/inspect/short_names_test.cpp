#include <QString>
#include <random>
#include <set>

#include "core/inspect/short_names.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class ShortNamesTest : public QObject {
    Q_OBJECT

private slots:
    void keeps_what_differs() {
        const Names names(
            {"hall_a_good_good_good_end", "hall_a_good_good_bad_end", "hall_b_good_good_good_end"});
        const ShortNames labels(names);
        QCOMPARE(labels.label(1, 24), names[1]);
        QCOMPARE(labels.label(1, 20), "…a_good_good_bad…");
        QCOMPARE(labels.label(1, 12), "h_a_g_g_b_e");
        QCOMPARE(labels.label(1, 10), "#1 …od_bad");
    }

    void a_valuation_keeps_its_values() {
        const Names names({"x=1,depth=-12,on=true", "x=1,depth=3,on=false"});
        QCOMPARE(ShortNames(names).label(0, 21), names[0]);
        QCOMPARE(ShortNames(names).label(0, 20), "1,-12,t");
    }

    void labels_differ_fit_and_stay_text() {
        std::mt19937 random(2);
        const std::array pieces{"a", "b", "_", "_", "é", "è", "long-shared-part"};
        for (int trial = 0; trial < 2000; ++trial) {
            const auto word = [&] {
                std::string made;
                for (auto count = random() % 6; count > 0; --count)
                    made += pieces.at(random() % pieces.size());
                return made;
            };
            const std::string start = word();
            const std::string end = word();
            std::set<std::string> all;
            for (int i = 0; i < 8; ++i) all.insert(fmt::format("{}{}{}", start, word(), end));
            const Names names(std::vector(all.begin(), all.end()));
            const ShortNames labels(names);
            const std::size_t most = 4 + random() % 30;
            std::set<std::string> seen;
            for (Index index = 0; index < names.size(); ++index) {
                const std::string label = labels.label(index, most);
                QVERIFY2(seen.insert(label).second, label.c_str());
                QCOMPARE(QString::fromStdString(label).toStdString(), label);
                QVERIFY2(std::cmp_less_equal(QString::fromStdString(label).size(), most), label.c_str());
            }
        }
    }
};

BOUNDSCOPE_TEST(ShortNamesTest);

}  // namespace boundscope::test

#include "short_names_test.moc"
