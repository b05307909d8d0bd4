// The row kernels take four rows at once, and four entries of each in a turn.
// R0 counts the entries that are left, and R1 is the stride in bytes.

#include "textflag.h"
#include "neon_arm64.h"

// ROWS points three more registers at the rows below that of r0.
#define ROWS(r0, r1, r2, r3) \
	ADD R1, r0, r1 \
	ADD R1, r1, r2 \
	ADD R1, r2, r3

// The part that sets out[i] = a[i]·x. R2 is x, R4 to R7 are the rows, and row i has its sums in Vi and V(4+i).

#define DOT_BEGIN \
	ROWS(R4, R5, R6, R7) \
	VEOR V0.B16, V0.B16, V0.B16 \
	VMOV V0.B16, V1.B16 \
	VMOV V0.B16, V2.B16 \
	VMOV V0.B16, V3.B16 \
	VMOV V0.B16, V4.B16 \
	VMOV V0.B16, V5.B16 \
	VMOV V0.B16, V6.B16 \
	VMOV V0.B16, V7.B16

#define DOT_ROW(row, first, second) \
	VLD1.P 32(row), [V18.D2, V19.D2] \
	VFMLA  V16.D2, V18.D2, first.D2 \
	VFMLA  V17.D2, V19.D2, second.D2

#define DOT_FOUR \
	VLD1.P 32(R2), [V16.D2, V17.D2] \
	DOT_ROW(R4, V0, V4) \
	DOT_ROW(R5, V1, V5) \
	DOT_ROW(R6, V2, V6) \
	DOT_ROW(R7, V3, V7)

// DOT_REDUCE leaves the sum of row i in Fi.
#define DOT_REDUCE \
	ADD2(0, 0, 4) \
	ADD2(1, 1, 5) \
	ADD2(2, 2, 6) \
	ADD2(3, 3, 7) \
	ADD_LANES(0) \
	ADD_LANES(1) \
	ADD_LANES(2) \
	ADD_LANES(3)

// ADD_ENTRY adds the row's next entry, times the factor, to the sum.
#define ADD_ENTRY(row, factor, sum) \
	FMOVD.P 8(row), F18 \
	FMADDD  factor, sum, F18, sum

#define DOT_ONE \
	FMOVD.P 8(R2), F16 \
	ADD_ENTRY(R4, F16, F0) \
	ADD_ENTRY(R5, F16, F1) \
	ADD_ENTRY(R6, F16, F2) \
	ADD_ENTRY(R7, F16, F3)

#define DOT_STORE(out) \
	FSTPD (F0, F1), (out) \
	FSTPD (F2, F3), 16(out)

// The part that sets y += Σ c[i]·b[i]. R3 is y, R8 to R11 are the rows, and V(24+i) has c[i] in both lanes.

#define AXPY_BEGIN(c) \
	ROWS(R8, R9, R10, R11) \
	VLD4R (c), [V24.D2, V25.D2, V26.D2, V27.D2]

#define AXPY_ROW(row, factor) \
	VLD1.P 32(row), [V22.D2, V23.D2] \
	VFMLA  factor.D2, V22.D2, V20.D2 \
	VFMLA  factor.D2, V23.D2, V21.D2

#define AXPY_FOUR \
	VLD1 (R3), [V20.D2, V21.D2] \
	AXPY_ROW(R8, V24) \
	AXPY_ROW(R9, V25) \
	AXPY_ROW(R10, V26) \
	AXPY_ROW(R11, V27) \
	VST1.P [V20.D2, V21.D2], 32(R3)

#define AXPY_ONE \
	FMOVD (R3), F20 \
	ADD_ENTRY(R8, F24, F20) \
	ADD_ENTRY(R9, F25, F20) \
	ADD_ENTRY(R10, F26, F20) \
	ADD_ENTRY(R11, F27, F20) \
	FMOVD.P F20, 8(R3)

// func dotNEON(n, stride int, a, x, out, b, y, c *float64)
TEXT ·dotNEON(SB), NOSPLIT, $0-64
	MOVD n+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD a+16(FP), R4
	MOVD x+24(FP), R2
	MOVD out+32(FP), R12
	LSL  $3, R1
	DOT_BEGIN

fours:
	CMP $4, R0
	BLT rest
	DOT_FOUR
	SUB $4, R0
	B   fours

rest:
	DOT_REDUCE

ones:
	CBZ R0, done
	DOT_ONE
	SUB $1, R0
	B   ones

done:
	DOT_STORE(R12)
	RET

// func axpyNEON(n, stride int, a, x, out, b, y, c *float64)
TEXT ·axpyNEON(SB), NOSPLIT, $0-64
	MOVD n+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD b+40(FP), R8
	MOVD y+48(FP), R3
	MOVD c+56(FP), R13
	LSL  $3, R1
	AXPY_BEGIN(R13)

fours:
	CMP $4, R0
	BLT ones
	AXPY_FOUR
	SUB $4, R0
	B   fours

ones:
	CBZ R0, done
	AXPY_ONE
	SUB $1, R0
	B   ones

done:
	RET

// func dotAxpyNEON(n, stride int, a, x, out, b, y, c *float64)
TEXT ·dotAxpyNEON(SB), NOSPLIT, $0-64
	MOVD n+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD a+16(FP), R4
	MOVD x+24(FP), R2
	MOVD out+32(FP), R12
	MOVD b+40(FP), R8
	MOVD y+48(FP), R3
	MOVD c+56(FP), R13
	LSL  $3, R1
	DOT_BEGIN
	AXPY_BEGIN(R13)

fours:
	CMP $4, R0
	BLT rest
	DOT_FOUR
	AXPY_FOUR
	SUB $4, R0
	B   fours

rest:
	DOT_REDUCE

ones:
	CBZ R0, done
	DOT_ONE
	AXPY_ONE
	SUB $1, R0
	B   ones

done:
	DOT_STORE(R12)
	RET
