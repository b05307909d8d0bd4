// Package plan turns a suite into the list of its runs, and refuses what is wrong before any of them starts.
package plan

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/input/build"
	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/run/registry"
	"github.com/pdbench/pdbench/internal/system/fingerprint"
)

// The algorithms of a suite that lists none.
var (
	defaultAlgorithms = []string{"balpa", "pd3o", "pdfp", "afba", "condatvu"}
	defaultOnNetworks = []string{"balpa-dist", "disa", "tripd-dist", "pdfp-dist", "tpus"}
)

// Plan is every run of a suite.
type Plan struct {
	Suite *suite.Suite
	Stop  suite.Stop
	// Solutions keeps each final x.
	Solutions bool
	Cases     []*Case
	// Skipped names the optional problems whose files are not there.
	Skipped []string
	// Files has the content of the data and the plugins that the runs' keys stand for.
	Files *fingerprint.Files
}

// Case is one problem and the runs on it.
type Case struct {
	Spec suite.Spec
	Seed int64
	// Problem has what is known before it is built.
	Problem results.Problem
	Tasks   []Task
	// Inputs are the files that it reads.
	Inputs []string
}

// Task is one run.
type Task struct {
	*Entry
	Identity results.Identity
}

// Needs tells the builder what the tasks will ask for.
func Needs(tasks []Task) (needs build.Needs) {
	for _, t := range tasks {
		samples := t.Stochastic() || slices.Contains(t.Description.GetNeeds(), wire.NeedBlocks)
		needs.Rows = needs.Rows || samples
		needs.BlockNorms = needs.BlockNorms || samples || t.Policy == "paper"
	}
	return needs
}

// Options are the flags that shape a plan.
type Options struct {
	// Plugins are added to the algorithms unless those name them already.
	Plugins   []*registry.Plugin
	Solutions bool
	// Transient says that the results will not be kept, so that pdbench itself need not be hashed.
	Transient bool
}

// New makes the plan. Every error is a fault of the input.
func New(ctx context.Context, s *suite.Suite, r *registry.Registry, options Options) (*Plan, error) {
	stop, err := s.Stop()
	if err != nil {
		return nil, err
	}
	patterns, err := s.Problems()
	if err != nil {
		return nil, err
	}
	specs, skipped := present(patterns)
	if specs == nil {
		return nil, fmt.Errorf("every problem is left out, since its files are missing: %s", strings.Join(skipped, ", "))
	}
	entries, err := resolve(ctx, s, r, specs, options.Plugins)
	if err != nil {
		return nil, err
	}
	if runs := len(specs) * len(entries) * len(s.Seeds()); runs > suite.MaxRuns {
		return nil, fmt.Errorf("the suite has %d runs, more than the limit of %d", runs, suite.MaxRuns)
	}
	p := &Plan{Suite: s, Stop: stop, Solutions: options.Solutions, Skipped: skipped, Files: &fingerprint.Files{}}
	for _, e := range entries {
		if !options.Transient || !e.Builtin {
			p.hashPlugin(e, entries)
		}
	}
	seen := map[string]bool{}
	for _, spec := range specs {
		if err := check(spec, entries); err != nil {
			return nil, err
		}
		for _, c := range p.cases(spec, entries) {
			if !seen[c.Problem.ID] {
				seen[c.Problem.ID] = true
				p.Cases = append(p.Cases, c)
			}
		}
	}
	return p, nil
}

// hashPlugin notes the plugin's files and their content. Its other entries have the same.
func (p *Plan) hashPlugin(e *Entry, all []*Entry) {
	if first := all[slices.IndexFunc(all, func(other *Entry) bool { return other.Plugin == e.Plugin })]; first != e {
		e.Inputs, e.Hash, e.SourceHash = first.Inputs, first.Hash, first.SourceHash
		return
	}
	e.Inputs = append([]string{e.Command.Path}, e.Sources()...)
	e.Hash = p.Files.Hash(e.Command.Path)
	var sources []string
	for _, path := range e.Inputs[1:] {
		sources = append(sources, filepath.Base(path)+" "+p.Files.Hash(path)) // without the folder, which may move
	}
	if sources != nil {
		slices.Sort(sources)
		e.SourceHash = results.Hash(sources)
	}
}

// Inputs returns the hash of each file that the runs depend on.
func (p *Plan) Inputs() map[string]string {
	hashes, seen := map[string]string{}, map[*Entry]bool{}
	for _, c := range p.Cases {
		paths := slices.Clone(c.Inputs)
		for _, t := range c.Tasks {
			if !seen[t.Entry] && !t.Builtin {
				paths = append(paths, t.Inputs...)
			}
			seen[t.Entry] = true
		}
		for _, path := range paths {
			hashes[path] = p.Files.Hash(path)
		}
	}
	return hashes
}

// Only returns the part of the plan that has these runs' keys.
func (p *Plan) Only(keys []string) *Plan {
	wanted := map[string]bool{}
	for _, key := range keys {
		wanted[key] = true
	}
	part := *p
	part.Cases = nil
	for _, c := range p.Cases {
		own := *c
		own.Tasks = slices.DeleteFunc(slices.Clone(c.Tasks), func(t Task) bool { return !wanted[t.Identity.Key] })
		if len(own.Tasks) > 0 {
			part.Cases = append(part.Cases, &own)
		}
	}
	return &part
}

// present makes a setting for each file that a pattern matches, and names the optional problems that have none.
func present(patterns []suite.Spec) (specs []suite.Spec, skipped []string) {
	for _, pattern := range patterns {
		if pattern.Optional {
			if _, missing := build.Files(pattern); missing != nil {
				skipped = append(skipped, cmp.Or(pattern.Text("name"), pattern.Text("path"), pattern.Kind))
				continue
			}
		}
		specs = append(specs, build.Split(pattern)...)
	}
	return specs, slices.Compact(skipped)
}

