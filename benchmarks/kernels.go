package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/pdbench/pdbench/internal/input/catalog"
	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// repeated times a call the way the peer does. before, if not nil, is outside the clock.
func repeated(call, before func()) side {
	return func() (float64, error) {
		var times []float64
		for total := 0.0; len(times) < 3 || total < 0.15; total += times[len(times)-1] {
			if before != nil {
				before()
			}
			began := time.Now()
			call()
			times = append(times, time.Since(began).Seconds())
		}
		return report.Median(times), nil
	}
}

// operands are placed in shared memory, where a run has them.
type operands struct {
	a, out *linalg.Dense
	x, y   []float64
	loss   *problem.Loss
}

func newOperands(store *shm.Store, rows, n int) (o operands, err error) {
	data, errA := store.Floats(rows * n)
	out, errOut := store.Floats(min(n*n, 2000*2000))
	if err := errors.Join(errA, errOut); err != nil {
		return o, err
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range data {
		data[i] = random.NormFloat64()
	}
	o = operands{a: linalg.NewDense(rows, n, data), out: linalg.NewDense(min(n, 2000), min(n, 2000), out), x: data[:n], y: make([]float64, rows)}
	o.loss = &problem.Loss{Kind: problem.Squares, A: o.a, Target: data[:rows], Scale: 1}
	return o, nil
}

type denseCase struct {
	work, peer string
	rows, n    int
	// read is the share of the matrix that a call reads, where memory is what limits it.
	read float64
	ours func(o operands) side
}

func symv(o operands) side { return repeated(func() { linalg.SymMulVec(o.y, o.a, o.x) }, nil) }

var denseCases = []denseCase{
	{"Ax, 24000 × 6000", "read", 24000, 6000, 1, func(o operands) side { return repeated(func() { o.a.MulVec(o.y, o.x) }, nil) }},
	{"symmetric product, 2000", "symv", 2000, 2000, 0.5, symv},
	{"symmetric product, 6000", "symv", 6000, 6000, 0.5, symv},
	{"Aᵀ(Ax − a), 12000 × 6000", "fused", 12000, 6000, 1, func(o operands) side {
		return repeated(func() { o.loss.Gradient(o.y[:len(o.x)], o.x) }, nil)
	}},
	{"AᵀA, 4000 × 2000", "gram", 4000, 2000, 0, func(o operands) side {
		return repeated(func() { kernel.AddGram(o.out.Dense, 1, o.a.Dense, false) }, nil)
	}},
	{"AB, 2000", "product", 2000, 2000, 0, func(o operands) side {
		return repeated(func() { kernel.AddMul(o.out.Dense, 1, o.a.Dense, o.a.Dense) }, nil)
	}},
	{"Cholesky, 2000", "cholesky", 4000, 2000, 0, func(o operands) side {
		gram := linalg.NewDense(2000, 2000, nil)
		kernel.AddGram(gram.Dense, 1, o.a.Dense, false)
		return repeated(func() { kernel.Cholesky(o.out.Dense) }, func() { copy(o.out.Data, gram.Data) })
	}},
}

func (b *measurement) kernels() error {
	describe := pythonCommand("import numpy, scipy; print('numpy', numpy.__version__, 'scipy', scipy.__version__)")
	describe.Env = append(describe.Env, "OPENBLAS_VERBOSE=2")
	describe.Stderr = nil
	about, err := describe.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%s needs numpy and scipy: %w: %s", *python, err, about)
	}
	// The bandwidth is the quickest reading, by either side, of the first case, which is far larger than the caches.
	bandwidth := 0.0
	for i, c := range denseCases {
		bytes := 8 * c.read * float64(c.rows*c.n)
		watch := func(s side) side {
			return func() (float64, error) {
				seconds, err := s()
				if i == 0 {
					bandwidth = math.Max(bandwidth, bytes/seconds)
				}
				return seconds, err
			}
		}
		share := func(seconds float64) float64 { return bytes / seconds / bandwidth }
		if bytes == 0 {
			share = nil
		}
		if err := b.denseRace(c, watch, share); err != nil {
			return err
		}
	}
	b.ratios.Title += fmt.Sprintf("; memory reads at %.0f GB/s; OpenBLAS %s", bandwidth/1e9, strings.Join(strings.Fields(string(about)), " "))
	return errors.Join(b.logistic("a9a"), b.logistic("covtype"))
}

func (b *measurement) denseRace(c denseCase, watch func(side) side, share func(float64) float64) error {
	var store shm.Store
	defer store.Close()
	o, err := newOperands(&store, c.rows, c.n)
	if err != nil {
		return err
	}
	p, err := startPeer(c.peer, strconv.Itoa(c.rows), strconv.Itoa(c.n))
	if err != nil {
		return err
	}
	defer p.close()
	return b.race(c.work, watch(c.ours(o)), watch(p.time), share)
}

func (b *measurement) logistic(name string) error {
	set, _ := catalog.Find(name)
	paths, err := set.Locate()
	if err != nil {
		fmt.Fprintln(os.Stderr, "skipped:", err)
		return nil
	}
	data, err := dataset.Read(dataset.Source{Path: paths[0]})
	if err != nil {
		return err
	}
	a, _ := data.Matrix.(*linalg.Sparse)
	for i, label := range data.Target {
		if label != 1 {
			data.Target[i] = -1
		}
	}
	stem := filepath.Join(b.dir, name)
	for i, content := range [][]byte{shm.Bytes(a.Value), shm.Bytes(a.Index), shm.Bytes(a.Ptr), shm.Bytes(data.Target)} {
		if err := os.WriteFile(fmt.Sprint(stem, ".", i), content, 0o600); err != nil {
			return err
		}
	}
	p, err := startPeer("logistic", stem)
	if err != nil {
		return err
	}
	defer p.close()
	debug.FreeOSMemory()
	loss := &problem.Loss{Kind: problem.Logistic, A: a, Target: data.Target, Scale: 1}
	x := make([]float64, a.Cols)
	g := make([]float64, a.Cols)
	for i := range x {
		x[i] = math.Sin(float64(i)) / 10
	}
	return b.race("logistic gradient, "+name, repeated(func() { loss.Gradient(g, x) }, nil), p.time, nil)
}
