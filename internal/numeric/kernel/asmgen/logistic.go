package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Offsets, in float64s, into the table of constants.
const (
	cMax = iota
	cMin
	cLog2E
	cLn2High
	cLn2Low
	cBias
	cMinusOne
	cTaylor // 1/k! for k = 0 … taylorDegree
)

// taylorDegree leaves a remainder below 1e-17 on |r| ≤ ln(2)/2.
const taylorDegree = 13

func sigmoidConstants() operand.Mem {
	// ln2High ends in zero bits, so its product with the exponent is exact.
	const ln2High = 0x1.62e42feep-1
	values := []float64{700, -700, math.Log2E, ln2High, math.Ln2 - ln2High, 1<<52 + 1023, -1}
	factorial := 1.0
	for k := range taylorDegree + 1 {
		factorial *= float64(max(k, 1))
		values = append(values, 1/factorial)
	}
	table := build.GLOBL("expConstants", build.RODATA|build.NOPTR)
	for i, v := range values {
		build.DATA(8*i, operand.U64(math.Float64bits(v)))
	}
	return table
}

// logisticSlope emits z ← −label/(1 + exp(label·z)) for whole vectors, with
// exp(t) = 2ᵏ·exp(t − k·ln 2).
func (s isa) logisticSlope(table operand.Mem) {
	begin("logistic"+s.suffix, "func(n int, z, label *float64)")
	n, z, label := arg("n"), arg("z"), arg("label")
	constant := func(i int) reg.VecVirtual {
		v := s.vector()
		build.VBROADCASTSD(table.Offset(8*i), v)
		return v
	}
	loop("vectors", n, s.lanes, func() {
		t, k, y := s.vector(), s.vector(), s.vector()
		build.VMOVUPD(at(label, 0), y)
		build.VMULPD(at(z, 0), y, t)
		build.VMINPD(t, constant(cMax), t) // this operand order lets NaN through
		build.VMAXPD(t, constant(cMin), t)
		build.VMULPD(constant(cLog2E), t, k)
		s.rounder(k)
		build.VFNMADD231PD(constant(cLn2High), k, t)
		build.VFNMADD231PD(constant(cLn2Low), k, t)
		p := constant(cTaylor + taylorDegree)
		for d := taylorDegree - 1; d >= 0; d-- {
			build.VFMADD213PD(constant(cTaylor+d), t, p)
		}
		build.VADDPD(constant(cBias), k, k)
		build.VPSLLQ(operand.U8(52), k, k)
		build.VFNMADD213PD(constant(cMinusOne), k, p) // −1 − exp(t)
		build.VDIVPD(p, y, y)
		build.VMOVUPD(y, at(z, 0))
		build.ADDQ(operand.U8(8*s.lanes), z)
		build.ADDQ(operand.U8(8*s.lanes), label)
	})
	end()
}