func resolve(ctx context.Context, s *suite.Suite, reg *registry.Registry, specs []suite.Spec, plugins []*registry.Plugin) ([]*Entry, error) {
	algorithms, err := s.Algorithms()
	if err != nil {
		return nil, err
	}
	if algorithms == nil {
		for _, name := range defaultsFor(specs) {
			algorithms = append(algorithms, suite.Algorithm{Name: name, Place: "the default algorithms"})
		}
	}
	r := &resolver{registry: reg, policies: s.Steps(), seen: map[string]bool{}, ignored: map[suite.Place]map[string]error{}}
	for _, a := range algorithms {
		if err := r.add(ctx, a); err != nil {
			return nil, err
		}
	}
	for _, p := range plugins {
		if !slices.ContainsFunc(r.entries, func(e *Entry) bool { return e.Plugin == p }) {
			if err := r.add(ctx, suite.Algorithm{Name: p.Name, Place: "--plugin"}); err != nil {
				return nil, err
			}
		}
	}
	return r.entries, r.unused()
}

func defaultsFor(specs []suite.Spec) (names []string) {
	isNetwork := func(s suite.Spec) bool { return build.KindNamed(s.Kind).Network }
	if slices.ContainsFunc(specs, func(s suite.Spec) bool { return !isNetwork(s) }) {
		names = defaultAlgorithms
	}
	if slices.ContainsFunc(specs, isNetwork) {
		names = slices.Concat(names, defaultOnNetworks)
	}
	return names
}

func check(spec suite.Spec, entries []*Entry) error {
	blocks := cmp.Or(spec.Int("blocks"), spec.Int("loss.blocks"), build.DefaultBlocks)
	for _, e := range entries {
		if e.Policy == "paper" && !build.KindNamed(spec.Kind).PaperSteps {
			return spec.Place.Errorf("the paper's steps are defined only for the kinds %s, not for %s",
				strings.Join(build.KindsWithPaperSteps(), " and "), spec.Kind)
		}
		if err := e.CheckBatch(blocks, spec.Place); err != nil {
			return err
		}
	}
	return nil
}

// CheckBatch refuses a batch that is larger than the data of the problem at a place.
func (e *Entry) CheckBatch(blocks int, problem suite.Place) error {
	if batch := e.Options.Int("batch"); batch > blocks {
		return e.Options["batch"].Place.Errorf("a batch of %d is larger than the %d blocks of the problem at %s", batch, blocks, problem)
	}
	return nil
}

// cases returns a setting's problems: one for each seed if a seed redraws it, and else one for all seeds.
func (p *Plan) cases(spec suite.Spec, entries []*Entry) []*Case {
	kind := build.KindNamed(spec.Kind)
	base := results.Problem{Kind: spec.Kind, Titles: kind.Titles, Params: spec.Plain(), Reference: results.Reference{Objective: results.Unknown, KKT: results.Unknown}}
	paths, err := build.Files(spec)
	if err != nil {
		base.Error = err.Error()
	}
	for _, path := range paths {
		base.Data = results.Hash(base.Data, p.Files.Hash(path))
	}
	var cases []*Case
	for _, seed := range p.Suite.Seeds() {
		if cases == nil || kind.Seeded {
			c := &Case{Spec: spec, Seed: seed, Problem: base, Inputs: paths}
			if kind.Seeded {
				c.Problem.Seed = new(seed)
			}
			c.Problem.ID = results.Hash(spec.Kind, base.Params, c.Problem.Seed)
			c.Problem.Content = results.Hash(spec.Kind, build.Unnamed(spec), c.Problem.Seed, base.Data)
			cases = append(cases, c)
		}
		c := cases[len(cases)-1]
		for _, e := range entries {
			id := results.Identity{Problem: c.Problem.ID, Algorithm: e.Typed, Qualifier: qualifierOf(e.Algorithm), Label: e.Label, Policy: e.Policy, Seed: seed}
			id.Slot = results.Hash(id.Problem, e.slotName(), e.slotSettings(), id.Policy, seed)
			id.Key = results.Hash(id.Slot, e.Hash, base.Data, p.Stop, p.Solutions)
			if e.SourceHash != "" {
				id.Key = results.Hash(id.Key, e.SourceHash)
			}
			if base.Data != "" {
				id.Key = results.Hash(id.Key, dataset.Revision)
			}
			if effort := p.Suite.ReferenceEffort(); effort != 0 { // it can change the metric
				id.Key = results.Hash(id.Key, effort)
			}
			if e.Policy == "tuned" && p.Suite.TunesByWork() {
				id.Key = results.Hash(id.Key, results.ByWork)
			}
			c.Tasks = append(c.Tasks, Task{e, id})
		}
	}
	return cases
}

// Shard returns part index of count, from 1, of the plan's problems.
func (p *Plan) Shard(index, count int) *Plan {
	part := *p
	part.Cases = nil
	for i := index - 1; i < len(p.Cases); i += count {
		part.Cases = append(part.Cases, p.Cases[i])
	}
	return &part
}

// Document returns the plan as results in which every run is still missing.
func (p *Plan) Document() results.Document {
	doc := results.Document{Format: results.Format, Suite: p.Suite.Name(), Cost: p.Suite.Cost(), Published: p.Suite.Published,
		Problems: []*results.Problem{}, Runs: []*results.Run{}}
	for _, c := range p.Cases {
		doc.Problems = append(doc.Problems, new(c.Problem))
		for _, t := range c.Tasks {
			doc.Missing = append(doc.Missing, t.Identity)
		}
	}
	return doc
}
