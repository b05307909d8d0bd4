package machine

import (
	"slices"
	"testing"
	"testing/fstest"
)

func TestTheLimitOfEveryCgroupAboveCounts(t *testing.T) {
	for groups, file := range map[string]string{
		"0::/slurm/job_7/step_batch\n":                     "sys/fs/cgroup/slurm/job_7/memory.max",
		"5:cpu:/other\n4:memory:/slurm/job_7/step_batch\n": "sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes",
		"0::/../../outside\n":                              "sys/fs/cgroup/memory.max",
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(groups)}, file: {Data: []byte("1024\n")}, "sys/fs/cgroup/other/memory.max": {Data: []byte("1\n")}}
		if limits := slices.Compact(cgroupLimits(root)); !slices.Equal(limits, []string{"1024\n"}) {
			t.Errorf("%q: %q", groups, limits)
		}
	}
}

func TestSlurmsLimitForEachCore(t *testing.T) {
	for want, env := range map[string]map[string]string{
		"4000M": {"SLURM_MEM_PER_CPU": "1000", "SLURM_CPUS_ON_NODE": "4", "SLURM_CPUS_PER_TASK": "2"},
		"500M":  {"SLURM_MEM_PER_CPU": "500"},
		"300M":  {"SLURM_MEM_PER_NODE": "300"},
	} {
		if got := slurmLimit(func(key string) string { return env[key] }); got != want {
			t.Errorf("%v: %s", env, got)
		}
	}
}
