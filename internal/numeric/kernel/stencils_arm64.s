// In each of these n is a positive multiple of 4.

#include "textflag.h"
#include "neon_arm64.h"

// func gradientNEON(n int, dst, row, below *float64)
//
// It sets dst[2j] = row[j+1] − row[j] and dst[2j+1] = below[j] − row[j].
TEXT ·gradientNEON(SB), NOSPLIT, $0-32
	MOVD n+0(FP), R0
	MOVD dst+8(FP), R1
	MOVD row+16(FP), R2
	MOVD below+24(FP), R3
	ADD  $8, R2, R4

twos:
	VLD1.P 16(R2), [V2.D2]
	VLD1.P 16(R4), [V0.D2]
	VLD1.P 16(R3), [V1.D2]
	SUB2(0, 0, 2)
	SUB2(1, 1, 2)
	VST2.P [V0.D2, V1.D2], 32(R1) // interleaves them
	SUB    $2, R0
	CBNZ   R0, twos
	RET

// func divergenceNEON(n int, dst, pairs, above *float64)
//
// It sets dst[j] += (pairs[2j−2] − pairs[2j]) + (above[2j+1] − pairs[2j+1]).
TEXT ·divergenceNEON(SB), NOSPLIT, $0-32
	MOVD n+0(FP), R0
	MOVD dst+8(FP), R1
	MOVD pairs+16(FP), R2
	MOVD above+24(FP), R3
	SUB  $16, R2, R4

twos:
	// Each load parts the even entries from the odd ones.
	VLD2.P 32(R2), [V0.D2, V1.D2]
	VLD2.P 32(R4), [V2.D2, V3.D2]
	VLD2.P 32(R3), [V4.D2, V5.D2]
	VLD1   (R1), [V6.D2]
	SUB2(0, 2, 0)
	SUB2(1, 5, 1)
	ADD2(0, 0, 1)
	ADD2(6, 6, 0)
	VST1.P [V6.D2], 16(R1)
	SUB    $2, R0
	CBNZ   R0, twos
	RET

// func correlateNEON(n int, dst, src, taps *float64, count int)
//
// It sets dst[j] += Σₖ taps[k]·src[j+k], with sixteen sums under way while there are enough entries.
TEXT ·correlateNEON(SB), NOSPLIT, $0-40
	MOVD n+0(FP), R0
	MOVD dst+8(FP), R1
	MOVD src+16(FP), R2
	MOVD taps+24(FP), R3
	MOVD count+32(FP), R4
	ADD  R4<<3, R3, R4    // the end of the taps

sixteens:
	CMP  $16, R0
	BLT  fours
	ADD  $64, R1, R7
	VLD1 (R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1 (R7), [V4.D2, V5.D2, V6.D2, V7.D2]
	MOVD R2, R5
	MOVD R3, R6

wideTap:
	FMOVD.P 8(R6), F24
	FLDPQ   (R5), (F16, F17)
	FLDPQ   32(R5), (F18, F19)
	FLDPQ   64(R5), (F20, F21)
	FLDPQ   96(R5), (F22, F23)
	MLA_LANE(0, 16, 24, 0)
	MLA_LANE(1, 17, 24, 0)
	MLA_LANE(2, 18, 24, 0)
	MLA_LANE(3, 19, 24, 0)
	MLA_LANE(4, 20, 24, 0)
	MLA_LANE(5, 21, 24, 0)
	MLA_LANE(6, 22, 24, 0)
	MLA_LANE(7, 23, 24, 0)
	ADD     $8, R5
	CMP     R4, R6
	BLO     wideTap
	VST1.P  [V0.D2, V1.D2, V2.D2, V3.D2], 64(R1)
	VST1.P  [V4.D2, V5.D2, V6.D2, V7.D2], 64(R1)
	ADD     $128, R2
	SUB     $16, R0
	B       sixteens

fours:
	CBZ  R0, done
	VLD1 (R1), [V0.D2, V1.D2]
	MOVD R2, R5
	MOVD R3, R6

narrowTap:
	FMOVD.P 8(R6), F24
	FLDPQ   (R5), (F16, F17)
	ADD     $8, R5
	MLA_LANE(0, 16, 24, 0)
	MLA_LANE(1, 17, 24, 0)
	CMP     R4, R6
	BLO     narrowTap
	VST1.P  [V0.D2, V1.D2], 32(R1)
	ADD     $32, R2
	SUB     $4, R0
	B       fours

done:
	RET
