package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/pdbench/pdbench/benchmarks/mutants/active"
	"github.com/pdbench/pdbench/framework/serve"
	"github.com/pdbench/pdbench/internal/run/builtin"
	"github.com/pdbench/pdbench/properties"
)

// childArgument starts the mutated program as one mutant: `child serve|bare ID ALGORITHM` or `child harm ID ALGORITHM FOLDER`.
const childArgument = "child"

// harmTime ends a mutant whose step never does.
const harmTime = 15 * time.Second

// lab is the mutated program, and a folder with each algorithm's trials and the references.
type lab struct{ dir, binary string }

func (l *lab) trialsPath(algorithm string) string { return filepath.Join(l.dir, algorithm+".json") }

func (l *lab) findTrials(mutants []mutant) error {
	for _, m := range mutants {
		if _, err := os.Stat(l.trialsPath(m.algorithm)); err == nil {
			continue
		}
		trials, err := baseline(m.algorithm, l.dir)
		if err != nil || trials == nil {
			return fmt.Errorf("%s solves no trial: %w", m.algorithm, err)
		}
		text, _ := json.Marshal(trials)
		if err := os.WriteFile(l.trialsPath(m.algorithm), text, 0o600); err != nil {
			return err
		}
	}
	return nil
}

func child(args []string) {
	active.ID, _ = strconv.Atoi(args[1])
	method, _ := builtin.Find(nameOf(args[2]))
	switch args[0] {
	case "serve":
		serve.Main(method)
	case "bare":
		serve.Main(undeclared(method))
	}
	l := &lab{dir: args[3]}
	var trials []trial
	text, _ := os.ReadFile(l.trialsPath(args[2]))
	if err := json.Unmarshal(text, &trials); err != nil {
		log.Fatal(err)
	}
	outcome, err := harm(trials, l.dir)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome)
}

// fate is what became of a mutant.
type fate struct {
	mutant
	harm string
	// caughtBy is the first property that failed.
	caughtBy string
	took     time.Duration
}

func (f fate) harmful() bool { return f.harm != harmless && f.harm != crashes }

func (l *lab) fateOf(ctx context.Context, m mutant) (fate, error) {
	f, id := fate{mutant: m, harm: crashes}, strconv.Itoa(m.id)
	limited, cancel := context.WithTimeout(ctx, harmTime)
	defer cancel()
	cmd := exec.CommandContext(limited, l.binary, childArgument, "harm", id, m.algorithm, l.dir)
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1")
	if output, err := cmd.Output(); err == nil {
		f.harm = strings.TrimSpace(string(output))
	}
	if !f.harmful() {
		return f, nil
	}
	role := "serve"
	if *bare {
		role = "bare"
	}
	began := time.Now()
	verdicts, err := properties.Check(ctx, properties.Options{Command: []string{l.binary, childArgument, role, id, m.algorithm},
		Checks: properties.DefaultChecks, Seed: *seed, Set: optionsOf(m.algorithm), FailFast: !*whole})
	f.took = time.Since(began)
	for _, v := range verdicts {
		if v.Outcome == properties.Fails {
			f.caughtBy = cmp.Or(f.caughtBy, v.Name)
		}
	}
	return f, err
}
