package model

// Part says how much of an action a Move is.
type Part uint8

// The parts. A Whole action has its end straight after its start in a sequence, though not in time.
const (
	Whole Part = iota
	Start
	End
	// Timed is no action's, but one of the model's timed events.
	Timed
	// Idle changes nothing. It stands for a step of an encoding.
	Idle
)

// Move is one entry of a sequence that is to be scheduled.
type Move struct {
	// Index is that of an action or a timed event.
	Index int32
	Part  Part
	// Stretch indexes its schema's Stretches, for an action whose duration is free and read.
	Stretch uint8
}
