package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/pdbench/pdbench/internal/output/results"
)

// firstRelease gave each run a process of its own.
const firstRelease = "807a7fe"

const smallSweep = "problems: {kind: genlasso, n: 20, penalty_rows: 5, constraint_rows: 5}\nseeds: 200"

// sweep races 1000 tiny runs against the first release, which it builds from git.
func (b *measurement) sweep() error {
	source := filepath.Join(b.dir, firstRelease)
	const script = `mkdir "$1" && git archive "$2" | tar -x -C "$1" && go build -C "$1" -buildvcs=false -o pdbench ./cmd/pdbench`
	if out, err := exec.Command("sh", "-c", script, "sh", source, firstRelease).CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	var expected []string
	timed := func(program string) side {
		return func() (float64, error) {
			cmd, err := b.command(smallSweep, "--format", "json")
			if err != nil {
				return 0, err
			}
			var out bytes.Buffer
			cmd.Path, cmd.Stdout = program, &out
			seconds, err := wallTime(cmd)
			var doc results.Document
			if err := errors.Join(err, json.Unmarshal(out.Bytes(), &doc)); err != nil {
				return 0, err
			}
			var counts []string
			for _, r := range doc.Runs {
				counts = append(counts, fmt.Sprint(r.Slot, r.Status, r.Iterations, r.Epochs, r.Counts.Proxes, r.Counts.Products, r.Counts.Solves))
			}
			if expected != nil && !slices.Equal(counts, expected) {
				return 0, errors.New("the two releases' counts differ")
			}
			expected = counts
			return seconds, nil
		}
	}
	return b.race("1000 small runs, against "+firstRelease, timed(b.pdbench), timed(filepath.Join(source, "pdbench")), nil)
}
