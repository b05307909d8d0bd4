package host

import (
	"math"
	"slices"
	"sync"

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

	message   *pb.Problem
	mu        sync.Mutex
	lipschitz []float64 // of each agent
	normK     map[string]float64
	blocks    *[2]float64 // the largest and the mean constant
	convexity *float64
}

// NewOffer shares p through the store.
func NewOffer(p *problem.Problem, store *shm.Store) (*Offer, error) {
	message, err := wire.Encode(p, store)
	return &Offer{Problem: p, message: message, normK: map[string]float64{}}, err
}

// Request returns the message that starts a run from zero with the plugin's own steps. The form must suit the problem.
func (o *Offer) Request(form string, g *pb.Gradient, paperSteps bool) *pb.StartRequest {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.lipschitz == nil {
		for _, l := range o.Losses {
			o.lipschitz = append(o.lipschitz, l.Lipschitz())
		}
	}
	if o.normK[form] == 0 {
		o.normK[form] = o.NormK(form)
		if o.normK[form] == 0 {
			o.normK[form] = 1 // any positive number bounds the norm of an empty K
		}
	}
	c := &pb.Constants{L: slices.Max(o.lipschitz), NormK2: o.normK[form], Norm: o.Norm}
	if o.Mixing != nil {
		c.AgentL = o.lipschitz
	}
	if g.GetKind() != gradient.Full || paperSteps && o.Mixing == nil {
		c.BlockL, c.MeanBlockL = o.blockConstants()
	}
	c.Alpha, c.MaxAlpha = 1/c.GetL(), 2/c.GetL()
	if g.GetKind() != gradient.Full {
		c.MaxAlpha = 1 / (8 * c.GetBlockL())
		if g.GetKind() == gradient.SGD {
			c.MaxAlpha = 1 / (1 + c.GetL())
		}
		c.Alpha = 0.99 * c.GetMaxAlpha()
	}
	if math.IsInf(c.GetAlpha(), 1) {
		c.Alpha = 1 / math.Sqrt(c.GetNormK2())
	}
	return &pb.StartRequest{Problem: o.message, Form: form, Gradient: g, Constants: c, PaperSteps: paperSteps, Solver: "auto", SolverTol: 1e-10}
}

func (o *Offer) blockConstants() (largest, mean float64) {
	if o.blocks == nil {
		for _, l := range o.Losses {
			norms := o.BlockNorms
			if norms == nil {
				norms = l.BlockNorms()
			}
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
