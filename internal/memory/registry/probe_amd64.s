//go:build !purego

#include "textflag.h"

// In all three: DI is the table, R8 its mask, SI the hashes and CX their count.

// func prefetchGroups(slots, hashes []uint32)
TEXT ·prefetchGroups(SB), NOSPLIT, $0-48
	MOVQ slots_base+0(FP), DI
	MOVQ slots_len+8(FP), R8
	DECQ R8
	MOVQ hashes_base+24(FP), SI
	MOVQ hashes_len+32(FP), CX
	JMP  test

next:
	MOVL       (SI), AX
	ANDL       R8, AX
	PREFETCHT0 (DI)(AX*4)
	ADDQ       $4, SI

test:
	SUBQ $1, CX
	JGE  next
	RET

// func locateAVX2(slots []uint32, records []uint64, stride int, hashes, probes []uint32)
TEXT ·locateAVX2(SB), NOSPLIT, $0-104
	MOVQ         slots_base+0(FP), DI
	MOVQ         slots_len+8(FP), R8
	DECQ         R8
	MOVQ         records_base+24(FP), R9
	MOVQ         stride+48(FP), R10
	SHLQ         $3, R10
	MOVQ         hashes_base+56(FP), SI
	MOVQ         hashes_len+64(FP), CX
	MOVQ         probes_base+80(FP), R11
	VMOVD        R8, X3
	VPBROADCASTD X3, Y3
	VPXOR        Y4, Y4, Y4
	JMP          test

next:
	MOVL         (SI), AX
	ANDL         R8, AX
	ANDL         $~7, AX
	VPBROADCASTD (SI), Y2

group:
	VMOVDQU      (DI)(AX*4), Y1
	VPXOR        Y1, Y2, Y0
	VPANDN       Y0, Y3, Y0     // zero where the tag matches
	VPMINUD      Y1, Y0, Y0     // or the slot is empty
	VPCMPEQD     Y4, Y0, Y0
	VMOVMSKPS    Y0, DX
	TESTL        DX, DX
	JZ           full
	TZCNTL       DX, DX
	ADDL         DX, AX
	MOVL         AX, (R11)

	// The record ends where record id+1 starts; an empty slot gives the first.
	MOVL       (DI)(AX*4), DX
	ANDL       R8, DX
	CMPL       DX, $1
	ADCL       $0, DX
	IMULQ      R10, DX
	PREFETCHT0 -1(R9)(DX*1)
	SUBQ       R10, DX
	PREFETCHT0 (R9)(DX*1)
	ADDQ       $4, SI
	ADDQ       $4, R11

test:
	SUBQ $1, CX
	JGE  next
	VZEROUPPER
	RET

full:
	ADDL $8, AX
	ANDL R8, AX
	JMP  group

// func placeAVX2(slots, hashes []uint32, number uint32)
TEXT ·placeAVX2(SB), NOSPLIT, $0-52
	MOVQ  slots_base+0(FP), DI
	MOVQ  slots_len+8(FP), R8
	DECQ  R8
	MOVQ  hashes_base+24(FP), SI
	MOVQ  hashes_len+32(FP), CX
	MOVL  number+48(FP), R9
	MOVL  R8, R10
	NOTL  R10
	VPXOR Y4, Y4, Y4
	JMP   test

next:
	MOVL (SI), BX
	MOVL BX, AX
	ANDL $~7, AX
	SUBL $8, AX

group:
	ADDL      $8, AX
	ANDL      R8, AX
	VPCMPEQD  (DI)(AX*4), Y4, Y0
	VMOVMSKPS Y0, DX
	TESTL     DX, DX
	JZ        group
	TZCNTL    DX, DX
	ADDL      DX, AX
	ANDL      R10, BX
	ORL       R9, BX
	MOVL      BX, (DI)(AX*4)
	INCL      R9
	ADDQ      $4, SI

test:
	SUBQ $1, CX
	JGE  next
	VZEROUPPER
	RET
