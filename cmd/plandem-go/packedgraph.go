package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/plandem-go/plandem/estimators"
)

// The Python package hands over a graph in the form that docs/graphs.md describes,
// since a million edges would take longer to write and read as text than to search.
const (
	packedGraphMark    = "\x00plandem graph "
	packedGraphVersion = "1\n"
)

func isPackedGraph(data []byte) bool { return bytes.HasPrefix(data, []byte(packedGraphMark)) }

// unpackGraph leaves it to the planner to check the numbers.
func unpackGraph(data []byte) (graph *estimators.EdgeList, heuristic []float64, _ error) {
	rest, isKnown := bytes.CutPrefix(data, []byte(packedGraphMark+packedGraphVersion))
	if !isKnown {
		return nil, nil, errors.New("this graph was packed by a later version of the program")
	}
	p := &packedParts{rest: rest}
	nodes := p.count()
	graph = &estimators.EdgeList{From: p.integers(), To: p.integers(), Lower: p.floats()}
	heuristic = p.floats()
	graph.Nodes = p.lines()
	graph.Keys = p.lines()
	if p.isShort || len(p.rest) > 0 || nodes > math.MaxInt32 || graph.Nodes != nil && uint64(len(graph.Nodes)) != nodes {
		return nil, nil, errors.New("this packed graph is damaged")
	}
	if graph.Nodes == nil {
		graph.Nodes = make([]string, nodes)
		for node := range graph.Nodes {
			graph.Nodes[node] = strconv.Itoa(node)
		}
	}
	return graph, heuristic, nil
}

// packedParts reads parts that each follow their length in bytes. An empty one is nil.
type packedParts struct {
	rest    []byte
	isShort bool
}

func (p *packedParts) take(size uint64) []byte {
	if size > uint64(len(p.rest)) {
		p.isShort = true
		return nil
	}
	part := p.rest[:size]
	p.rest = p.rest[size:]
	return part
}

func (p *packedParts) count() uint64 {
	if part := p.take(8); part != nil {
		return binary.LittleEndian.Uint64(part)
	}
	return 0
}

func (p *packedParts) integers() []int32 {
	part := p.take(p.count())
	values := make([]int32, len(part)/4)
	for i := range values {
		values[i] = int32(binary.LittleEndian.Uint32(part[4*i:]))
	}
	return values
}

func (p *packedParts) floats() []float64 {
	part := p.take(p.count())
	if len(part) == 0 {
		return nil
	}
	values := make([]float64, len(part)/8)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(part[8*i:]))
	}
	return values
}

func (p *packedParts) lines() []string {
	part := p.take(p.count())
	if len(part) == 0 {
		return nil
	}
	return strings.Split(string(part), "\n")
}
