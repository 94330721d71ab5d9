//go:build !purego

#include "textflag.h"

// func lines(base unsafe.Pointer, size uintptr, indices []uint32)
TEXT ·lines(SB), NOSPLIT, $0-40
	MOVD base+0(FP), R0
	MOVD size+8(FP), R1
	MOVD indices_base+16(FP), R2
	MOVD indices_len+24(FP), R3
	CBZ  R3, done

next:
	MOVWU.P 4(R2), R4
	MUL     R1, R4, R4
	ADD     R0, R4, R4
	PRFM    (R4), PLDL1KEEP
	SUB     $1, R3, R3
	CBNZ    R3, next

done:
	RET
