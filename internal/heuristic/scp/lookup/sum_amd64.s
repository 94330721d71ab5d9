//go:build !purego

#include "textflag.h"

// Both functions take one cache line of every row at a time. Y0 and Y1 hold
// its sums, and Y2 the largest so far. There is at least one offset.

// func maxSumNarrow(rows *byte, stride int, offsets []uint32) int32
TEXT ·maxSumNarrow(SB), NOSPLIT, $0-44
	MOVQ  rows+0(FP), SI
	MOVQ  stride+8(FP), DX
	MOVQ  offsets_base+16(FP), DI
	MOVQ  offsets_len+24(FP), CX
	VPXOR Y2, Y2, Y2

block:
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	XORQ  BX, BX

	PCALIGN $32

row:
	MOVL     (DI)(BX*4), AX
	VPADDUSW (SI)(AX*1), Y0, Y0
	VPADDUSW 32(SI)(AX*1), Y1, Y1
	INCQ     BX
	CMPQ     BX, CX
	JLT      row

	VPMAXUW Y0, Y2, Y2
	VPMAXUW Y1, Y2, Y2
	ADDQ    $64, SI
	SUBQ    $64, DX
	JGT     block

	// The largest lane is the complement of the least complement.
	VEXTRACTI128 $1, Y2, X0
	VPMAXUW      X0, X2, X2
	VPCMPEQW     X0, X0, X0
	VPXOR        X0, X2, X2
	VPHMINPOSUW  X2, X2
	VMOVD        X2, AX
	NOTL         AX
	ANDL         $0xffff, AX
	MOVL         AX, ret+40(FP)
	VZEROUPPER
	RET

// func maxSumWide(rows *byte, stride int, offsets []uint32) int32
TEXT ·maxSumWide(SB), NOSPLIT, $0-44
	MOVQ     rows+0(FP), SI
	MOVQ     stride+8(FP), DX
	MOVQ     offsets_base+16(FP), DI
	MOVQ     offsets_len+24(FP), CX
	VPXOR    Y2, Y2, Y2
	VPCMPEQD Y3, Y3, Y3
	VPSRLD   $1, Y3, Y3 // the ceiling

block:
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	XORQ  BX, BX

	PCALIGN $32

row:
	MOVL    (DI)(BX*4), AX
	VPADDD  (SI)(AX*1), Y0, Y0
	VPADDD  32(SI)(AX*1), Y1, Y1
	VPMINUD Y3, Y0, Y0
	VPMINUD Y3, Y1, Y1
	INCQ    BX
	CMPQ    BX, CX
	JLT     row

	VPMAXUD Y0, Y2, Y2
	VPMAXUD Y1, Y2, Y2
	ADDQ    $64, SI
	SUBQ    $64, DX
	JGT     block

	VEXTRACTI128 $1, Y2, X0
	VPMAXUD      X0, X2, X2
	VPSHUFD      $0x4e, X2, X0
	VPMAXUD      X0, X2, X2
	VPSHUFD      $0xb1, X2, X0
	VPMAXUD      X0, X2, X2
	VMOVD        X2, AX
	MOVL         AX, ret+40(FP)
	VZEROUPPER
	RET
