// Command mutants measures `pdbench verify` by mutation. It edits the built-in algorithms' steps and step rules mechanically,
// keeps the mutants that spoil a benchmark run, and counts those that verify catches. Run it from the repository's root.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"
)

var (
	sample = flag.Int("sample", 1000, "how many mutants to draw")
	seed   = flag.Uint64("seed", 1, "the seed of that draw, and of verify")
	only   = flag.String("only", "", "take only these algorithms, or mutants by their numbers, with commas")
	except = flag.String("except", "", "leave these algorithms out")
	bare   = flag.Bool("bare", false, "hide each method's condition, region and theorems from verify, as a first draft would")
	whole  = flag.Bool("whole", false, "time verify as users run it, and not only up to its first failure")
	jobs   = flag.Int("j", 1, "mutants side by side")
	least  = flag.Float64("least", 0, "exit with 1 if a smaller share of the harmful mutants is caught")
)

func main() {
	log.SetFlags(0)
	if len(os.Args) > 1 && os.Args[1] == childArgument {
		child(os.Args[2:])
		return
	}
	flag.Parse()
	share, err := measure(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	if !(share >= *least) {
		log.Fatalf("that is less than %g", *least)
	}
}

func chosen() ([]mutant, error) {
	mutants, err := allMutants()
	total := len(mutants)
	listed := func(list string, m mutant) bool {
		items := strings.Split(list, ",")
		return slices.Contains(items, m.algorithm) || slices.Contains(items, strconv.Itoa(m.id))
	}
	mutants = slices.DeleteFunc(mutants, func(m mutant) bool { return *only != "" && !listed(*only, m) || listed(*except, m) })
	rand.New(rand.NewPCG(*seed, 0)).Shuffle(len(mutants), func(i, j int) { mutants[i], mutants[j] = mutants[j], mutants[i] })
	mutants = mutants[:min(*sample, len(mutants))]
	fmt.Printf("%d of %d mutants drawn\n", len(mutants), total)
	return mutants, err
}

// measure returns the share of the harmful mutants that verify catches.
func measure(ctx context.Context) (float64, error) {
	dir, err := os.MkdirTemp("", "pdbench-mutants")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(dir)
	mutants, err := chosen()
	if err != nil {
		return 0, err
	}
	l := &lab{dir: dir, binary: filepath.Join(dir, "mutants")}
	mutants, err = compile(mutants, dir, l.binary)
	if err != nil {
		return 0, err
	}
	if err := l.findTrials(mutants); err != nil {
		return 0, err
	}
	fates := make([]fate, len(mutants))
	var all errgroup.Group
	all.SetLimit(max(*jobs, 1))
	for i, m := range mutants {
		all.Go(func() (err error) {
			fates[i], err = l.fateOf(ctx, m)
			if fates[i].harmful() && fates[i].caughtBy == "" {
				fmt.Printf("survivor %d: %v\n    %s\n", m.id, m, fates[i].harm)
			}
			return err
		})
	}
	if err := all.Wait(); err != nil {
		return 0, err
	}
	return report(fates), nil
}
