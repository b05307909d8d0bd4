// Package kernel holds the dense and sparse inner loops: assembly for AVX-512, AVX2,
// SSE3 and NEON, chosen at run time, and plain Go everywhere else.
//
// Work is cut into pieces by its size alone and partial sums are added in a
// fixed order, so results do not depend on the number of threads.
package kernel

import (
	"os"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
)

//go:generate go run -C asmgen . -pkg kernel -out ../asm_amd64.s -stubs ../asm_amd64.go

// Dense is a row-major matrix with a stride.
type Dense = blas64.General

// maxRows and maxWidth bound the tile of every instruction set.
const (
	maxRows  = 8
	maxWidth = 24
)

// rowKernel computes out[i] = a[i]·x, y += Σ c[i]·b[i], or both, for one group of rows.
type rowKernel func(n, stride int, a, x, out, b, y, c *float64)

// routines are the inner loops of one instruction set.
type routines struct {
	name               string
	rows, width, lanes int
	blocks             blocking
	dot, axpy, dotAxpy rowKernel
	tile               func(k int, a, b, c *float64, stride int, alpha float64)
	solve              func(u, c *float64)
	strip              func(k int, dst *float64, dstStride int, src *float64, srcStride int)
	// The rest may be nil, for a plain loop.
	symmetric      func(n, stride int, a, x, out, y, c *float64) // dotAxpy on the same maxRows rows, for whole vectors
	logistic       func(n int, z, label *float64)
	sparseDots     func(rows int, ptr, index *int32, value, x, out *float64)
	sparseScatter  func(rows int, ptr, index *int32, value, y, c *float64)
	sparseSubtract func(runs int, run, target, index *int32, value, x, y *float64)
	blend          func(n int, z, image, anchor *float64, a, b, c float64)
	clamp          func(n int, dst, v, lower, upper *float64)
	stencils       *stencilRoutines
	images         *imageRoutines
}

// stencilRoutines take a positive multiple of vectorLanes entries.
type stencilRoutines struct {
	gradient   func(n int, dst, row, below *float64)
	divergence func(n int, dst, pairs, above *float64)
	correlate  func(n int, dst, src, taps *float64, count int)
}

// imageRoutines is the assembly for vectors as long as images. Each routine takes a whole number of vectors.
type imageRoutines struct {
	combine     func(n int, dst, x, y *float64, a, b float64)
	advance     func(n int, dst, x, y, z *float64, a, b float64)
	multiply    func(n int, dst, x, y *float64)
	clip        func(n int, dst, v *float64, lower, upper, a, b float64)
	outside     func(n int, v *float64, lower, upper float64) int
	scalePairs  func(n int, dst, v *float64, t, a, b float64)
	pairLengths func(n int, v, sums *float64)
	radix2      func(groups, run int, dst, src *Lanes, twiddles *complex128)
	radix4      func(groups, run int, dst, src *Lanes, twiddles *complex128)
	addRotated  func(n int, dst, src *Lanes, factor *complex128)
	mirror      func(n int, dst, src, back *Lanes, factors *complex128)
	transpose   func(n int, dst *float64, dstStride int, src *float64, srcStride, dstStep, srcStep int)
}

// images returns nil where the plain loops are to run.
func images() *imageRoutines { return active.images }

var active = choose(os.Getenv("PDBENCH_KERNELS"))

// available lists the sets that this CPU can run, best first.
func available() []*routines { return slices.Concat(supported(), []*routines{&portable}, testSets) }

// choose returns the named kernels if this CPU has them, and else its best.
func choose(name string) *routines {
	sets := available()
	return sets[max(0, slices.IndexFunc(sets, func(s *routines) bool { return s.name == name }))]
}

// Name says which kernels are in use: avx512, avx2, sse3, neon or portable.
func Name() string { return active.name }

// View returns rows [i, i+rows) and columns [j, j+cols) of a, sharing its data.
func View(a Dense, i, j, rows, cols int) Dense {
	if rows == 0 || cols == 0 {
		return Dense{Rows: rows, Cols: cols, Stride: max(a.Stride, 1)}
	}
	start := i*a.Stride + j
	return Dense{Rows: rows, Cols: cols, Stride: a.Stride, Data: a.Data[start : start+(rows-1)*a.Stride+cols]}
}

func row(a Dense, i int) []float64 { return a.Data[i*a.Stride:][:a.Cols] }

// check guards the assembly, which has no bounds checks.
func check(a Dense, rows, cols int) {
	if a.Rows != rows || a.Cols != cols || rows > 0 && cols > 0 && len(a.Data) < (rows-1)*a.Stride+cols {
		panic("kernel: shapes do not match")
	}
}

func vector(v []float64) blas64.Vector { return blas64.Vector{N: len(v), Inc: 1, Data: v} }

// Scratch lends out buffers, so that repeated calls allocate nothing. Its zero value is ready to use.
type Scratch struct{ pool sync.Pool }

// Get returns n numbers of any value.
func (s *Scratch) Get(n int) *[]float64 {
	if p, ok := s.pool.Get().(*[]float64); ok && cap(*p) >= n {
		*p = (*p)[:n]
		return p
	}
	buffer := make([]float64, n)
	return &buffer
}

// Put takes a buffer back.
func (s *Scratch) Put(p *[]float64) { s.pool.Put(p) }

var smallScratch, sumScratch, packScratch Scratch
