package host

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/pdbench/pdbench/internal/model/graph"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// Offer is a problem made ready for plugins. Its constants are computed once, when first needed.
type Offer struct {
	*problem.Problem
	// Norm is genlasso's ‖[D; B]‖².
	Norm float64
	// BlockNorms may be given if they are known.
	BlockNorms []linalg.Eigenvalue

	store *shm.Store
	// messages has the problem for each list of parts that a plugin reads.
	messages map[string]*pb.Problem
	dualised func() *Offer
	// units is nil unless this is another offer's problem in new units.
	units     *units
	variants  map[variant]func() (*Offer, error)
	diagonals map[string]*diagonalSteps
	mu        sync.Mutex
	lipschitz []float64 // of each agent
	normK     map[string]float64
	blocks    *[2]float64 // the largest and the mean constant
	eachBlock []float64
	convexity *float64
	mixing    func() (least, second float64)
}

// NewOffer shares p through the store.
func NewOffer(p *problem.Problem, store *shm.Store) (*Offer, error) {
	o := newOffer(p, store)
	_, err := o.message(wire.Reads())
	return o, err
}

func newOffer(p *problem.Problem, store *shm.Store) *Offer {
	o := &Offer{Problem: p, store: store, messages: map[string]*pb.Problem{}, normK: map[string]float64{},
		variants: map[variant]func() (*Offer, error){}, diagonals: map[string]*diagonalSteps{}}
	o.mixing = sync.OnceValues(func() (float64, float64) { return graph.Extremes(p.Mixing) })
	o.dualised = sync.OnceValue(func() *Offer { return newOffer(p.Dualised(), store) })
	return o
}

func (o *Offer) message(reads []string) (*pb.Problem, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	key := strings.Join(reads, " ")
	if o.messages[key] != nil {
		return o.messages[key], nil
	}
	message, err := wire.Encode(o.Problem, reads, o.store)
	if err == nil {
		o.messages[key] = message
	}
	return message, err
}

// For returns the problem as a method is to see it. Its Λ begins with that of this one.
func (o *Offer) For(method *pb.Description) *Offer {
	l := o.Losses[0]
	if _, canMove := l.AsTerm(); canMove && !l.HasQuickProx() && slices.Contains(method.GetNeeds(), wire.NeedLossProx) {
		return o.dualised()
	}
	return o
}

// Request returns the message that starts a run from zero with the plugin's own steps. The form must suit the problem,
// and the split and the mixed form need the offer that [Offer.Posed] gives for them.
func (o *Offer) Request(form string, g *pb.Gradient, paperSteps bool) *pb.StartRequest {
	message, _ := o.message(wire.Reads()) // NewOffer and Job report a failure
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.lipschitz == nil {
		for _, l := range o.Losses {
			o.lipschitz = append(o.lipschitz, l.Lipschitz())
		}
	}
	if o.normK[form] == 0 {
		o.normK[form] = o.boundNormK(form)
	}
	c := &pb.Constants{L: slices.Max(o.lipschitz), NormK2: o.normK[form], Norm: o.Norm}
	if o.Mixing != nil {
		c.AgentL = o.lipschitz
	}
	if g.GetKind() != gradient.Full || paperSteps && o.Mixing == nil {
		c.BlockL, c.MeanBlockL = o.blockConstants()
	}
	c.Alpha = 1 / c.GetL()
	c.MaxAlpha = gradient.MaxStep(g.GetKind(), g.GetBatch(), c.GetL(), c.GetBlockL())
	if g.GetKind() != gradient.Full {
		c.Alpha = 0.99 * c.GetMaxAlpha()
	}
	if math.IsInf(c.GetAlpha(), 1) {
		c.Alpha = 1 / math.Sqrt(c.GetNormK2())
	}
	return &pb.StartRequest{Problem: message, Form: form, Gradient: g, Constants: c, PaperSteps: paperSteps, Solver: "auto", SolverTol: 1e-10}
}

func (o *Offer) boundNormK(form string) float64 {
	if o.Mixing != nil && form == problem.Direct { // K is consensus alone, and a step may rest on the small 1 − ‖K‖²
		least, _ := o.mixing()
		return (1 - least) / 2
	}
	return cmp.Or(o.NormK(problem.Base(form)), 1) // any positive number bounds the norm of an empty K
}

// Lacks says why the problem cannot meet a plugin's needs, or is nil.
func (o *Offer) Lacks(needs []string) error {
	switch l := o.Losses[0]; {
	case slices.Contains(needs, wire.NeedQuadratic) && l.Kind != problem.Squares:
		return fmt.Errorf("it needs a quadratic f, and this loss is %s", l.Kind)
	case slices.Contains(needs, wire.NeedBlocks) && l.A == nil:
		return errors.New("the objective is not a sum over rows of data, so it has no blocks")
	}
	return nil
}

// Supply adds to a request the constants that a plugin needs, which the problem must not lack.
func (o *Offer) Supply(request *pb.StartRequest, needs []string) {
	c := request.GetConstants()
	flatVariables := request.GetForm() == problem.Split && o.B != nil // the method takes y for a part of x
	if slices.Contains(needs, wire.NeedConvexity) && !flatVariables {
		c.Mu = o.StrongConvexity()
	}
	if slices.Contains(needs, wire.NeedMixing) && o.Mixing != nil {
		c.MixingMin, c.MixingSecond = o.mixing()
	}
	if slices.Contains(needs, wire.NeedBlocks) {
		o.mu.Lock()
		defer o.mu.Unlock()
		c.BlockL, c.MeanBlockL = o.blockConstants()
		c.EachBlockL = o.eachBlock
	}
}

func (o *Offer) blockConstants() (largest, mean float64) {
	if o.blocks == nil {
		for _, l := range o.Losses {
			norms := o.BlockNorms
			if norms == nil {
				norms = l.BlockNorms()
			}
			o.eachBlock = append(o.eachBlock, l.EachBlockLipschitz(norms)...)
			ownLargest, ownMean := l.BlockLipschitz(norms)
			largest, mean = max(largest, ownLargest), max(mean, ownMean)
		}
		o.blocks = &[2]float64{largest, mean}
	}
	return o.blocks[0], o.blocks[1]
}

// StrongConvexity bounds from below the modulus that every agent's f has.
func (o *Offer) StrongConvexity() float64 {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.convexity == nil {
		o.convexity = new(math.Inf(1))
		for _, l := range o.Losses {
			*o.convexity = min(*o.convexity, l.StrongConvexity())
		}
	}
	return *o.convexity
}
