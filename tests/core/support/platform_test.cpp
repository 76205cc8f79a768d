#include "core/support/platform.hpp"

#include <QTemporaryDir>

#include "core/support/atomic_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class PlatformTest : public QObject {
    Q_OBJECT

    void put(const std::string& name, std::string_view content) const {
        const std::filesystem::path path = root_->path().toStdString() + name;
        create_directories(path.parent_path());
        write_atomically(path, content);
    }
    platform::ControlGroups groups() const { return platform::ControlGroups(root_->path().toStdString()); }

    std::optional<QTemporaryDir> root_;

private slots:
    void init() { root_.emplace(); }

    void a_system_without_control_groups_has_no_limits() {
        QVERIFY(!groups().free_bytes() && !groups().cores());
    }

    void version_2_takes_the_tightest_ancestor() {
        put("/proc/self/cgroup", "0::/job/step\n");
        put("/proc/self/mountinfo",
            "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
        put("/sys/fs/cgroup/job/step/memory.max", "max\n");
        put("/sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
        QVERIFY(!groups().free_bytes() && !groups().cores());
        put("/sys/fs/cgroup/job/memory.max", "9000\n");
        put("/sys/fs/cgroup/job/memory.stat", "anon 1000\nfile 5000\nshmem 200\n");
        QCOMPARE(groups().free_bytes(), 7800U);
        put("/sys/fs/cgroup/job/memory.high", "4000\n");
        QCOMPARE(groups().free_bytes(), 2800U);
        put("/sys/fs/cgroup/job/memory.high", "500\n");
        QCOMPARE(groups().free_bytes(), 0U);
        put("/sys/fs/cgroup/job/cpu.max", "250000 100000\n");
        QCOMPARE(groups().cores(), 3U);
        put("/sys/fs/cgroup/job/step/cpu.max", "1000 100000\n");
        QCOMPARE(groups().cores(), 1U);
    }

    void version_1_has_a_hierarchy_for_each_controller() {
        put("/proc/self/cgroup", "5:cpuset:/other\n4:memory:/slurm/job:7/task\n2:cpu,cpuacct:/slurm\n0::/\n");
        put("/proc/self/mountinfo",
            "32 31 0:29 / /cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
            "35 31 0:32 / /cgroup/memory rw - cgroup cgroup rw,memory\n");
        put("/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
        put("/cgroup/memory/slurm/job:7/memory.limit_in_bytes", "8000\n");
        put("/cgroup/memory/slurm/job:7/memory.stat", "rss 0\nshmem 7\ntotal_rss 3000\ntotal_shmem 0\n");
        put("/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
        put("/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
        put("/cgroup/cpu,cpuacct/slurm/cpu.cfs_quota_us", "200000\n");
        put("/cgroup/cpu,cpuacct/slurm/cpu.cfs_period_us", "50000\n");
        QCOMPARE(groups().free_bytes(), 5000U);
        QCOMPARE(groups().cores(), 4U);
    }

    void a_container_sees_only_its_own_group() {
        put("/proc/self/cgroup", "4:memory:/pod/box\n");
        put("/proc/self/mountinfo",
            "35 31 0:32 /pod/box /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n");
        put("/sys/fs/cgroup/memory/memory.limit_in_bytes", "8000\n");
        put("/sys/fs/cgroup/memory/memory.stat", "hierarchical_memory_limit 6000\ntotal_rss 1000\n");
        QCOMPARE(groups().free_bytes(), 5000U);
    }
};

BOUNDSCOPE_TEST(PlatformTest);

}  // namespace boundscope::test

#include "platform_test.moc"
