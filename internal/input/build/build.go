// Package build turns a suite's settings into problems, from generators and from files.
package build

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/picture"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/system/machine"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// DefaultBlocks is how many blocks a loss has unless the suite says otherwise or it has fewer rows.
const DefaultBlocks = 10

// Needs says what the runs will ask for, so that a generator can drop the rest. It never changes the problem.
type Needs struct {
	Rows       bool // a stochastic gradient reads the rows themselves
	BlockNorms bool
}

// Instance is a built problem.
type Instance struct {
	*problem.Problem
	Notes []string
	// Maximise says that the objective is the negative of the one in the file.
	Maximise bool
	// Intercept says that the last entry of x is one.
	Intercept bool
	// Norm is ‖[D; B]‖² where the suite sets it, for the paper's steps.
	Norm float64
	// BlockNorms are those of the one loss, where the generator took them as it went.
	BlockNorms []linalg.Eigenvalue
	// Truth is the image that the data were made from, or nil.
	Truth *picture.Truth
}

// Workspace builds problems that share their data, each piece once. Its zero
// value is ready to use; its problems are valid until Close.
type Workspace struct {
	shm.Store
	design *design
	files  map[string]*dataset.Data
	// OnRead, if set, is told of the files that each problem has read, even if it is then refused.
	OnRead func([]Input)
}

// job is one problem being built.
type job struct {
	*Workspace
	suite.Spec
	seed   int64
	needs  Needs
	notes  []string
	inputs []Input
	// complexKey is the key that is being read as Fourier coefficients, if any.
	complexKey string
}

// Build makes one problem. Every error is a fault of the input.
func (w *Workspace) Build(spec suite.Spec, seed int64, needs Needs) (*Instance, error) {
	j := &job{Workspace: w, Spec: spec, seed: seed, needs: needs}
	if err := CheckMemory(spec, needs); err != nil {
		return nil, err
	}
	in, err := kinds[spec.Kind].build(j)
	if w.OnRead != nil {
		w.OnRead(j.inputs)
	}
	if err != nil {
		return nil, err
	}
	in.Notes = j.notes
	return in, nil
}

// errorf places an error at a key, or at the problem if the key was not given.
func (j *job) errorf(key, format string, args ...any) error {
	return cmp.Or(j.Values[key].Place, j.Values[key+".operator"].Place, j.Place).Errorf(format, args...)
}

// blocks reads a number of blocks for a loss with so many rows.
func (j *job) blocks(key string, rows int) (int, error) {
	if j.Int(key) > rows {
		return 0, j.errorf(key, "%d blocks are more than the %d rows that they divide", j.Int(key), rows)
	}
	return cmp.Or(j.Int(key), min(DefaultBlocks, rows)), nil
}

// random returns the stream for one row of one array. Rows are independent, so any number of threads gives the same draws.
func (j *job) random(array string, row int) *rand.Rand {
	name := fnv.New64a()
	name.Write([]byte(array))
	mix := rand.NewPCG(name.Sum64(), uint64(j.seed))
	high := mix.Uint64()
	mix.Seed(high, uint64(row))
	return rand.New(rand.NewPCG(mix.Uint64(), mix.Uint64()))
}

// fillNormal draws rows first, first+1, … of the named array into m.
func (j *job) fillNormal(m *linalg.Dense, array string, first int) *linalg.Dense {
	const rowsAtOnce = 8
	kernel.Parallel((m.Rows+rowsAtOnce-1)/rowsAtOnce, func(piece int) {
		for i := piece * rowsAtOnce; i < min((piece+1)*rowsAtOnce, m.Rows); i++ {
			fillGaussian(m.Values(i), j.random(array, first+i))
		}
	})
	return m
}

func (j *job) normal(array string, rows, cols int) *linalg.Dense {
	return j.fillNormal(linalg.NewDense(rows, cols, nil), array, 0)
}

// withGram adds the Gram matrix to a squares loss where that makes its gradient cheaper.
func withGram(l *problem.Loss) *problem.Loss {
	if l.Kind == problem.Squares {
		l.Quadratic = problem.Gram(l.A, l.Target)
	}
	return l
}

// signs maps two classes to −1 and +1.
func signs(labels []float64) ([]float64, error) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range labels {
		low, high = min(low, v), max(high, v)
	}
	out := make([]float64, len(labels))
	for i, v := range labels {
		if v != low && v != high {
			return nil, fmt.Errorf("two classes are needed, but the labels have at least three: %g, %g (row %d) and %g", low, v, i+1, high)
		}
		out[i] = -1
		if v == high && (low < high || v > 0) {
			out[i] = 1
		}
	}
	return out, nil
}

func tooLarge(at suite.Place, bytes float64) error {
	if have := float64(machine.Memory()); bytes > have {
		return at.Errorf("the problem needs about %s of memory, but %s is available (PDBENCH_MEMORY overrides that)",
			machine.FormatSize(bytes), machine.FormatSize(have))
	}
	return nil
}
