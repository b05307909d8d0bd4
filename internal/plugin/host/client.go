package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// Client calls a plugin and checks its answers, which it does not trust.
type Client struct {
	pb.AlgorithmClient
	// inbox is shared memory for iterates, which spares them gRPC's several copies. It may be nil.
	inbox []float64
	offer *pb.Array
	// A step's record has this many totals beyond the first eight, and this many watched numbers.
	moreTotals, watched int
	// units is nil unless the plugin has a scaled problem.
	units *units
	// inPlace is the plugin's own x, or nil.
	inPlace []float64
}

// InPlace reports whether a batch's x is the plugin's own, which the next call changes.
func (c Client) InPlace() bool { return c.inPlace != nil }

// Reading returns a client for the steps of the run that this reply has started.
func (c Client) Reading(reply *pb.StartReply) (Client, error) {
	totals, names := int(cmp.Or(reply.GetTotals(), wire.ShortTally)), reply.GetWatched()
	if totals < wire.ShortTally || totals > wire.TallyLength {
		return c, fmt.Errorf("the plugin announces %d totals, not from %d to %d", totals, wire.ShortTally, wire.TallyLength)
	}
	if len(names) > wire.MaxWatched {
		return c, fmt.Errorf("the plugin watches %d numbers, more than the limit of %d", len(names), wire.MaxWatched)
	}
	for i, name := range names {
		if !wire.ValidName(name) || slices.Index(names, name) != i {
			return c, fmt.Errorf("the plugin watches %.70q; names are lower-case letters, digits, dashes and underscores, each used once", name)
		}
	}
	c.moreTotals, c.watched = totals-wire.ShortTally, len(names)
	return c, nil
}

// RecordLength is how many numbers a step has beside its iterate.
func (c Client) RecordLength() int { return wire.ShortTally + c.moreTotals + c.watched }

// WithInbox returns a client that offers the plugin room for so many numbers in each reply, where the system allows.
func (c Client) WithInbox(store *shm.Store, numbers int) Client {
	if numbers == 0 {
		return c
	}
	if inbox, ref, err := store.Inbox(numbers); err == nil {
		c.inbox, c.offer = inbox, &pb.Array{Path: ref.Path, Length: int64(numbers)}
	}
	return c
}

// Batch holds the iterates of some steps.
type Batch struct {
	Count   int
	Warning string
	// Theory has two numbers for each step, if the request gave a saddle point.
	Theory                []float64
	primal, dual, records []float64
	totals                int
	tally                 wire.Tally
}

// At returns what the i-th step left. Totals that the plugin does not send are 0. The tally is valid until the next call.
func (b *Batch) At(i int) (primal, dual []float64, tally *wire.Tally) {
	copy(b.tally[:], b.part(b.records, i)[:b.totals])
	return b.part(b.primal, i), b.part(b.dual, i), &b.tally
}

// Watched returns the plugin's own numbers after the i-th step.
func (b *Batch) Watched(i int) []float64 { return b.part(b.records, i)[b.totals:] }

func (b *Batch) part(all []float64, i int) []float64 {
	size := len(all) / b.Count
	return all[i*size:][:size]
}

// Steps takes the steps of a run that has been started. The batch is valid until the next call.
func (c Client) Steps(ctx context.Context, layout problem.Layout, request *pb.StepRequest) (*Batch, error) {
	request.Buffer = c.offer
	reply, err := c.Step(ctx, request)
	if err != nil {
		return nil, err
	}
	count, record := int(request.GetCount()), c.RecordLength()
	primal := layout.Solution
	dual := 0
	if request.GetWholePrimal() {
		primal = layout.Primal
	}
	if c.InPlace() {
		primal = 0
	}
	if request.GetDual() {
		dual = layout.Dual
	}
	if inbox := shm.Bytes(c.inbox); reply.GetBuffered() && count*(primal+dual+record) <= len(c.inbox) {
		primalEnd, dualEnd := 8*count*primal, 8*count*(primal+dual)
		reply.Primal = inbox[:primalEnd]
		reply.Dual = inbox[primalEnd:dualEnd]
		reply.Tallies = inbox[dualEnd:][:8*count*record]
	}
	b := &Batch{Count: count, Warning: reply.GetWarning(), totals: record - c.watched}
	var errs [4]error
	b.primal, errs[0] = Floats("primal vector", reply.GetPrimal(), count, primal)
	b.dual, errs[1] = Floats("dual vector", reply.GetDual(), count, dual)
	b.records, errs[2] = Floats("tally", reply.GetTallies(), count, record)
	if len(request.GetSaddle()) > 0 {
		b.Theory, errs[3] = Floats("record of its theorems", reply.GetTheory(), count, 2)
	}
	for numbers := range slices.Chunk(b.records, record) {
		for _, v := range numbers[:b.totals] {
			if !(v >= 0 && v < math.MaxInt64) {
				return nil, errors.New("the plugin returned a count or a time that is negative or not finite")
			}
		}
	}
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	if c.units != nil {
		c.units.restore(b)
	}
	if c.InPlace() {
		b.primal = c.inPlace
	}
	return b, nil
}

// restore puts a batch into the units of the problem as it was given, and charges the scaling.
func (u *units) restore(b *Batch) {
	for i := range b.Count {
		primal, dual := b.part(b.primal, i), b.part(b.dual, i)
		floats.Mul(primal, u.Primal[:len(primal)])
		floats.Mul(dual, u.Dual[:len(dual)])
		if b.totals > wire.Declared {
			b.part(b.records, i)[wire.Declared] += u.Work
		}
	}
}

// Floats reads count vectors of one length from a reply.
func Floats(what string, raw []byte, count, length int) ([]float64, error) {
	if len(raw) != 8*count*length {
		return nil, fmt.Errorf("the plugin returned a %s of the wrong length: %g numbers, not %d", what, float64(len(raw))/8/float64(max(count, 1)), length)
	}
	return shm.Numbers[float64](raw), nil
}

func checkDescription(d *pb.Description) error {
	names := []string{d.GetName()}
	for _, a := range d.GetAliases() {
		names = append(names, a.GetName())
	}
	for _, p := range d.GetParams() {
		names = append(names, p.GetName())
	}
	for _, name := range names {
		if !wire.ValidName(name) {
			return fmt.Errorf("the plugin uses the name %.70q; names are lower-case letters, digits, dashes and underscores", name)
		}
	}
	for _, need := range d.GetNeeds() {
		if !slices.Contains(wire.Needs, need) {
			return fmt.Errorf("the plugin has the unknown need %.40q; this pdbench knows %s", need, strings.Join(wire.Needs, ", "))
		}
	}
	if len(d.GetForms()) == 0 {
		d.Forms = []string{problem.Lifted}
	}
	for _, form := range d.GetForms() {
		if !slices.Contains(problem.Forms, form) {
			return fmt.Errorf("the plugin names the unknown form %.40q", form)
		}
	}
	return nil
}
