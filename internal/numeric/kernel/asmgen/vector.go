package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These wait for memory, so AVX2 serves every processor. They leave the last n mod 4 entries to the caller.

// eachFour runs body on four entries at a time. entries gives those of a vector.
func eachFour(body func(entries func(base reg.Register) operand.Mem)) {
	n, offset := arg("n"), build.GP64()
	build.XORQ(offset, offset)
	loop("fours", n, 4, func() {
		body(func(base reg.Register) operand.Mem { return operand.Mem{Base: base, Index: offset, Scale: 1} })
		build.ADDQ(operand.U8(32), offset)
	})
	end()
}

func broadcastArg(name string) reg.VecVirtual {
	v := build.YMM()
	build.VBROADCASTSD(build.Load(build.Param(name), build.XMM()), v)
	return v
}

// blend emits z = image = a·image + b·z + c·anchor.
func blend() {
	begin("blendAVX2", "func(n int, z, image, anchor *float64, a, b, c float64)")
	z, image, anchor := arg("z"), arg("image"), arg("anchor")
	a, b, c := broadcastArg("a"), broadcastArg("b"), broadcastArg("c")
	eachFour(func(entries func(reg.Register) operand.Mem) {
		sum := build.YMM()
		build.VMULPD(entries(image), a, sum)
		build.VFMADD231PD(entries(z), b, sum)
		build.VFMADD231PD(entries(anchor), c, sum)
		build.VMOVUPD(sum, entries(z))
		build.VMOVUPD(sum, entries(image))
	})
}

// clamp emits dst = max(lower, min(upper, v)). Both instructions give their first operand here if one is NaN.
func clamp() {
	begin("clampAVX2", "func(n int, dst, v, lower, upper *float64)")
	dst, v, lower, upper := arg("dst"), arg("v"), arg("lower"), arg("upper")
	eachFour(func(entries func(reg.Register) operand.Mem) {
		low, high := build.YMM(), build.YMM()
		build.VMOVUPD(entries(lower), low)
		build.VMOVUPD(entries(upper), high)
		build.VMINPD(entries(v), high, high)
		build.VMAXPD(high, low, low)
		build.VMOVUPD(low, entries(dst))
	})
}
