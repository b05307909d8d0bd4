package host

import (
	"sync"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/scaling"
	"github.com/pdbench/pdbench/internal/system/stopwatch"
)

// variant names a rewriting of an offer's problem.
type variant struct {
	form, scale string
	rows        bool
}

// units is a scaling with the time that it took. Every run on it is charged both that and its work.
type units struct {
	*scaling.Scaling
	seconds float64
}

// Posed returns the problem as a method is to get it: split or mixed, and scaled, if the form and the help say so.
// rows says that the method will read the rows of f's data.
func (o *Offer) Posed(form string, help Help, rows bool) (*Offer, error) {
	v := variant{form: form}
	if help.Scales() {
		v.scale, v.rows = help.Scale, rows
	} else if form == problem.Base(form) {
		return o, nil
	}
	o.mu.Lock()
	if o.variants[v] == nil {
		o.variants[v] = sync.OnceValues(func() (*Offer, error) { return o.rewrite(v) })
	}
	rewritten := o.variants[v]
	o.mu.Unlock()
	return rewritten()
}

func (o *Offer) rewrite(v variant) (*Offer, error) {
	f, err := o.In(v.form)
	if err != nil {
		return nil, err
	}
	if v.scale == "" {
		split, err := NewOffer(f.Problem, o.store)
		split.Norm, split.BlockNorms = o.Norm, o.BlockNorms
		return split, err
	}
	watch := stopwatch.Start()
	p, scales := scaling.Scale(f, v.scale, v.rows)
	took := watch.Elapsed()
	scaled, err := NewOffer(p, o.store)
	if scales != nil {
		scaled.units = &units{scales, took.Seconds()}
	}
	return scaled, err
}
