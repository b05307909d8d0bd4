package guest

import (
	"errors"
	"iter"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/plugin/wire"
)

// network simulates agents in one process. Each is a coroutine that pauses at an
// exchange and at the end of a step, so the order in which they run cannot matter.
type network struct {
	mixing *linalg.Sparse
	nodes  []*node
	// inverse stands for ((I − U)/2)⁺, once verify has asked for it.
	inverse *mat.Dense
}

type node struct {
	resume func() (sent int, ok bool)
	stop   func()
	// outbox alternates, since a neighbour may still be reading the last message.
	outbox [2][]float64
	sent   int
}

// endOfStep is what an agent yields in place of a message's length.
const endOfStep = -1

var errStopped = errors.New("the run was dropped")

func newNetwork(agents []*agent, mixing *linalg.Sparse) *network {
	net := &network{mixing: mixing}
	for i, a := range agents {
		a.oracle.Mix = func(_, _ []float64) { panic("Problem.Exchange may be called only from Step") }
		n := &node{}
		n.resume, n.stop = iter.Pull(func(yield func(int) bool) {
			defer func() {
				if p := recover(); p != nil && p != any(errStopped) {
					panic(p)
				}
			}()
			a.oracle.Mix = func(dst, v []float64) { net.exchange(i, &a.oracle.Tally, yield, dst, v) }
			for a.stepper.Step(); yield(endOfStep); {
				a.stepper.Step()
			}
		})
		net.nodes = append(net.nodes, n)
	}
	return net
}

func (net *network) exchange(i int, tally *wire.Tally, yield func(int) bool, dst, v []float64) {
	box := int(tally[wire.Rounds]) % 2
	net.nodes[i].outbox[box] = append(net.nodes[i].outbox[box][:0], v...)
	if !yield(len(v)) {
		panic(errStopped)
	}
	neighbours, weights := net.mixing.Row(i)
	clear(dst)
	for k, j := range neighbours {
		floats.AddScaled(dst, weights[k], net.nodes[j].outbox[box])
	}
	tally[wire.Rounds]++
	tally[wire.Sent] += float64((len(neighbours) - 1) * len(v))
}

func (net *network) step() error {
	count := len(net.nodes)
	pieces := min(count, 8*kernel.Threads())
	for {
		kernel.Parallel(pieces, func(piece int) {
			for _, n := range net.nodes[count*piece/pieces : count*(piece+1)/pieces] {
				n.sent, _ = n.resume()
			}
		})
		for _, n := range net.nodes {
			if n.sent != net.nodes[0].sent {
				return errors.New("the agents must call Exchange equally often in a step, with vectors of one length")
			}
		}
		if net.nodes[0].sent == endOfStep {
			return nil
		}
	}
}

func (net *network) stop() {
	for _, n := range net.nodes {
		n.stop()
	}
}

// muShares returns each agent's part of μᵀW⁺μ, for W = (I − U)/2. No iterate has a mean
// in μ; weighing that direction heavily, not by zero, keeps a correct metric definite.
func (net *network) muShares(states []algorithm.State) []float64 {
	count := len(states)
	shares := make([]float64, count)
	if net == nil {
		return shares
	}
	if net.inverse == nil {
		const meanEigenvalue = 1e-4
		w := mat.NewDense(count, count, linalg.ToDense(net.mixing).Data)
		w.Apply(func(i, j int, u float64) float64 {
			if i == j {
				u--
			}
			return meanEigenvalue/float64(count) - u/2
		}, w)
		net.inverse = &mat.Dense{}
		if err := net.inverse.Inverse(w); err != nil {
			panic(err) // the host checks that the graph is connected
		}
	}
	for i := range states {
		for j := range states {
			shares[i] += net.inverse.At(i, j) * floats.Dot(states[i].Mu, states[j].Mu)
		}
	}
	return shares
}
