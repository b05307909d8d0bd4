// Package slurm runs a plan's shards as a job array, through sbatch, squeue, scancel and sacct.
package slurm

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

var (
	// ownOfSbatch would change how the job is submitted or what its tasks get. The user's other SBATCH_ variables, such as the account, apply.
	ownOfSbatch = []string{"WAIT", "ARRAY_INX", "INPUT", "OUTPUT", "ERROR", "OPEN_MODE", "EXPORT", "GET_USER_ENV", "JOB_NAME"}
	// settingsOfSlurm say how to reach it. Any other SLURM_ variable describes an outer job, and would reach the tasks.
	settingsOfSlurm = []string{"CONF", "CONF_SERVER", "JWT", "UMASK", "DEBUG_FLAGS", "SACK_SOCKET"}
)

// environment returns the user's without what would mislead a command, such as the filters SQUEUE_STATES and SCANCEL_STATE.
func environment(command string, arguments []string) []string {
	setsMemory := slices.ContainsFunc(arguments, func(a string) bool { return strings.HasPrefix(a, "--mem=") || strings.HasPrefix(a, "--mem-per-") })
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		switch owner, rest, _ := strings.Cut(name, "_"); owner {
		case "SQUEUE", "SCANCEL", "SACCT":
			return true
		case "SBATCH":
			return slices.Contains(ownOfSbatch, rest) || setsMemory && strings.HasPrefix(rest, "MEM_PER_")
		case "SLURM":
			choosesCluster := rest == "CLUSTERS" && command == "sbatch" // whose answer names the one that it took
			return !choosesCluster && !slices.Contains(settingsOfSlurm, rest)
		}
		return false
	})
}

func call(name string, arguments ...string) (string, error) {
	// No context: a Ctrl-C must not cut sbatch off between submitting and printing the job's number.
	cmd := exec.Command(name, arguments...)
	var stderr bytes.Buffer
	cmd.Stderr, cmd.Env = &stderr, environment(name, arguments)
	detach(cmd)
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("--executor slurm needs Slurm's %s on PATH", name)
	} else if err != nil {
		return "", fmt.Errorf("%s: %w: %s", name, err, strings.TrimSpace(stderr.String()))
	}
	return strings.TrimSpace(string(out)), nil
}
