package main

import (
	"fmt"
	"slices"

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

// sparseSubtract emits y[target[i]] −= row i · x, row after row. A run is two numbers: how many rows come next, and the length of each.
func sparseSubtract() {
	begin("sparseSubtractFMA", "func(runs int, run, target, index *int32, value, x, y *float64)")
	runs, run, target := arg("runs"), arg("run"), arg("target")
	index, value, x, y := arg("index"), arg("value"), arg("x"), arg("y")
	rows, length, place := build.GP64(), build.GP64(), build.GP64()
	take := func(sums ...reg.VecVirtual) {
		for k, sum := range sums {
			column, v := build.GP64(), build.XMM()
			build.MOVLQSX(at(index, 4*k), column)
			build.VMOVSD(at(value, 8*k), v)
			build.VFNMADD231SD(operand.Mem{Base: x, Index: column, Scale: 8}, v, sum)
		}
		build.ADDQ(operand.U8(4*len(sums)), index)
		build.ADDQ(operand.U8(8*len(sums)), value)
	}
	eachRow := func(name string, body func(sum reg.VecVirtual)) {
		loop(name, rows, 1, func() {
			sum, out := build.XMM(), operand.Mem{Base: y, Index: place, Scale: 8}
			build.MOVLQSX(at(target, 0), place)
			build.VMOVSD(out, sum)
			body(sum)
			build.VMOVSD(sum, out)
			build.ADDQ(operand.U8(4), target)
		})
	}
	loop("runs", runs, 1, func() {
		build.MOVLQSX(at(run, 0), rows)
		build.MOVLQSX(at(run, 4), length)
		build.ADDQ(operand.U8(8), run)
		for short := 1; short <= 4; short++ { // these have no inner loop
			name := fmt.Sprint("length", short)
			build.CMPQ(length, operand.U8(short))
			build.JNE(operand.LabelRef("not_" + name))
			eachRow(name, func(sum reg.VecVirtual) { take(slices.Repeat([]reg.VecVirtual{sum}, short)...) })
			build.JMP(operand.LabelRef("next"))
			build.Label("not_" + name)
		}
		eachRow("long", func(sum reg.VecVirtual) {
			sums, left := []reg.VecVirtual{sum, build.XMM(), build.XMM(), build.XMM()}, build.GP64()
			for _, partial := range sums[1:] {
				build.VXORPD(partial, partial, partial)
			}
			build.MOVQ(length, left)
			loop("fours", left, 4, func() { take(sums...) })
			loop("ones", left, 1, func() { take(sum) })
			build.VADDSD(sums[3], sums[2], sums[2])
			build.VADDSD(sums[2], sums[1], sums[1])
			build.VADDSD(sums[1], sum, sum)
		})
		build.Label("next")
	})
	end()
}
