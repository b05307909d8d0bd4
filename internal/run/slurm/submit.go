package slurm

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/system/atomicfile"
	"github.com/pdbench/pdbench/internal/system/fingerprint"
)

// Options are what a user asks of Slurm.
type Options struct {
	Partition, Account, Time, Memory string
	CPUs                             int
	// Shards is the most tasks, and AtOnce the most that run at a time, or 0.
	Shards, AtOnce int
	// Others go to sbatch as they are.
	Others []string
}

// reserved are sbatch's options that pdbench sets itself, or under which it could not follow the job.
var reserved = strings.Fields("--wait -W --array -a --output -o --error -e --open-mode --wrap --test-only --chdir -D --export --quiet -Q")

// Check refuses other options that would break the job.
func (o Options) Check() error {
	for _, option := range o.Others {
		name, _, _ := strings.Cut(option, "=")
		if !strings.HasPrefix(name, "--") {
			name = name[:min(len(name), 2)]
		}
		switch {
		case len(name) < 2 || name[0] != '-' || strings.Contains(name, " ") || len(option) == 2 && !strings.ContainsAny(option, "HkOsv"):
			return fmt.Errorf("--sbatch takes one option with its value, such as --sbatch=--qos=long, not %.40q", option)
		case slices.Contains(reserved, name):
			return fmt.Errorf("--sbatch cannot take %s, since pdbench could not follow the job then", name)
		}
	}
	return nil
}

// TaskFlag tells `pdbench run` that it is a task of the job in a file.
const TaskFlag = "slurm-job"

// script has no #SBATCH lines, so nothing of the user's is ever read as one.
func (j *Job) script(executable string, arguments []string) string {
	words := []string{escape.Shell(executable), "run", escape.Shell("--" + TaskFlag + "=" + j.path(".json"))}
	for _, argument := range arguments {
		words = append(words, escape.Shell(argument))
	}
	return `#!/bin/sh
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-1}"
[ -d "${TMPDIR:-/}" ] || unset TMPDIR # an outer job's
exec ` + strings.Join(words, " ") + "\n"
}

var sbatchAnswer = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?\s*$`)

// Submit queues the job. The executable is copied, since `go run` and a rebuild both remove the original. arguments are for `pdbench run`.
func (j *Job) Submit(o Options, executable string, arguments []string) (err error) {
	j.States = map[int]State{}
	j.Dir, err = filepath.Abs(j.Dir)
	if err == nil {
		err = os.MkdirAll(filepath.Join(j.Dir, jobsDir), 0o777)
	}
	if err == nil {
		executable, err = copyOnce(executable, j.Dir)
	}
	if err == nil {
		err = errors.Join(j.save(), atomicfile.WriteBytes(j.path(".sh"), []byte(j.script(executable, arguments))))
	}
	if err != nil {
		return err
	}
	out, err := call("sbatch", append(j.sbatchOptions(o), j.path(".sh"))...)
	if err != nil {
		j.Forget()
		return j.explainRefusal(err)
	}
	answer := sbatchAnswer.FindStringSubmatch(out)
	if answer == nil {
		return fmt.Errorf("sbatch answered %.100q, not a job's number", out)
	}
	j.ID, j.Cluster = answer[1], answer[2]
	if err := j.save(); err != nil { // no later call could attach to it
		return errors.Join(err, j.Cancel())
	}
	return nil
}

func (j *Job) sbatchOptions(o Options) []string {
	array := ranges(j.Indices())
	if o.AtOnce > 0 {
		array += "%" + strconv.Itoa(o.AtOnce)
	}
	options := []string{"--parsable", "--job-name=pdbench", "--export=ALL", "--array=" + array, "--cpus-per-task=" + strconv.Itoa(o.CPUs),
		"--open-mode=append", "--output=" + filepath.Join(strings.ReplaceAll(j.Dir, "%", "%%"), "%A_%a.log")}
	for _, option := range [][2]string{{"--partition=", o.Partition}, {"--account=", o.Account}, {"--time=", o.Time}, {"--mem=", o.Memory}} {
		if option[1] != "" {
			options = append(options, option[0]+option[1])
		}
	}
	return append(options, o.Others...)
}

// ranges writes rising numbers as 1-3,7.
func ranges(indices []int) string {
	var parts []string
	for first := 0; first < len(indices); {
		last := first
		for last+1 < len(indices) && indices[last+1] == indices[last]+1 {
			last++
		}
		part := strconv.Itoa(indices[first])
		if last > first {
			part += "-" + strconv.Itoa(indices[last])
		}
		parts = append(parts, part)
		first = last + 1
	}
	return strings.Join(parts, ",")
}

var maxArraySize = regexp.MustCompile(`MaxArraySize\s*=\s*(\d+)`)

// explainRefusal adds what to change.
func (j *Job) explainRefusal(err error) error {
	message := err.Error()
	if strings.Contains(message, "Invalid job array") {
		config, _ := call("scontrol", "show", "config")
		if size := maxArraySize.FindStringSubmatch(config); size != nil {
			return fmt.Errorf("%w\nthe array's last index is %d, and must be below the cluster's MaxArraySize of %s: lower --shards", err, slices.Max(j.Indices()), size[1])
		}
		return fmt.Errorf("%w\nthe array may be past the cluster's MaxArraySize: lower --shards", err)
	}
	for _, advice := range [][2]string{
		{"Submit", "each task counts as a job against your limit: lower --shards"},
		{"account", "name one with --account"},
		{"time limit", "lower --time, or choose another --partition"},
		{"node configuration", "lower --mem or --cpus-per-task, or choose another --partition"},
		{"partition", "choose one with --partition; sinfo lists them"},
	} {
		if strings.Contains(message, advice[0]) {
			return fmt.Errorf("%w\n%s", err, advice[1])
		}
	}
	return err
}

// copyOnce names the copy by its content, and makes it again if it is damaged.
func copyOnce(from, dir string) (string, error) {
	var files fingerprint.Files
	hash := files.Hash(from)
	to := filepath.Join(dir, "pdbench-"+hash[:min(len(hash), 16)])
	if files.Hash(to) != hash || hash == "" {
		source, err := os.Open(from)
		if err != nil {
			return "", err
		}
		defer source.Close()
		if err := atomicfile.Write(to, func(w io.Writer) error { _, err := io.Copy(w, source); return err }); err != nil {
			return "", err
		}
	}
	return to, os.Chmod(to, 0o755)
}
