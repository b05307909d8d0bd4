// Instructions on pairs of float64s that Go's assembler has no names for. The arguments are numbers of V registers,
// with the result first, as in Arm's manual.

#define ADD2(d, n, m) WORD $(0x4E60D400 | (m)<<16 | (n)<<5 | (d)) // FADD Vd.2D, Vn.2D, Vm.2D
#define SUB2(d, n, m) WORD $(0x4EE0D400 | (m)<<16 | (n)<<5 | (d)) // FSUB Vd.2D, Vn.2D, Vm.2D
#define ADD_LANES(d) WORD $(0x7E70D800 | (d)<<5 | (d)) // FADDP Dd, Vd.2D

#define MLA_LANE(d, n, m, i) WORD $(0x4FC01000 | (m)<<16 | (i)<<11 | (n)<<5 | (d)) // FMLA Vd.2D, Vn.2D, Vm.D[i]
#define MLS_LANE(d, n, m, i) WORD $(0x4FC05000 | (m)<<16 | (i)<<11 | (n)<<5 | (d)) // FMLS Vd.2D, Vn.2D, Vm.D[i]
#define MUL_LANE(d, n, m, i) WORD $(0x4FC09000 | (m)<<16 | (i)<<11 | (n)<<5 | (d)) // FMUL Vd.2D, Vn.2D, Vm.D[i]
