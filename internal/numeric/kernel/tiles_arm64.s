// A tile is 4 × 12. Its row i lies in the six registers from V(8+6i) on, and a row of a packed strip is 96 bytes.

#include "textflag.h"
#include "neon_arm64.h"

// ROW applies an instruction to the six registers from d on, with those from n on and with lane i of Vm.
#define ROW(op, d, n, m, i) \
	op(d, n, m, i) \
	op(d+1, n+1, m, i) \
	op(d+2, n+2, m, i) \
	op(d+3, n+3, m, i) \
	op(d+4, n+4, m, i) \
	op(d+5, n+5, m, i)

#define ZERO(d) WORD $(0x6F00E400 | (d)) // MOVI Vd.2D, #0

#define ZERO_ROW(d) \
	ZERO(d) \
	ZERO(d+1) \
	ZERO(d+2) \
	ZERO(d+3) \
	ZERO(d+4) \
	ZERO(d+5)

// LOAD_ROW and STORE_ROW move twelve numbers between an address and V2 to V7.
#define LOAD_ROW(from) \
	FLDPQ (from), (F2, F3) \
	FLDPQ 32(from), (F4, F5) \
	FLDPQ 64(from), (F6, F7)

#define STORE_ROW(to) \
	FSTPQ (F2, F3), (to) \
	FSTPQ (F4, F5), 32(to) \
	FSTPQ (F6, F7), 64(to)

// ADD_TO_C adds F0 times a row of the tile to the row at R3, and goes on to the next.
#define ADD_TO_C(sums) \
	LOAD_ROW(R3) \
	ROW(MLA_LANE, 2, sums, 0, 0) \
	STORE_ROW(R3) \
	ADD R4, R3

// func tileNEON(k int, a, b, c *float64, stride int, alpha float64)
//
// It sets C += alpha·AᵀB for packed strips of depth k.
TEXT ·tileNEON(SB), NOSPLIT, $0-48
	MOVD k+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD c+24(FP), R3
	MOVD stride+32(FP), R4
	LSL  $3, R4
	ZERO_ROW(8)
	ZERO_ROW(14)
	ZERO_ROW(20)
	ZERO_ROW(26)
	CBZ  R0, done

deeper:
	FLDPQ.P 96(R1), (F0, F1)
	LOAD_ROW(R2)
	ADD     $96, R2
	ROW(MLA_LANE, 8, 2, 0, 0)
	ROW(MLA_LANE, 14, 2, 0, 1)
	ROW(MLA_LANE, 20, 2, 1, 0)
	ROW(MLA_LANE, 26, 2, 1, 1)
	SUB     $1, R0
	CBNZ    R0, deeper

done:
	FMOVD alpha+40(FP), F0
	ADD_TO_C(8)
	ADD_TO_C(14)
	ADD_TO_C(20)
	ADD_TO_C(26)
	RET

// TAKE_OFF subtracts a solved row, times an entry of the triangle, from V2 to V7.
#define TAKE_OFF(solved, offset) \
	FMOVD offset(R0), F0 \
	ROW(MLS_LANE, 2, solved, 0, 0)

// FINISH multiplies V2 to V7 by a diagonal entry of the triangle, keeps them as a solved row, and stores them.
#define FINISH(solved, offset) \
	FMOVD offset(R0), F0 \
	ROW(MUL_LANE, solved, 2, 0, 0) \
	ROW(MUL_LANE, 2, 2, 0, 0) \
	STORE_ROW(R1) \
	ADD $96, R1

// func solveNEON(u, c *float64)
//
// It sets C ← U⁻ᵀC for one packed tile, where U has the inverses of its diagonal. U's entry (p, i) is at 96p + 8i.
TEXT ·solveNEON(SB), NOSPLIT, $0-16
	MOVD u+0(FP), R0
	MOVD c+8(FP), R1

	LOAD_ROW(R1)
	FINISH(8, 0)

	LOAD_ROW(R1)
	TAKE_OFF(8, 8)
	FINISH(14, 104)

	LOAD_ROW(R1)
	TAKE_OFF(8, 16)
	TAKE_OFF(14, 112)
	FINISH(20, 208)

	LOAD_ROW(R1)
	TAKE_OFF(8, 24)
	TAKE_OFF(14, 120)
	TAKE_OFF(20, 216)
	FINISH(26, 312)
	RET

// func stripNEON(k int, dst *float64, dstStride int, src *float64, srcStride int)
TEXT ·stripNEON(SB), NOSPLIT, $0-40
	MOVD k+0(FP), R0
	MOVD dst+8(FP), R1
	MOVD dstStride+16(FP), R2
	MOVD src+24(FP), R3
	MOVD srcStride+32(FP), R4
	CBZ  R0, done

rows:
	LOAD_ROW(R3)
	STORE_ROW(R1)
	ADD  R4<<3, R3
	ADD  R2<<3, R1
	SUB  $1, R0
	CBNZ R0, rows

done:
	RET
