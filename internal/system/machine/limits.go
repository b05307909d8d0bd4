package machine

import (
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// slurmLimit returns the memory of this Slurm job on this node, or "".
func slurmLimit(env func(string) string) string {
	each, _ := strconv.Atoi(env("SLURM_MEM_PER_CPU"))
	if each == 0 {
		return env("SLURM_MEM_PER_NODE") + "M"
	}
	cpus, _ := strconv.Atoi(cmp.Or(env("SLURM_CPUS_ON_NODE"), env("SLURM_CPUS_PER_TASK")))
	return fmt.Sprint(each*max(cpus, 1), "M")
}

// cgroupLimits returns the limits of this process's cgroup and of all above it, in either version.
func cgroupLimits(root fs.FS) (limits []string) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups) + "0::/\n0:memory:/\n") { // a container may see only its own, as the root
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !slices.Contains(strings.Split(fields[1], ","), "memory") {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if fields[1] != "" {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		}
		for group, above := path.Join("/", fields[2]), ""; group != above; group, above = path.Dir(group), group {
			if limit, err := fs.ReadFile(root, path.Join(mount, group, file)); err == nil {
				limits = append(limits, string(limit))
			}
		}
	}
	return limits
}
