//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// HIT appends the word in AX to the hits at DI, unless it is zero, and adds its
// size to R14. CX is the Match of its lowest bit.
#define HIT \
	MOVQ    AX, hit_set(DI)   \
	MOVQ    CX, hit_first(DI) \
	ADDQ    $64, CX           \
	POPCNTQ AX, AX            \
	LEAQ    hit__size(DI), BX \
	CMOVQNE BX, DI            \
	ADDQ    AX, R14

// func findHitsAVX2(x *Index, queries []Query, states []uint64, hits []hit) (found, matches int)
TEXT ·findHitsAVX2(SB), NOSPLIT, $0-96
	MOVQ x+0(FP), R8
	MOVQ queries_base+8(FP), R9
	MOVQ hits_base+56(FP), DI
	XORL R14, R14
	MOVQ Index_sets(R8), R10
	JMP  more

query:
	// SI is the query's state; R11 walks its node's blocks up to R12.
	MOVL   Query_Offset(R9), AX
	MOVQ   states_base+32(FP), SI
	LEAQ   (SI)(AX*8), SI
	MOVL   Query_Node(R9), AX
	MOVQ   Index_nodes(R8), BX
	MOVL   span_from(BX)(AX*8), R11
	MOVL   span_to(BX)(AX*8), R12
	IMUL3Q $block__size, R11, R11
	IMUL3Q $block__size, R12, R12
	ADDQ   Index_blocks(R8), R11
	ADDQ   Index_blocks(R8), R12
	CMPQ   R11, R12
	JEQ    next

block:
	// BX walks the block's runs up to DX.
	VMOVDQU block_all(R11), Y0
	MOVL    (block_runs+span_from)(R11), BX
	MOVL    (block_runs+span_to)(R11), DX
	MOVL    block_stride(R11), R13
	IMUL3Q  $run__size, BX, BX
	IMUL3Q  $run__size, DX, DX
	ADDQ    Index_runs(R8), BX
	ADDQ    Index_runs(R8), DX
	CMPQ    BX, DX
	JEQ     collect

run:
	MOVL    run_word(BX), AX
	MOVWLZX run_shift(BX), CX          // and the width, as BEXTR takes them
	BEXTRQ  CX, (SI)(AX*8), AX
	IMULL   R13, AX
	ADDL    run_table(BX), AX
	VPAND   (R10)(AX*8), Y0, Y0
	ADDQ    $run__size, BX
	CMPQ    BX, DX
	JNE     run

collect:
	MOVL         Query_Tag(R9), CX
	SHLQ         $(8*Match_Tag), CX
	MOVL         block_first(R11), AX
	ORQ          AX, CX
	VEXTRACTI128 $1, Y0, X1
	VMOVQ        X0, AX
	HIT
	VPEXTRQ      $1, X0, AX
	HIT
	VMOVQ        X1, AX
	HIT
	VPEXTRQ      $1, X1, AX
	HIT
	ADDQ         $block__size, R11
	CMPQ         R11, R12
	JNE          block

next:
	ADDQ $Query__size, R9

more:
	DECQ queries_len+16(FP)
	JGE  query
	VZEROUPPER
	SUBQ hits_base+56(FP), DI
	SHRQ $4, DI                // hit__size
	MOVQ DI, found+80(FP)
	MOVQ R14, matches+88(FP)
	RET

// LIST moves the lowest bit of AX, of which CX is the first Match, to the list at BX.
#define LIST(i) \
	TZCNTQ AX, R9                  \
	ADDQ   CX, R9                  \
	MOVQ   R9, (i*Match__size)(BX) \
	BLSRQ  AX, AX

// func listHitsBMI(hits []hit, matches []Match)
TEXT ·listHitsBMI(SB), NOSPLIT, $0-48
	MOVQ hits_base+0(FP), SI
	MOVQ hits_len+8(FP), DX
	MOVQ matches_base+24(FP), DI
	JMP  more

hit:
	MOVQ    hit_set(SI), AX
	MOVQ    hit_first(SI), CX
	MOVQ    DI, BX
	POPCNTQ AX, R9
	LEAQ    (DI)(R9*8), DI
	ADDQ    $hit__size, SI

step:
	LIST(0)
	LIST(1)
	LIST(2)
	LIST(3)
	LEAQ (const_listStep*Match__size)(BX), BX
	JNZ  step

more:
	DECQ DX
	JGE  hit
	RET
