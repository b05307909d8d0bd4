package main

import (
	"fmt"
	"maps"
	"net"
	"os"
	"os/user"
	"path/filepath"
	"slices"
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
		"SlurmdParameters=config_overrides", "SchedulerParameters=batch_sched_delay=0,sched_interval=1", "MaxArraySize=5", "SelectTypeParameters=CR_CPU_Memory", "DefMemPerCPU=500", "KillWait=5",
		"NodeName=node NodeHostname=" + host + " NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000", "PartitionName=short Nodes=node State=UP MaxTime=60",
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

// cluster is a user's folder with a Slurm cluster, and a suite of three problems.
type cluster struct {
	*folder
	local, submit []string
}

// The names would break a careless script.
const clusterSuite, clusterOut = "it's $(touch owned).yaml", "out %j `touch owned`"

// heldWrapper waits in task 2 for as long as the file `hold` exists.
const heldWrapper = "#!/bin/sh\necho \"$SLURM_MEM_PER_NODE/$SLURM_MEM_PER_CPU\" > memory\n" +
	"while [ -e hold ] && [ \"$SLURM_ARRAY_TASK_ID\" = 2 ]; do touch held; sleep 0.1; done\nexec ./pdbench-held\n"

func newCluster(t *testing.T) *cluster {
	t.Parallel() // most of the time is Slurm's own waiting
	c := &cluster{folder: newFolder(t)}
	c.startSlurm()
	c.plugin("pdbench-held")
	c.write("wrapper", heldWrapper)
	c.write(clusterSuite, "problems: {kind: genlasso, n: 60, cond: [1, 10, 100]}\nalgorithms: [balpa, s-pd3o]")
	c.local = []string{"run", clusterSuite, "--plugin", "wrapper", "--startup-timeout", "2m", "--format", "json", "--figures", "0"}
	c.submit = append(slices.Clone(c.local), "--out", clusterOut, "--executor", "slurm", "--partition", "short")
	return c
}

func (c *cluster) with(flags ...string) []string { return slices.Concat(c.submit, flags) }

func (c *cluster) awaitHeld() {
	c.eventually("task 2 waits", func() bool { _, err := os.Stat(c.path("held")); return err == nil })
}

func (c *cluster) hold(flags ...string) *call {
	c.write("hold", "")
	_ = os.Remove(c.path("held"))
	started := c.start(c.with(flags...)...)
	c.awaitHeld()
	return started
}

// queue lists the tasks that wait or run, whatever the user's filters.
func (c *cluster) queue(format string) string {
	return c.slurm("env", "-u", "SQUEUE_STATES", "-u", "SQUEUE_PARTITION", "squeue", "--noheader", "--array", "--format="+format)
}

func (c *cluster) awaitEmptyQueue() {
	c.eventually("the queue is empty", func() bool { return c.queue("%i") == "" })
}

func TestSlurm(t *testing.T) {
	c := newCluster(t)
	want := counts(c.document(c.run(0, c.local...)))
	started := c.hold("--time", "7", "--mem", "1G", "--account", "lab", "--sbatch=--comment=a note")
	if limits := c.slurm("squeue", "--noheader", "--jobs=1_2", "--format=%P %l %m %a %k"); limits != "short 7:00 1G lab a note" {
		t.Errorf("the task has %q", limits)
	}
	c.slurm("scancel", "1_2")
	c.says(&c.finish(started, 1).stderr, "3 of 3 shards", "3 planned runs have no result", "job 1, task 2: it was cancelled")

	c.env = append(c.env, "SQUEUE_STATES=CD", "SQUEUE_PARTITION=other", "SCANCEL_STATE=PENDING", "SBATCH_WAIT=1", "SLURM_MEM_PER_NODE=1", "SLURM_ARRAY_TASK_ID=1")
	started = c.hold()
	if memory, _ := os.ReadFile(c.path("memory")); string(memory) != "/500\n" {
		t.Errorf("the task's memory is %q", memory)
	}
	_ = started.Process.Signal(syscall.SIGINT)
	c.says(&c.finish(started, 130).stderr, "1 of 3 shards")
	c.awaitEmptyQueue()

	c.release()
	started = c.run(0, c.submit...)
	c.says(&started.stderr, "1 of 3 shards, with 3 runs")
	if _, err := os.Stat(c.path("owned")); !maps.Equal(counts(c.document(started)), want) || err == nil {
		t.Errorf("%v\nwant %v\n%v", counts(c.document(started)), want, err)
	}
}

func TestSlurmJobOutlivesAHangupAndIsAttachedTo(t *testing.T) {
	c := newCluster(t)
	started := c.hold()
	_ = started.Process.Signal(syscall.SIGHUP)
	c.says(&c.finish(started, 130).stderr, "job 1 goes on")
	c.says(&c.run(0, c.with("--detach")...).stderr, "attached to job 1")
	c.says(&c.run(0, "status", clusterOut).stdout, "job 1: ", "tasks running")

	log := c.path(filepath.Join(clusterOut, "slurm", "1_2.log"))
	if err := os.WriteFile(log, []byte("the first try\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	c.slurm("scontrol", "requeue", "1_2")
	c.eventually("task 2 waits again", func() bool { return c.queue("%i %T") == "1_2 PENDING" })
	c.release()
	// The node refuses a task that starts again within the second in which it was killed.
	c.slurm("scontrol", "update", "JobId=1_2", "StartTime=now+2seconds")
	last := c.run(0, c.submit...)
	text, _ := os.ReadFile(log)
	if len(c.document(last).Runs) != 9 || strings.Contains(last.stderr.String(), "submitted") || !strings.HasPrefix(string(text), "the first try") || !strings.Contains(string(text), "requeued") {
		t.Errorf("%s\n%s", &last.stderr, text)
	}
}

func TestSlurmTasksRunWhatWasSubmitted(t *testing.T) {
	c := newCluster(t)
	want := counts(c.document(c.run(0, c.local...)))
	suite, _ := os.ReadFile(c.path(clusterSuite))
	c.run(0, c.with("--detach", "--sbatch=--hold", "--max-tasks", "1")...)
	if limit := c.slurm("scontrol", "show", "job", "1"); !strings.Contains(limit, "ArrayTaskThrottle=1") {
		t.Error(limit)
	}
	c.write(clusterSuite, "problems: [not: yet")
	c.slurm("scontrol", "release", "1")
	c.awaitEmptyQueue()
	if got := counts(c.document(c.run(0, "report", clusterOut, "--figures", "0", "--format", "json"))); !maps.Equal(got, want) {
		t.Errorf("%v\nwant %v", got, want)
	}

	// Under --force the saved runs must not stand in for those of tasks that stop, or never start.
	c.write(clusterSuite, string(suite))
	for cause, spoil := range map[string]func(id string){
		"wrapper has changed since the job was submitted": func(id string) {
			c.write("wrapper", heldWrapper+"# edited\n")
			c.slurm("scontrol", "release", id)
		},
		"it was cancelled": func(id string) { c.slurm("scancel", id) },
	} {
		c.write("wrapper", heldWrapper)
		started := c.start(c.with("--force", "--sbatch=--hold")...)
		c.eventually("the job is queued", func() bool { return c.queue("%F") != "" })
		spoil(strings.Fields(c.queue("%F"))[0])
		if c.says(&c.finish(started, 1).stderr, "task 1-3: ", cause, "9 planned runs have no result"); len(c.document(started).Runs) > 0 {
			t.Errorf("%s: old results are shown", cause)
		}
	}
}

func TestSlurmSaysWhatToChange(t *testing.T) {
	c := newCluster(t)
	c.says(&c.run(2, c.with("--seeds", "2")...).stderr, "MaxArraySize of 5: lower --shards")
	c.says(&c.run(2, c.with("--sbatch=--wait")...).stderr, "cannot take --wait")

	started := c.command(binary, c.with("--time", "120")...)
	log, _ := os.Create(c.path("log"))
	defer log.Close()
	started.Stderr = log
	c.launch(started)
	c.eventually("it says why the job waits", func() bool {
		text, _ := os.ReadFile(log.Name())
		return strings.Contains(string(text), "is waiting (PartitionTimeLimit): it asks for more time")
	})
	_ = started.Process.Signal(syscall.SIGINT)
	c.finish(started, 130)

	started = c.hold("--time", "1")
	c.slurm("scontrol", "update", "JobId="+strings.Fields(c.queue("%F"))[0]+"_2", "EndTime=now+1second") // Slurm looks every half minute
	c.says(&c.finish(started, 1).stderr, "task 2: it reached its time limit", "a higher --time")
}

// No test can have a second cluster, so scripts stand in for Slurm's commands.
func TestSlurmFollowsAJobToItsCluster(t *testing.T) {
	f := newFolder(t)
	for name, answer := range map[string]string{"sbatch": "echo 'A banner'; echo '42;far'", "squeue": "echo 'CLUSTER: far'; [ -e cancelled ] || echo 'PENDING|1|Priority|'",
		"scancel": "touch cancelled", "sacct": "echo '42_1|OUT_OF_MEMORY'"} {
		f.write("bin/"+name, "#!/bin/sh\necho \"$*\" >> "+name+".calls\n"+answer+"\n")
	}
	f.env = []string{"PATH=" + f.path("bin") + ":" + os.Getenv("PATH")}
	submit := strings.Fields(small + "--out out --executor slurm")
	c := f.start(submit...)
	f.eventually("squeue is asked", func() bool { _, err := os.Stat(f.path("squeue.calls")); return err == nil })
	_ = c.Process.Signal(syscall.SIGINT)
	f.says(&f.finish(c, 130).stderr, "cancelling job 42 on far")
	f.says(&f.run(1, submit...).stderr, "it ran out of memory; raise --mem")
	for _, name := range []string{"squeue", "scancel", "sacct"} {
		if calls := readLines(t, f.path(name+".calls")); !strings.HasPrefix(calls[0], "--clusters=far ") {
			t.Errorf("%s %s", name, calls[0])
		}
	}
}
