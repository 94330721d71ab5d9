package main

import (
	"fmt"
	"math"
	"strings"
)

const (
	fastest, slowest = 14, 5 // metres a second
	longestRed       = 30    // seconds
	longestDetour    = 2     // no road is longer than this many straight lines
)

// simulation is the level that reads the state.
const simulation = 3

// point is a position in metres.
type point [2]int

// road runs both ways, and bends at a traffic light.
type road struct {
	From, To string
	Light    point
	// Red is how many seconds the light stays red, and Traffic how many metres
	// a second the other cars take off the van's speed.
	Red, Traffic int
}

type roadMap struct {
	Places map[string]point
	Roads  []road
}

// bounds returns the least and the most seconds that a drive can take.
func (m roadMap) bounds(level int, args, state []string) (lower, upper int, err error) {
	if len(args) != 3 {
		return 0, 0, fmt.Errorf("expected a van and two places, found %q", args)
	}
	van, here, there := args[0], m.Places[args[1]], m.Places[args[2]]
	road, err := m.road(args[1], args[2])
	if err != nil {
		return 0, 0, err
	}
	light := metres(here, road.Light)
	length := light + metres(road.Light, there)
	switch level {
	case 1: // the straight line
		line := metres(here, there)
		return line / fastest, atWorst(longestDetour * line), nil
	case 2: // the route
		return length / fastest, atWorst(length), nil
	}
	// The simulation: traffic and every parcel on board slow the van down.
	speed := max(slowest, fastest-road.Traffic-len(parcelsIn(van, state)))
	return simulate(length, speed, light, 0), simulate(length, speed, light, road.Red), nil
}

func (m roadMap) road(from, to string) (road, error) {
	for _, r := range m.Roads {
		if r.From == from && r.To == to || r.From == to && r.To == from {
			return r, nil
		}
	}
	return road{}, fmt.Errorf("the map has no road from %s to %s", from, to)
}

func metres(a, b point) int {
	dx, dy := a[0]-b[0], a[1]-b[1]
	return int(math.Ceil(math.Sqrt(float64(dx*dx + dy*dy))))
}

func atWorst(length int) int { return (length+slowest-1)/slowest + longestRed }

func parcelsIn(van string, state []string) (parcels []string) {
	for _, atom := range state {
		if strings.HasPrefix(atom, "(in ") && strings.HasSuffix(atom, " "+van+")") {
			parcels = append(parcels, strings.Fields(atom)[1])
		}
	}
	return parcels
}

// given extends a simulation to any van with these parcels and no others, wherever the rest are.
func given(van string, state []string) (literals []string) {
	for _, parcel := range parcelsIn(van, state) {
		literals = append(literals, "(in "+parcel+" ?van)")
	}
	return append(literals, "(not (in * ?van))")
}

// simulate drives second by second, waiting at the light, and returns the time taken.
func simulate(length, speed, light, wait int) (seconds int) {
	for position := 0; position < length; seconds++ {
		if position >= light && wait > 0 {
			wait--
		} else {
			position += speed
		}
	}
	return seconds
}
