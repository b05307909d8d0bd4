// Package slurm runs a plan's shards as a job array, through sbatch, squeue and scancel.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/system/atomicfile"
)

// Array is one submission.
type Array struct {
	// Dir is a folder that the nodes share; it gets the executable, the script and the logs.
	Dir string
	// Executable is copied there, since `go run` and a rebuild both remove the original. Hash names the copy.
	Executable, Hash string
	// Arguments are pdbench's, without --shard.
	Arguments []string
	// Indices are the shards to run, out of Shards.
	Indices []int
	Shards  int

	Partition, Time, Memory string
	CPUs                    int
}

// Script returns the batch script. It has no #SBATCH lines, so nothing of the user's is ever read as one.
func (a Array) Script(executable string) string {
	words := []string{escape.Shell(executable), "run", fmt.Sprintf(`--shard "$SLURM_ARRAY_TASK_ID/%d"`, a.Shards)}
	for _, argument := range a.Arguments {
		words = append(words, escape.Shell(argument))
	}
	return "#!/bin/sh\nexport GOMAXPROCS=\"${SLURM_CPUS_PER_TASK:-1}\"\nexec " + strings.Join(words, " ") + "\n"
}

func call(name string, arguments ...string) (string, error) {
	// No context: a Ctrl-C must not cut sbatch off between submitting and printing the job's number.
	cmd := exec.Command(name, arguments...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	detach(cmd)
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("--executor slurm needs Slurm's %s on PATH", name)
	} else if err != nil {
		return "", fmt.Errorf("%s: %w: %s", name, err, strings.TrimSpace(stderr.String()))
	}
	return strings.TrimSpace(string(out)), nil
}

// Submit returns the job's number.
func (a Array) Submit() (string, error) {
	dir, err := filepath.Abs(a.Dir)
	if err != nil {
		return "", err
	}
	executable := filepath.Join(dir, "pdbench-"+a.Hash[:min(len(a.Hash), 16)])
	script := filepath.Join(dir, "job.sh")
	if err := errors.Join(os.MkdirAll(dir, 0o777), copyOnce(a.Executable, executable), atomicfile.WriteBytes(script, []byte(a.Script(executable)))); err != nil {
		return "", err
	}
	indices := make([]string, len(a.Indices))
	for i, index := range a.Indices {
		indices[i] = strconv.Itoa(index)
	}
	arguments := []string{"--parsable", "--job-name=pdbench", "--export=ALL", "--array=" + strings.Join(indices, ","),
		"--cpus-per-task=" + strconv.Itoa(a.CPUs), "--output=" + filepath.Join(strings.ReplaceAll(dir, "%", "%%"), "%A_%a.log")}
	for flag, value := range map[string]string{"--partition=": a.Partition, "--time=": a.Time, "--mem=": a.Memory} {
		if value != "" {
			arguments = append(arguments, flag+value)
		}
	}
	out, err := call("sbatch", append(arguments, script)...)
	id, _, _ := strings.Cut(out[strings.LastIndex(out, "\n")+1:], ";")
	if _, notNumber := strconv.Atoi(id); err == nil && notNumber != nil {
		err = fmt.Errorf("sbatch answered %.100q, not a job's number", out)
	}
	return id, err
}

func copyOnce(from, to string) error {
	if _, err := os.Stat(to); err != nil {
		source, err := os.Open(from)
		if err != nil {
			return err
		}
		defer source.Close()
		if err := atomicfile.Write(to, func(w io.Writer) error { _, err := io.Copy(w, source); return err }); err != nil {
			return err
		}
	}
	return os.Chmod(to, 0o755)
}

// Wait polls until the job has left the queue, and cancels it if ctx ends first.
func Wait(ctx context.Context, id string, progress func(running, waiting int)) error {
	const patience = 20 // failures of squeue in a row, as while the controller restarts
	for pause, failures := 250*time.Millisecond, 0; ; pause = min(pause*6/5, 15*time.Second) {
		select {
		case <-ctx.Done():
			_, err := call("scancel", id)
			return errors.Join(context.Cause(ctx), err)
		case <-time.After(pause):
		}
		states, err := call("squeue", "--noheader", "--array", "--jobs="+id, "--format=%T")
		switch {
		case err == nil && states == "", err != nil && strings.Contains(err.Error(), "Invalid job id"):
			return nil
		case err == nil:
			waiting := strings.Count(states, "PENDING")
			progress(len(strings.Fields(states))-waiting, waiting)
			failures = 0
		case failures == patience:
			return fmt.Errorf("job %s may still be running: %w", id, err)
		default:
			failures++
		}
	}
}
