package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// tally counts, for each name, the harmful mutants and those of them that were caught.
type tally map[string][2]int

func (t tally) add(name string, caught bool) {
	count := t[name]
	count[0]++
	if caught {
		count[1]++
	}
	t[name] = count
}

func (t tally) String() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(t)) {
		parts = append(parts, fmt.Sprintf("%s %d/%d", name, t[name][1], t[name][0]))
	}
	return strings.Join(parts, ", ")
}

// report prints the counts, and returns the share caught.
func report(fates []fate) float64 {
	outcomes, properties := map[string]int{}, map[string]int{}
	algorithms, kinds := tally{}, tally{}
	var times []time.Duration
	caught := 0
	for _, f := range fates {
		if !f.harmful() {
			outcomes[f.harm]++
			continue
		}
		algorithms.add(f.algorithm, f.caughtBy != "")
		kinds.add(f.kind, f.caughtBy != "")
		times = append(times, f.took.Round(10*time.Millisecond))
		if f.caughtBy != "" {
			caught++
			properties[f.caughtBy]++
		}
	}
	fmt.Printf("%d compile: %d are harmless, %d crash, and %d are harmful\n", len(fates), outcomes[harmless], outcomes[crashes], len(times))
	if times == nil {
		return 0
	}
	slices.Sort(times)
	share := float64(caught) / float64(len(times))
	fmt.Printf("by algorithm: %v\nby kind: %v\nfirst failed: %v\n", algorithms, kinds, strings.TrimPrefix(fmt.Sprint(properties), "map"))
	fmt.Printf("verify caught %d of %d, %.1f%%, in a median of %v and at most %v\n", caught, len(times), 100*share, times[len(times)/2], times[len(times)-1])
	return share
}
