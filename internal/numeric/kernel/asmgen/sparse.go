package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// csr walks the rows of a compressed sparse matrix, two entries at a time.
type csr struct{ rows, ptr, index, value, next reg.Register }

func loadCSR() csr {
	m := csr{arg("rows"), arg("ptr"), arg("index"), arg("value"), build.GP64()}
	build.MOVLQSX(at(m.ptr, 0), m.next)
	return m
}

// entries visits the current row. visit gets a lane (0 or 1), the entry and dense[column].
func (m csr) entries(dense reg.Register, visit func(lane int, value, element operand.Mem)) {
	left := build.GP64()
	build.ADDQ(operand.U8(4), m.ptr)
	build.MOVLQSX(at(m.ptr, 0), left)
	build.SUBQ(m.next, left)
	take := func(count int) {
		for lane := range count {
			column := build.GP64()
			build.MOVLQSX(operand.Mem{Base: m.index, Index: m.next, Scale: 4, Disp: 4 * lane}, column)
			visit(lane%2, operand.Mem{Base: m.value, Index: m.next, Scale: 8, Disp: 8 * lane},
				operand.Mem{Base: dense, Index: column, Scale: 8})
		}
		build.ADDQ(operand.U8(count), m.next)
	}
	loop("pairs", left, 2, func() { take(2) })
	loop("last", left, 1, func() { take(1) })
}

// sparseDots emits out[i] = row i · x.
func sparseDots() {
	begin("sparseDotsFMA", "func(rows int, ptr, index *int32, value, x, out *float64)")
	m, x, out := loadCSR(), arg("x"), arg("out")
	loop("rows", m.rows, 1, func() {
		sums := [2]reg.VecVirtual{build.XMM(), build.XMM()}
		for _, sum := range sums {
			build.VXORPD(sum, sum, sum)
		}
		m.entries(x, func(lane int, value, element operand.Mem) {
			v := build.XMM()
			build.VMOVSD(value, v)
			build.VFMADD231SD(element, v, sums[lane])
		})
		build.VADDSD(sums[1], sums[0], sums[0])
		build.VMOVSD(sums[0], at(out, 0))
		build.ADDQ(operand.U8(8), out)
	})
	end()
}

// sparseScatter emits y += Σ c[i] · row i.
func sparseScatter() {
	begin("sparseScatterFMA", "func(rows int, ptr, index *int32, value, y, c *float64)")
	m, y, c := loadCSR(), arg("y"), arg("c")
	loop("rows", m.rows, 1, func() {
		coef := build.XMM()
		build.VMOVSD(at(c, 0), coef)
		m.entries(y, func(_ int, value, element operand.Mem) {
			v := build.XMM()
			build.VMOVSD(value, v)
			build.VFMADD213SD(element, coef, v)
			build.VMOVSD(v, element)
		})
		build.ADDQ(operand.U8(8), c)
	})
	end()
}
