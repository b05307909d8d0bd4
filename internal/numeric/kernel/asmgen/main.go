// Command asmgen writes the kernel package's assembly. It is a module of its
// own so that avo stays out of pdbench's build.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is one instruction set and the blocking that fills its registers.
type isa struct {
	suffix  string
	lanes   int // float64s in a vector
	rows    int // rows that a row kernel or a tile takes at once
	ahead   int // bytes by which a row kernel prefetches; 0 leaves it to the hardware
	vector  func() reg.VecVirtual
	rounder func(dst reg.VecVirtual) // rounds to the nearest integer
}

// tileVectors is the width of a product tile, in vectors.
const tileVectors = 3

func main() {
	avx2 := isa{"AVX2", 4, 4, 320, build.YMM, func(v reg.VecVirtual) { build.VROUNDPD(operand.U8(0), v, v) }}
	avx512 := isa{"AVX512", 8, 8, 0, build.ZMM, func(v reg.VecVirtual) { build.VRNDSCALEPD(operand.U8(0), v, v) }}
	constants := sigmoidConstants()
	for _, s := range []isa{avx2, avx512} {
		s.rowKernel("dot", true, false)
		s.rowKernel("axpy", false, true)
		s.rowKernel("dotAxpy", true, true)
		s.tileProduct()
		s.tileSolve()
		s.packStrip()
		s.logisticSlope(constants)
	}
	avx2.symmetricRows()
	narrowTile()
	sparseDots()
	sparseScatter()
	sparseSubtract()
	blend()
	clamp()
	pixelLoops()
	stencils()
	butterflies()
	build.Generate()
}

func begin(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func arg(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// bytesArg loads a count of float64s as a count of bytes.
func bytesArg(name string) reg.Register {
	r := arg(name)
	build.SHLQ(operand.U8(3), r)
	return r
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func (s isa) zeroed() reg.VecVirtual {
	v := s.vector()
	build.VXORPD(v, v, v)
	return v
}

// loop repeats body while counter is at least step, and takes step off it each time.
func loop(name string, counter reg.Register, step int, body func()) {
	build.CMPQ(counter, operand.U8(step))
	build.JL(operand.LabelRef(name + "_done"))
	build.Label(name)
	body()
	build.SUBQ(operand.U8(step), counter)
	build.CMPQ(counter, operand.U8(step))
	build.JGE(operand.LabelRef(name))
	build.Label(name + "_done")
}
