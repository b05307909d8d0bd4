package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lineLength is the number of float64s in a cache line.
const lineLength = 8

// rowGroup addresses consecutive rows of a matrix from one pointer per four rows.
type rowGroup struct {
	bases           []reg.Register
	stride, stride3 reg.Register
}

func (s isa) rowGroup(name string, stride, stride3 reg.Register) rowGroup {
	g := rowGroup{[]reg.Register{arg(name)}, stride, stride3}
	if s.rows > 4 {
		second := build.GP64()
		build.LEAQ(operand.Mem{Base: g.bases[0], Index: stride, Scale: 4}, second)
		g.bases = append(g.bases, second)
	}
	return g
}

func (g rowGroup) row(i int) operand.Mem {
	m := operand.Mem{Base: g.bases[i/4]}
	switch i % 4 {
	case 1, 2:
		m.Index, m.Scale = g.stride, uint8(i%4)
	case 3:
		m.Index, m.Scale = g.stride3, 1
	}
	return m
}

// rowKernel emits out[i] = a[i]·x if dot, and y += Σ c[i]·b[i] if axpy, in one sweep.
func (s isa) rowKernel(name string, dot, axpy bool) {
	begin(name+s.suffix, "func(n, stride int, a, x, out, b, y, c *float64)")
	n := arg("n")
	stride := bytesArg("stride")
	stride3 := build.GP64()
	build.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, stride3)

	var (
		a, b        rowGroup
		x, y        reg.Register
		sums, coefs []reg.VecVirtual
		pointers    []reg.Register
	)
	if dot {
		a, x = s.rowGroup("a", stride, stride3), arg("x")
		pointers = append(append(pointers, x), a.bases...)
		for range s.rows {
			sums = append(sums, s.zeroed())
		}
	}
	if axpy {
		b, y = s.rowGroup("b", stride, stride3), arg("y")
		pointers = append(append(pointers, y), b.bases...)
		c := arg("c")
		for i := range s.rows {
			coefs = append(coefs, s.vector())
			build.VBROADCASTSD(at(c, 8*i), coefs[i])
		}
	}

	sweep := func(width int, view func(reg.VecVirtual) reg.Register, move, fma func(...operand.Op)) {
		if dot {
			v := view(s.vector())
			move(at(x, 0), v)
			for i, sum := range sums {
				fma(a.row(i), v, view(sum))
			}
		}
		if axpy {
			v := view(s.vector())
			move(at(y, 0), v)
			for i, coef := range coefs {
				fma(b.row(i), view(coef), v)
			}
			move(v, at(y, 0))
		}
		for _, p := range pointers {
			build.ADDQ(operand.U8(8*width), p)
		}
	}
	vector := func() {
		sweep(s.lanes, func(v reg.VecVirtual) reg.Register { return v }, build.VMOVUPD, build.VFMADD231PD)
	}
	if dot && s.ahead > 0 {
		loop("lines", n, lineLength, func() {
			for i := range s.rows {
				build.PREFETCHT0(a.row(i).Offset(s.ahead))
			}
			for range lineLength / s.lanes {
				vector()
			}
		})
	}
	loop("vectors", n, s.lanes, vector)
	for _, sum := range sums {
		s.reduce(sum)
	}
	loop("tail", n, 1, func() {
		sweep(1, func(v reg.VecVirtual) reg.Register { return v.AsX() }, build.VMOVSD, build.VFMADD231SD)
	})
	if dot {
		out := arg("out")
		for i, sum := range sums {
			build.VMOVSD(sum.AsX(), at(out, 8*i))
		}
	}
	end()
}

// symmetricRows emits out[i] = a[i]·x and y += Σ c[i]·a[i] for eight rows, with one load of each entry. n is a whole number of vectors.
// A triangle's rows are short, so twice the usual number of streams hides the start of each.
func (s isa) symmetricRows() {
	const inRegisters = 4 // of the coefficients; the others are on the stack
	s.rows = 8
	begin("symmetric"+s.suffix, "func(n, stride int, a, x, out, y, c *float64)")
	n := arg("n")
	stride := bytesArg("stride")
	stride3 := build.GP64()
	build.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, stride3)
	a, x, y, c := s.rowGroup("a", stride, stride3), arg("x"), arg("y"), arg("c")
	sums, coefs := make([]reg.VecVirtual, s.rows), make([]operand.Op, s.rows)
	for i := range s.rows {
		sums[i], coefs[i] = s.zeroed(), s.vector()
		build.VBROADCASTSD(at(c, 8*i), coefs[i])
		if i >= inRegisters {
			slot := build.AllocLocal(8 * s.lanes)
			build.VMOVUPD(coefs[i], slot)
			coefs[i] = slot
		}
	}
	update := func(vectors int) {
		for u := range vectors {
			offset, ofX, ofY := 8*s.lanes*u, s.vector(), s.vector()
			build.VMOVUPD(at(x, offset), ofX)
			build.VMOVUPD(at(y, offset), ofY)
			for i, sum := range sums {
				entries := s.vector()
				build.VMOVUPD(a.row(i).Offset(offset), entries)
				build.VFMADD231PD(entries, ofX, sum)
				build.VFMADD231PD(coefs[i], entries, ofY)
			}
			build.VMOVUPD(ofY, at(y, offset))
		}
		for _, p := range append([]reg.Register{x, y}, a.bases...) {
			build.ADDQ(operand.U8(8*s.lanes*vectors), p)
		}
	}
	loop("lines", n, lineLength, func() { update(lineLength / s.lanes) })
	loop("vectors", n, s.lanes, func() { update(1) })
	out := arg("out")
	for i, sum := range sums {
		s.reduce(sum)
		build.VMOVSD(sum.AsX(), at(out, 8*i))
	}
	end()
}

// reduce leaves the sum of v's lanes in its lowest lane.
func (s isa) reduce(v reg.VecVirtual) {
	t := s.vector()
	if s.lanes == 8 {
		build.VEXTRACTF64X4(operand.U8(1), v, t.AsY())
		build.VADDPD(t.AsY(), v.AsY(), v.AsY())
		build.VEXTRACTF64X2(operand.U8(1), v.AsY(), t.AsX())
	} else {
		build.VEXTRACTF128(operand.U8(1), v, t.AsX())
	}
	build.VADDPD(t.AsX(), v.AsX(), v.AsX())
	build.VUNPCKHPD(v.AsX(), v.AsX(), t.AsX())
	build.VADDSD(t.AsX(), v.AsX(), v.AsX())
}
