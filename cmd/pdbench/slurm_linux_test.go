package main

import (
	"fmt"
	"maps"
	"net"
	"os"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func freePort(t *testing.T) int {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	return l.Addr().(*net.TCPAddr).Port
}

// startSlurm runs a cluster of one node on loopback, without authentication, until the test ends.
func (f *folder) startSlurm() {
	controller, node := testenv.Tool(f, "slurmctld", "/usr/sbin/slurmctld"), testenv.Tool(f, "slurmd", "/usr/sbin/slurmd")
	testenv.Tool(f, "sbatch")
	me, _ := user.Current()
	host, _ := os.Hostname()
	host, _, _ = strings.Cut(host, ".")
	dir := f.TempDir()
	settings := []string{
		"ClusterName=pdbench", "SlurmctldHost=" + host + "(127.0.0.1)", "CommunicationParameters=NoInAddrAny,NoCtldInAddrAny",
		fmt.Sprint("SlurmctldPort=", freePort(f.T)), fmt.Sprint("SlurmdPort=", freePort(f.T)),
		"AuthType=auth/none", "CredType=cred/none", "SlurmUser=" + me.Username, "SlurmdUser=" + me.Username,
		"StateSaveLocation=" + dir, "SlurmdSpoolDir=" + dir, "SlurmctldPidFile=" + dir + "/controller.pid", "SlurmdPidFile=" + dir + "/node.pid",
		"ProctrackType=proctrack/linuxproc", "TaskPlugin=task/none", "MpiDefault=none", "SelectType=select/cons_tres",
		"SlurmdParameters=config_overrides", "SchedulerParameters=batch_sched_delay=0",
		"NodeName=node NodeHostname=" + host + " NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000", "PartitionName=short Nodes=node State=UP",
	}
	f.env = append(f.env, "SLURM_CONF="+testenv.Write(f, dir, "slurm.conf", strings.Join(settings, "\n")+"\n"))
	for _, daemon := range []*call{f.command(controller, "-D"), f.command(node, "-D", "-N", "node")} {
		if err := daemon.Start(); err != nil {
			f.Fatal(err)
		}
		f.Cleanup(func() {
			_ = daemon.Process.Signal(syscall.SIGTERM)
			_ = daemon.Wait()
			if f.Failed() {
				f.Log(&daemon.stderr)
			}
		})
	}
	f.eventually("the node is idle", func() bool { return f.slurm("sinfo", "--noheader", "--format=%T") == "idle" })
}

func (f *folder) slurm(program string, args ...string) string {
	c := f.command(program, args...)
	_ = c.Run()
	return strings.TrimSpace(c.stdout.String())
}

func TestSlurm(t *testing.T) {
	f := newFolder(t)
	f.startSlurm()
	// The plugin waits in task 2 for as long as the file `hold` exists. The names would break a careless script.
	const suite, out = "it's $(touch owned).yaml", "out %j `touch owned`"
	f.plugin("pdbench-held")
	f.write("wrapper", "#!/bin/sh\nwhile [ -e hold ] && [ \"$SLURM_ARRAY_TASK_ID\" = 2 ]; do touch held; sleep 0.1; done\nexec ./pdbench-held\n")
	f.write(suite, "problems: {kind: genlasso, n: 60, cond: [1, 10, 100]}\nalgorithms: [balpa, s-pd3o]")
	local := []string{"run", suite, "--plugin", "wrapper", "--startup-timeout", "2m", "--format", "json", "--figures", "0"}
	submit := append([]string{"run", "--out", out, "--executor", "slurm", "--partition", "short", "--time", "7", "--mem", "1G"}, local[1:]...)
	want := counts(f.document(f.run(0, local...)))
	hold := func() *call {
		f.write("hold", "")
		_ = os.Remove(f.path("held"))
		c := f.start(submit...)
		f.eventually("task 2 waits", func() bool { _, err := os.Stat(f.path("held")); return err == nil })
		return c
	}

	c := hold()
	if limits := f.slurm("squeue", "--noheader", "--jobs=1_2", "--format=%P %l %m"); limits != "short 7:00 1G" {
		t.Errorf("the task has %q", limits)
	}
	f.slurm("scancel", "1_2")
	f.says(&f.finish(c, 1).stderr, "3 of 3 shards", "3 planned runs have no result")

	c = hold()
	_ = c.Process.Signal(syscall.SIGINT)
	f.says(&f.finish(c, 130).stderr, "1 of 3 shards")
	f.eventually("the queue is empty", func() bool { return f.slurm("squeue", "--noheader") == "" })

	_ = os.Remove(f.path("hold"))
	c = f.run(0, submit...)
	f.says(&c.stderr, "1 of 3 shards, with 3 runs")
	logs, _ := os.ReadDir(filepath.Join(f.path(out), "slurm"))
	if _, err := os.Stat(f.path("owned")); !maps.Equal(counts(f.document(c)), want) || err == nil || len(logs) != 2+5 {
		t.Errorf("%v\nwant %v\n%v, %v", counts(f.document(c)), want, err, logs)
	}
}
