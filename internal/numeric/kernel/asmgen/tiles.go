package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// stripBytes is the length of one row of a packed strip.
func (s isa) stripBytes() int { return 8 * s.lanes * tileVectors }

// tileProduct emits C += alpha·AᵀB for one tile; A and B lie in packed strips of depth k.
func (s isa) tileProduct() {
	begin("tile"+s.suffix, "func(k int, a, b, c *float64, stride int, alpha float64)")
	k := arg("k")
	a := arg("a")
	b := arg("b")
	c := arg("c")
	stride := bytesArg("stride")
	ahead := build.GP64()
	build.MOVQ(c, ahead)
	sums := make([][tileVectors]reg.VecVirtual, s.rows)
	for i := range sums {
		for j := range tileVectors {
			sums[i][j] = s.zeroed()
			build.PREFETCHT0(at(ahead, 8*s.lanes*j))
		}
		build.PREFETCHT0(at(ahead, s.stripBytes()-8))
		build.ADDQ(stride, ahead)
	}
	update := func(count int) {
		for u := range count {
			var row [tileVectors]reg.VecVirtual
			for j := range row {
				row[j] = s.vector()
				build.VMOVUPD(at(b, u*s.stripBytes()+8*s.lanes*j), row[j])
			}
			build.PREFETCHT0(at(a, (u+16)*s.stripBytes()))
			for i := range sums {
				v := s.vector()
				build.VBROADCASTSD(at(a, u*s.stripBytes()+8*i), v)
				for j := range row {
					build.VFMADD231PD(row[j], v, sums[i][j])
				}
			}
		}
		build.ADDQ(operand.U32(count*s.stripBytes()), a)
		build.ADDQ(operand.U32(count*s.stripBytes()), b)
	}
	loop("fours", k, 4, func() { update(4) })
	loop("ones", k, 1, func() { update(1) })

	alpha, low := s.vector(), build.XMM()
	build.VMOVSD(operand.NewParamAddr("alpha", 40), low)
	build.VBROADCASTSD(low, alpha)
	for i := range sums {
		for j, sum := range sums[i] {
			build.VFMADD213PD(at(c, 8*s.lanes*j), alpha, sum)
			build.VMOVUPD(sum, at(c, 8*s.lanes*j))
		}
		build.ADDQ(stride, c)
	}
	end()
}

// tileSolve emits C ← U⁻ᵀC by substitution, for a tile and a triangle in packed
// strips. The triangle's diagonal holds reciprocals.
func (s isa) tileSolve() {
	begin("solve"+s.suffix, "func(u, c *float64)")
	u, c := arg("u"), arg("c")
	rows := make([][tileVectors]reg.VecVirtual, s.rows)
	for i := range rows {
		for j := range tileVectors {
			rows[i][j] = s.vector()
			build.VMOVUPD(at(c, i*s.stripBytes()+8*s.lanes*j), rows[i][j])
		}
		for p := range i + 1 {
			v := s.vector()
			build.VBROADCASTSD(at(u, p*s.stripBytes()+8*i), v)
			for j := range tileVectors {
				if p < i {
					build.VFNMADD231PD(rows[p][j], v, rows[i][j])
				} else {
					build.VMULPD(v, rows[i][j], rows[i][j])
					build.VMOVUPD(rows[i][j], at(c, i*s.stripBytes()+8*s.lanes*j))
				}
			}
		}
	}
	end()
}

// packStrip emits a copy of k rows, one strip wide, between two strides.
func (s isa) packStrip() {
	begin("strip"+s.suffix, "func(k int, dst *float64, dstStride int, src *float64, srcStride int)")
	k := arg("k")
	dst := arg("dst")
	dstStride := bytesArg("dstStride")
	src := arg("src")
	srcStride := bytesArg("srcStride")
	loop("rows", k, 1, func() {
		for j := range tileVectors {
			v := s.vector()
			build.VMOVUPD(at(src, 8*s.lanes*j), v)
			build.VMOVUPD(v, at(dst, 8*s.lanes*j))
		}
		build.ADDQ(srcStride, src)
		build.ADDQ(dstStride, dst)
	})
	end()
}

// narrowTile is tileProduct for a processor without AVX2: 4 × 4, in vectors of two, with no fused multiplication.
func narrowTile() {
	const side, stripBytes = 4, 96
	begin("squareSSE3", "func(k int, a, b, c *float64, stride int, alpha float64)")
	k, a, b, c := arg("k"), arg("a"), arg("b"), arg("c")
	stride := bytesArg("stride")
	var sums [side][2]reg.VecVirtual
	for i := range sums {
		for j := range sums[i] {
			sums[i][j] = build.XMM()
			build.XORPD(sums[i][j], sums[i][j])
		}
	}
	update := func(count int) {
		for u := range count {
			row := [2]reg.VecVirtual{build.XMM(), build.XMM()}
			for j := range row {
				build.MOVUPD(at(b, u*stripBytes+16*j), row[j])
			}
			for i := range sums {
				for j := range row {
					product := build.XMM()
					build.MOVDDUP(at(a, u*stripBytes+8*i), product)
					build.MULPD(row[j], product)
					build.ADDPD(product, sums[i][j])
				}
			}
		}
		build.ADDQ(operand.U32(count*stripBytes), a)
		build.ADDQ(operand.U32(count*stripBytes), b)
	}
	loop("fours", k, 4, func() { update(4) })
	loop("ones", k, 1, func() { update(1) })

	alpha, old := build.XMM(), build.XMM()
	build.MOVSD(operand.NewParamAddr("alpha", 40), alpha)
	build.UNPCKLPD(alpha, alpha)
	for i := range sums {
		for j, sum := range sums[i] {
			build.MULPD(alpha, sum)
			build.MOVUPD(at(c, 16*j), old)
			build.ADDPD(old, sum)
			build.MOVUPD(sum, at(c, 16*j))
		}
		build.ADDQ(stride, c)
	}
	build.RET()
}
