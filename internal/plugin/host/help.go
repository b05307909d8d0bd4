package host

import (
	"errors"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/model/scaling"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/shell"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// Help is what pdbench adds to a method: the options scale, accelerate, reweight and diagonal. The zero value adds nothing.
type Help struct {
	Scale, Accelerate  string
	Reweight, Diagonal bool
}

// Boost returns the recipe of boost=true for a method.
func Boost(d *pb.Description) Help {
	return Help{Scale: scaling.Auto, Accelerate: shell.Hybrid, Reweight: d.GetHasRegion(), Diagonal: d.GetDiagonalSteps()}
}

// BestForm returns the form that boost=true takes: one that keeps something in the primal prox, and else stacked, which has no y.
// A sum of terms is best mixed, and a single penalty split.
func BestForm(forms []string, p *problem.Problem) string {
	keeps := p.Mixing == nil && p.KeepsSome()
	switch {
	case keeps && p.Penalty.Kind == prox.Sum && slices.Contains(forms, problem.Mixed):
		return problem.Mixed
	case keeps && slices.Contains(forms, problem.Split):
		return problem.Split
	case slices.Contains(forms, problem.Stacked):
		return problem.Stacked
	}
	return forms[0]
}

// Forms lists the forms that a method takes: its own, and split where it takes direct.
func Forms(d *pb.Description) []string {
	forms := d.GetForms()
	if d.GetNetwork() { // it may have the forms of the method that it was derived from
		return slices.DeleteFunc(slices.Clone(forms), func(form string) bool { return form == problem.Mixed })
	}
	if slices.Contains(forms, problem.Direct) && !slices.Contains(forms, problem.Split) && d.GetTakesShell() {
		return append(slices.Clone(forms), problem.Split)
	}
	return forms
}

// Scales reports whether the problem is put into other units.
func (h Help) Scales() bool { return h.Scale != "" && h.Scale != scaling.None }

// Moves reports whether a shell moves the method's state between steps.
func (h Help) Moves() bool { return h.options().Active() }

// Any reports whether it adds anything.
func (h Help) Any() bool { return h.Scales() || h.Moves() || h.Diagonal }

func (h Help) options() shell.Options {
	return shell.Options{Accelerate: h.Accelerate, Reweight: h.Reweight}
}

// ErrOldSDK is why a plugin can take neither help nor the split form.
var ErrOldSDK = errors.New("its SDK is too old for scale, accelerate, reweight, boost and form=split; " + wire.RenewSDK)

// Refuses says why a method cannot take the help, or is nil. Whether its step has a hidden history shows only once it runs.
func (h Help) Refuses(d *pb.Description, stochastic bool) error {
	switch {
	case !h.Any():
	case d.GetWholeSolver():
		return errors.New("a whole solver takes no steps, so the shell's options do not apply")
	case d.GetNetwork():
		return errors.New("the shell's options need sums over all agents, which a decentralized method cannot take")
	case !d.GetTakesShell():
		return ErrOldSDK
	case stochastic && (h.Moves() || h.Diagonal):
		return errors.New("with a stochastic gradient a step is not a map of the state, so of the shell's options only scale applies")
	case h.Reweight && !d.GetHasRegion():
		return errors.New("reweight moves the steps within the method's region, and it declares none")
	}
	return nil
}
