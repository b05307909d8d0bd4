package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func stencils() {
	gradient()
	divergence()
	correlate()
}

// swapMiddle reorders four entries as 0, 2, 1, 3, which undoes what unpacking within each half does to them.
func swapMiddle(v reg.VecVirtual) reg.VecVirtual {
	build.VPERMPD(operand.U8(0b11_01_10_00), v, v)
	return v
}

// gradient emits dst[2j] = row[j+1] − row[j] and dst[2j+1] = below[j] − row[j].
func gradient() {
	begin("gradientAVX2", "func(n int, dst, row, below *float64)")
	n, dst, row, below := arg("n"), arg("dst"), arg("row"), arg("below")
	loop("fours", n, 4, func() {
		own := load(at(row, 0))
		across := swapMiddle(apply(build.VSUBPD, load(at(row, 8)), own))
		down := swapMiddle(apply(build.VSUBPD, load(at(below, 0)), own))
		build.VMOVUPD(apply(build.VUNPCKLPD, across, down), at(dst, 0))
		build.VMOVUPD(apply(build.VUNPCKHPD, across, down), at(dst, 32))
		advance(32, row, below)
		advance(64, dst)
	})
	end()
}

// divergence emits dst[j] += (pairs[2j−2] − pairs[2j]) + (above[2j+1] − pairs[2j+1]).
func divergence() {
	begin("divergenceAVX2", "func(n int, dst, pairs, above *float64)")
	n, dst, pairs, above := arg("n"), arg("dst"), arg("pairs"), arg("above")
	loop("fours", n, 4, func() {
		var terms [2]reg.VecVirtual
		for half := range terms {
			neighbours := load(at(pairs, 32*half-16))
			build.VBLENDPD(operand.U8(0b1010), at(above, 32*half), neighbours, neighbours)
			terms[half] = apply(build.VSUBPD, neighbours, at(pairs, 32*half))
		}
		sums := build.YMM()
		build.VHADDPD(terms[1], terms[0], sums)
		build.VMOVUPD(apply(build.VADDPD, swapMiddle(sums), at(dst, 0)), at(dst, 0))
		advance(32, dst)
		advance(64, pairs, above)
	})
	end()
}

// correlate emits dst[j] += Σₖ taps[k]·src[j+k], with several vectors of sums under way while there are enough entries.
func correlate() {
	begin("correlateAVX2", "func(n int, dst, src, taps *float64, count int)")
	n, dst, src, taps, count := arg("n"), arg("dst"), arg("src"), arg("taps"), arg("count")
	for _, vectors := range []int{8, 2, 1} {
		name := fmt.Sprint("by", 4*vectors)
		loop(name, n, 4*vectors, func() {
			sums := make([]reg.VecVirtual, vectors)
			for v := range sums {
				sums[v] = load(at(dst, 32*v))
			}
			k, tap := build.GP64(), build.YMM()
			build.XORQ(k, k)
			build.Label(name + "_tap")
			build.VBROADCASTSD(operand.Mem{Base: taps, Index: k, Scale: 8}, tap)
			for v, sum := range sums {
				build.VFMADD231PD(operand.Mem{Base: src, Index: k, Scale: 8, Disp: 32 * v}, tap, sum)
			}
			build.INCQ(k)
			build.CMPQ(k, count)
			build.JL(operand.LabelRef(name + "_tap"))
			for v, sum := range sums {
				build.VMOVUPD(sum, at(dst, 32*v))
			}
			advance(32*vectors, dst, src)
		})
	}
	end()
}
