//go:build !purego

#include "textflag.h"

// func lines(base unsafe.Pointer, size uintptr, indices []uint32)
TEXT ·lines(SB), NOSPLIT, $0-40
	MOVQ base+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ indices_base+16(FP), SI
	MOVQ indices_len+24(FP), CX
	JMP  test

next:
	MOVL       (SI), AX
	IMULQ      DX, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ       $4, SI

test:
	SUBQ $1, CX
	JGE  next
	RET
