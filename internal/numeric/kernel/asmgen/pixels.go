package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func pixelLoops() {
	combine()
	addSum()
	multiplyEntries()
	clip()
	outside()
	scalePairs()
	pairLengths()
}

func load(m operand.Mem) reg.VecVirtual {
	v := build.YMM()
	build.VMOVUPD(m, v)
	return v
}

// apply returns a new register with "left op right".
func apply(op func(...operand.Op), left, right operand.Op) reg.VecVirtual {
	v := build.YMM()
	op(right, left, v)
	return v
}

func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.I32(bytes), p)
	}
}

// combine emits dst = a·x + b·y.
func combine() {
	begin("combineAVX2", "func(n int, dst, x, y *float64, a, b float64)")
	dst, x, y := arg("dst"), arg("x"), arg("y")
	a, b := broadcastArg("a"), broadcastArg("b")
	eachFour(func(entries func(reg.Register) operand.Mem) {
		build.VMOVUPD(apply(build.VADDPD, apply(build.VMULPD, a, entries(x)), apply(build.VMULPD, b, entries(y))), entries(dst))
	})
}

// addSum emits dst = x + a·(y + b·z).
func addSum() {
	begin("advanceAVX2", "func(n int, dst, x, y, z *float64, a, b float64)")
	dst, x, y, z := arg("dst"), arg("x"), arg("y"), arg("z")
	a, b := broadcastArg("a"), broadcastArg("b")
	eachFour(func(entries func(reg.Register) operand.Mem) {
		sum := apply(build.VADDPD, apply(build.VMULPD, b, entries(z)), entries(y))
		build.VMOVUPD(apply(build.VADDPD, apply(build.VMULPD, a, sum), entries(x)), entries(dst))
	})
}

// multiplyEntries emits dst = x∘y.
func multiplyEntries() {
	begin("multiplyAVX2", "func(n int, dst, x, y *float64)")
	dst, x, y := arg("dst"), arg("x"), arg("y")
	eachFour(func(entries func(reg.Register) operand.Mem) {
		build.VMOVUPD(apply(build.VMULPD, load(entries(x)), entries(y)), entries(dst))
	})
}

// clip emits dst = a·v + b·max(lower, min(upper, v)).
func clip() {
	begin("clipAVX2", "func(n int, dst, v *float64, lower, upper, a, b float64)")
	dst, v := arg("dst"), arg("v")
	lower, upper, a, b := broadcastArg("lower"), broadcastArg("upper"), broadcastArg("a"), broadcastArg("b")
	eachFour(func(entries func(reg.Register) operand.Mem) {
		x := load(entries(v))
		sum := apply(build.VMULPD, b, apply(build.VMAXPD, lower, apply(build.VMINPD, upper, x)))
		build.VFMADD231PD(x, a, sum)
		build.VMOVUPD(sum, entries(dst))
	})
}

// outside emits the search for the first four entries of which one is not in [lower, upper]. It returns where they begin, or n.
func outside() {
	begin("outsideAVX2", "func(n int, v *float64, lower, upper float64) int")
	n, v, i := arg("n"), arg("v"), build.GP64()
	lower, upper := broadcastArg("lower"), broadcastArg("upper")
	build.XORQ(i, i)
	loop("fours", n, 4, func() {
		const notLessOrEqual = operand.U8(6) // which holds for NaN too
		x := load(operand.Mem{Base: v, Index: i, Scale: 8})
		above, below := build.YMM(), build.YMM()
		build.VCMPPD(notLessOrEqual, upper, x, above)
		build.VCMPPD(notLessOrEqual, x, lower, below)
		either := apply(build.VORPD, above, below)
		build.VTESTPD(either, either)
		build.JNE(operand.LabelRef("fours_done"))
		build.ADDQ(operand.U8(4), i)
	})
	build.Store(i, build.ReturnIndex(0))
	end()
}

// lengthsOf returns the lengths of the pairs in two vectors, in the order 0, 2, 1, 3.
func lengthsOf(first, second reg.VecVirtual) reg.VecVirtual {
	lengths := build.YMM()
	build.VHADDPD(apply(build.VMULPD, second, second), apply(build.VMULPD, first, first), lengths)
	build.VSQRTPD(lengths, lengths)
	return lengths
}

// scalePairs emits the multiplication of each of n pairs by a + b·t/max(its length, t).
func scalePairs() {
	begin("scalePairsAVX2", "func(n int, dst, v *float64, t, a, b float64)")
	n, dst, v := arg("n"), arg("dst"), arg("v")
	t, a, b := broadcastArg("t"), broadcastArg("a"), broadcastArg("b")
	loop("fours", n, 4, func() {
		first, second := load(at(v, 0)), load(at(v, 32))
		factors := apply(build.VDIVPD, t, apply(build.VMAXPD, t, lengthsOf(first, second)))
		build.VFMADD213PD(a, b, factors)
		build.VMOVUPD(apply(build.VMULPD, first, apply(build.VUNPCKLPD, factors, factors)), at(dst, 0))
		build.VMOVUPD(apply(build.VMULPD, second, apply(build.VUNPCKHPD, factors, factors)), at(dst, 32))
		advance(64, v, dst)
	})
	end()
}

// pairLengths emits four partial sums of the lengths of n pairs.
func pairLengths() {
	begin("pairLengthsAVX2", "func(n int, v, sums *float64)")
	n, v, sums := arg("n"), arg("v"), arg("sums")
	sum := build.YMM()
	build.VXORPD(sum, sum, sum)
	loop("fours", n, 4, func() {
		build.VADDPD(lengthsOf(load(at(v, 0)), load(at(v, 32))), sum, sum)
		advance(64, v)
	})
	build.VMOVUPD(sum, at(sums, 0))
	end()
}
