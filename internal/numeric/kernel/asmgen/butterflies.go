package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func butterflies() {
	radix(2)
	radix(4)
	addRotated()
	mirror()
	transpose()
}

// lanes is four complex numbers in two registers. In memory they take lanesBytes.
type lanes struct{ re, im reg.VecVirtual }

const lanesBytes = 64

func loadLanes(m operand.Mem) lanes { return lanes{load(m), load(m.Offset(32))} }

func (z lanes) store(m operand.Mem) {
	build.VMOVUPD(z.re, m)
	build.VMOVUPD(z.im, m.Offset(32))
}

func (z lanes) plus(w lanes) lanes {
	return lanes{apply(build.VADDPD, z.re, w.re), apply(build.VADDPD, z.im, w.im)}
}

func (z lanes) minus(w lanes) lanes {
	return lanes{apply(build.VSUBPD, z.re, w.re), apply(build.VSUBPD, z.im, w.im)}
}

func (z lanes) times(w lanes) lanes {
	product := lanes{apply(build.VMULPD, z.re, w.re), apply(build.VMULPD, z.im, w.re)}
	build.VFNMADD231PD(z.im, w.im, product.re)
	build.VFMADD231PD(z.re, w.im, product.im)
	return product
}

// broadcastComplex gives every lane one complex128.
func broadcastComplex(m operand.Mem) lanes {
	z := lanes{build.YMM(), build.YMM()}
	build.VBROADCASTSD(m, z.re)
	build.VBROADCASTSD(m.Offset(8), z.im)
	return z
}

// radix emits a pass of kernel.Butterflies.
func radix(r int) {
	begin(fmt.Sprintf("radix%dAVX2", r), "func(groups, run int, dst, src *[8]float64, twiddles *complex128)")
	groups, run, dst, src, twiddles := arg("groups"), arg("run"), arg("dst"), arg("src"), arg("twiddles")
	inStride, outStride := build.GP64(), build.GP64()
	build.IMUL3Q(operand.U8(lanesBytes), run, outStride)
	build.MOVQ(outStride, inStride)
	build.IMULQ(groups, inStride)
	in, out := strided(src, inStride), strided(dst, outStride)
	loop("groups", groups, 1, func() {
		left := build.GP64()
		build.MOVQ(run, left)
		twiddle := func(k int) lanes { return broadcastComplex(at(twiddles, 16*k)) }
		loop("run", left, 1, func() {
			if r == 2 {
				a, b := loadLanes(in(0)), loadLanes(in(1))
				a.plus(b).store(out(0))
				a.minus(b).times(twiddle(1)).store(out(1))
			} else {
				a, c := loadLanes(in(0)), loadLanes(in(2))
				evenSum, even := a.plus(c), a.minus(c)
				b, d := loadLanes(in(1)), loadLanes(in(3))
				oddSum, odd := b.plus(d), b.minus(d)
				evenSum.plus(oddSum).store(out(0))
				evenSum.minus(oddSum).times(twiddle(2)).store(out(2))
				lanes{apply(build.VADDPD, even.re, odd.im), apply(build.VSUBPD, even.im, odd.re)}.times(twiddle(1)).store(out(1)) // even − i·odd
				lanes{apply(build.VSUBPD, even.re, odd.im), apply(build.VADDPD, even.im, odd.re)}.times(twiddle(3)).store(out(3))
			}
			advance(lanesBytes, src, dst)
		})
		build.LEAQ(out(r-1), dst)
		advance(16*r, twiddles)
	})
	end()
}

// strided gives base + k·stride, for k up to 3.
func strided(base, stride reg.Register) func(k int) operand.Mem {
	triple := build.GP64()
	build.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, triple)
	return func(k int) operand.Mem {
		return []operand.Mem{{Base: base}, {Base: base, Index: stride, Scale: 1}, {Base: base, Index: stride, Scale: 2}, {Base: base, Index: triple, Scale: 1}}[k]
	}
}

// addRotated emits dst += factor·src.
func addRotated() {
	begin("addRotatedAVX2", "func(n int, dst, src *[8]float64, factor *complex128)")
	n, dst, src := arg("n"), arg("dst"), arg("src")
	factor := broadcastComplex(at(arg("factor"), 0))
	loop("each", n, 1, func() {
		loadLanes(at(src, 0)).times(factor).plus(loadLanes(at(dst, 0))).store(at(dst, 0))
		advance(lanesBytes, src, dst)
	})
	end()
}

// mirror emits dst[k] = factors[2k]·src[k] + factors[2k+1]·back[−k].
func mirror() {
	begin("mirrorAVX2", "func(n int, dst, src, back *[8]float64, factors *complex128)")
	n, dst, src, back, factors := arg("n"), arg("dst"), arg("src"), arg("back"), arg("factors")
	loop("each", n, 1, func() {
		own := loadLanes(at(src, 0)).times(broadcastComplex(at(factors, 0)))
		own.plus(loadLanes(at(back, 0)).times(broadcastComplex(at(factors, 16)))).store(at(dst, 0))
		advance(lanesBytes, src, dst)
		advance(-lanesBytes, back)
		advance(32, factors)
	})
	end()
}

// transpose emits the transposing of n/4 tiles of 4 × 4. The strides are between a tile's rows, and the steps between tiles.
func transpose() {
	begin("transposeAVX2", "func(n int, dst *float64, dstStride int, src *float64, srcStride, dstStep, srcStep int)")
	n, dst, src := arg("n"), arg("dst"), arg("src")
	in, out := strided(src, bytesArg("srcStride")), strided(dst, bytesArg("dstStride"))
	dstStep, srcStep := bytesArg("dstStep"), bytesArg("srcStep")
	loop("tiles", n, 4, func() {
		rows := [4]reg.VecVirtual{load(in(0)), load(in(1)), load(in(2)), load(in(3))}
		for column, unpack := range []func(...operand.Op){build.VUNPCKLPD, build.VUNPCKHPD} {
			upper, lower := apply(unpack, rows[0], rows[1]), apply(unpack, rows[2], rows[3])
			for half, halves := range []operand.U8{0x20, 0x31} {
				v := build.YMM()
				build.VPERM2F128(halves, lower, upper, v)
				build.VMOVUPD(v, out(column+2*half))
			}
		}
		build.ADDQ(srcStep, src)
		build.ADDQ(dstStep, dst)
	})
	end()
}
