// Package registry maps algorithms' names to the plugins that serve them.
package registry

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/system/program"
)

// Plugin is an executable that serves an algorithm.
type Plugin struct {
	Name    string
	Command host.Command
	Builtin bool
	// Description is nil until the plugin has been asked, and stays so if Err says that failed.
	Description *pb.Description
	Err         error
}

// Origin says where the plugin is.
func (p *Plugin) Origin() string {
	if p.Builtin {
		return "the built-in " + p.Name
	}
	return p.Command.Path
}

// Algorithm is a plugin under one of its names.
type Algorithm struct {
	*Plugin
	// Alias is nil under the plugin's own name.
	Alias *pb.Alias
}

// ID is the algorithm's name. Registry.NameOf qualifies it where that is needed.
func (a Algorithm) ID() string { return cmp.Or(a.Alias.GetName(), a.Name) }

// Title is the name in tables.
func (a Algorithm) Title() string {
	return cmp.Or(a.Alias.GetTitle(), a.Alias.GetName(), a.Description.GetTitle(), a.Name)
}

// Registry knows the built-in plugins, those that were found, and those that were added.
type Registry struct {
	plugins []*Plugin
	startup time.Duration
}

// New returns a registry of the built-in plugins and of those on PATH and in the user's folder. It starts none of them.
func New(builtin []*Plugin, startup time.Duration) *Registry {
	r := &Registry{plugins: slices.Concat(builtin, discover()), startup: startup}
	for _, p := range r.plugins {
		p.Command.Startup = startup
	}
	return r
}

// Add loads the executable at a path. One that fails to start is still added, with its Err.
func (r *Registry) Add(ctx context.Context, file string) (*Plugin, error) {
	file = program.Locate(file)
	info, err := os.Stat(file)
	if err != nil {
		return nil, fmt.Errorf("the plugin %s: %w", file, errors.Unwrap(err))
	}
	if info.IsDir() {
		return nil, fmt.Errorf("the plugin %s is a folder; name the executable, such as %s", file, filepath.Join(file, prefix+info.Name()))
	}
	absolute, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	p := &Plugin{Name: nameOf(absolute), Command: host.Command{Path: absolute, Startup: r.startup}}
	describe(ctx, p)
	p.Name = cmp.Or(p.Description.GetName(), p.Name)
	for _, known := range r.plugins { // one file, found twice, is no conflict
		if known.is(p.Name, absolute) {
			*known = *p
			return known, nil
		}
	}
	r.plugins = append(r.plugins, p)
	return p, nil
}

func describe(ctx context.Context, p *Plugin) {
	if p.Description != nil || p.Err != nil {
		return
	}
	process, err := host.Launch(ctx, p.Command)
	p.Err = err
	if err == nil {
		p.Description = process.Description
		process.Close()
	}
}

// Known lists every name without starting a plugin, so a found plugin's aliases are not among them yet.
func (r *Registry) Known() []Algorithm {
	var all []Algorithm
	for _, p := range r.plugins {
		all = append(all, Algorithm{Plugin: p})
		for _, alias := range p.Description.GetAliases() {
			all = append(all, Algorithm{p, alias})
		}
	}
	return all
}

// Names lists the names that are known without starting a plugin.
func (r *Registry) Names() []string {
	var names []string
	for _, a := range r.Known() {
		names = append(names, r.NameOf(a))
	}
	return names
}

// Namesake returns the built-in algorithm that has the name of a user's, or the reverse.
func (r *Registry) Namesake(a Algorithm) (Algorithm, bool) {
	for _, other := range r.Known() {
		if other.ID() == a.ID() && other.Builtin != a.Builtin {
			return other, true
		}
	}
	return Algorithm{}, false
}

// NameOf returns the name that reaches an algorithm. A built-in one gives way to a user's.
func (r *Registry) NameOf(a Algorithm) string {
	if _, taken := r.Namesake(a); taken && a.Builtin {
		return suite.Builtin + a.ID()
	}
	return a.ID()
}

// Precedence says that a user's algorithm has taken a built-in one's name, or else is "".
func (r *Registry) Precedence(a Algorithm) string {
	if _, clash := r.Namesake(a); !clash || a.Builtin {
		return ""
	}
	return fmt.Sprintf("%s means your plugin; the built-in algorithm of that name is %s%[1]s", a.ID(), suite.Builtin)
}

// All starts every plugin that was found, and returns every name.
func (r *Registry) All(ctx context.Context) []Algorithm {
	for _, p := range r.plugins {
		describe(ctx, p)
	}
	return r.Known()
}

// Match returns the algorithms that a name or a pattern with * and ? means. The prefix suite.Builtin limits it to the built-in ones.
func (r *Registry) Match(ctx context.Context, pattern string) ([]Algorithm, error) {
	plain, onlyBuiltin := strings.CutPrefix(pattern, suite.Builtin)
	var found []Algorithm
	for _, a := range r.Known() {
		if ok, _ := path.Match(plain, a.ID()); !ok && plain != a.ID() {
			continue
		}
		if onlyBuiltin && !a.Builtin || !onlyBuiltin && r.NameOf(a) != a.ID() {
			continue
		}
		if i := slices.IndexFunc(found, func(b Algorithm) bool { return b.ID() == a.ID() }); i >= 0 {
			return nil, fmt.Errorf("two plugins are named %s: %s and %s", a.ID(), found[i].Origin(), a.Origin())
		}
		found = append(found, a)
	}
	if found == nil {
		return nil, &UnknownError{pattern, suite.Nearest(pattern, r.Names())}
	}
	for _, a := range found {
		describe(ctx, a.Plugin)
	}
	return found, nil
}

// UnknownError is a name that no plugin has.
type UnknownError struct{ name, nearest string }

func (e *UnknownError) Error() string {
	return fmt.Sprintf("unknown algorithm %.40q; did you mean %q? (`pdbench list` shows all, and --plugin PATH adds one)", e.name, e.nearest)
}

func nameOf(file string) string {
	return strings.TrimPrefix(strings.ToLower(filepath.Base(program.Stem(file))), prefix)
}

// CutStochastic returns the name without the s- that asks for SAGA, which may stand before or after suite.Builtin.
func CutStochastic(name string) (plain string, found bool) {
	if rest, ok := strings.CutPrefix(name, suite.Builtin+"s-"); ok {
		return suite.Builtin + rest, true
	}
	return strings.CutPrefix(name, "s-")
}
