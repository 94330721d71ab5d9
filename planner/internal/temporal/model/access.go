package model

// A Slot holds the earliest time for one kind of use of a place, given the
// events so far. Events that are ordered only through slots can be scheduled in
// any way that respects them: the result is valid if their sequence is.
type Slot = int32

// Use is a kind of use.
type Use int32

const (
	// Read is a test at an instant.
	Read Use = iota
	// Add is also an increase or a decrease, and Delete any other update.
	Add
	Delete
	// Hold is the start of an action that needs the place over all.
	Hold
	uses
)

// SlotOf returns a place's slot.
func SlotOf(place int32, use Use) Slot { return place*int32(uses) + int32(use) }

// PlaceOf returns a slot's place. It is beyond the model's for an action's own slot.
func PlaceOf(slot Slot) int32 { return slot / int32(uses) }

// OwnSlot keeps an action from overlapping itself, and the changes to what its invariant watches in order.
func (m *Model) OwnSlot(action int32) Slot { return SlotOf(int32(m.Places()), Read) + action }

// Slots counts them.
func (m *Model) Slots() int { return int(m.OwnSlot(int32(len(m.Actions)))) }

// Raise says that a slot's later users come at least a Gap after an event.
type Raise struct {
	Slot Slot
	Gap  Time
}

// Access is how an event is ordered against others. It Waits for some slots, and then Raises some.
type Access struct {
	Waits  []Slot
	Raises []Raise
}

// Clear empties it.
func (a *Access) Clear() { a.Waits, a.Raises = a.Waits[:0], a.Raises[:0] }

// use records one that interferes with the two other uses at an instant.
func (m *Model) use(place int32, use Use, access *Access) {
	access.Waits = append(access.Waits, SlotOf(place, use))
	access.Raises = append(access.Raises, Raise{SlotOf(place, (use+1)%Hold), m.Separation}, Raise{SlotOf(place, (use+2)%Hold), m.Separation})
	if use != Read && m.IsWatched[place] {
		access.Raises = append(access.Raises, Raise{Slot: SlotOf(place, Hold)})
	}
}

func useOf(literal Literal) Use {
	if literal.Negated() {
		return Delete
	}
	return Add
}

// Touch adds what some effects do in any state. An atom that they change also has its Hold raised.
func (m *Model) Touch(effects *Effects, access *Access) {
	for _, place := range effects.Reads {
		m.use(place, Read, access)
	}
	for _, literal := range effects.Sets {
		m.use(literal.Place(), useOf(literal), access)
	}
	for i := range effects.Updates {
		update := &effects.Updates[i]
		place := m.FluentPlaces[update.Fluent]
		if update.IsAdditive() {
			m.use(place, Add, access)
		} else {
			m.use(place, Delete, access)
			access.Raises = append(access.Raises, Raise{SlotOf(place, Delete), m.Separation})
		}
	}
}

// Begin adds what an action's start waits for on behalf of its invariant. That
// may become true at the very time of the start.
func (m *Model) Begin(action int32, access *Access) {
	a := &m.Actions[action]
	if a.IsInstant {
		return
	}
	for _, literal := range a.Invariant.Literals {
		access.Waits = append(access.Waits, SlotOf(literal.Place(), Hold))
	}
	for _, test := range a.Invariant.Rest {
		for _, place := range test.Places {
			access.Waits = append(access.Waits, SlotOf(place, Hold))
		}
	}
	if len(a.Invariant.Rest) > 0 {
		access.Raises = append(access.Raises, Raise{Slot: m.OwnSlot(action)})
	}
	access.Waits = append(access.Waits, m.OwnSlot(action))
}

// Release adds what waits for an action's end on behalf of its invariant.
func (m *Model) Release(action int32, access *Access) {
	a := &m.Actions[action]
	for _, literal := range a.Invariant.Literals {
		access.Raises = append(access.Raises, Raise{Slot: SlotOf(literal.Place(), useOf(literal.Not()))})
	}
	for _, test := range a.Invariant.Rest {
		for _, place := range test.Places {
			access.Raises = append(access.Raises, Raise{Slot: SlotOf(place, Add)}, Raise{Slot: SlotOf(place, Delete)})
		}
	}
	if len(a.Invariant.Rest) > 0 {
		access.Waits = append(access.Waits, m.OwnSlot(action))
	}
	access.Raises = append(access.Raises, Raise{Slot: m.OwnSlot(action)})
}

// During adds what keeps an event in its order, if it writes what a running action's invariant watches.
func (m *Model) During(running int32, access *Access) {
	for _, test := range m.Actions[running].Invariant.Rest {
		for _, place := range test.Places {
			if access.writes(place) {
				access.Waits = append(access.Waits, m.OwnSlot(running))
				access.Raises = append(access.Raises, Raise{Slot: m.OwnSlot(running)})
				return
			}
		}
	}
}

func (a *Access) writes(place int32) bool {
	for _, slot := range a.Waits {
		if slot == SlotOf(place, Add) || slot == SlotOf(place, Delete) {
			return true
		}
	}
	return false
}

// Interferes reports whether an event waits for a slot that this one raises by a gap.
func (a *Access) Interferes(later *Access) bool {
	for _, raise := range a.Raises {
		for _, slot := range later.Waits {
			if slot == raise.Slot && raise.Gap > 0 {
				return true
			}
		}
	}
	return false
}

// EachWrite visits the literals that an event may set, and the places of the fluents that it may update.
func (m *Model) EachWrite(event *Event, sets func(Literal), updates func(place int32)) {
	event.EachEffects(func(effects *Effects) {
		for _, literal := range effects.Sets {
			sets(literal)
		}
		for _, update := range effects.Updates {
			updates(m.FluentPlaces[update.Fluent])
		}
	})
}

// Supporters returns a test for the events that may make some invariant true.
// An invariant that only such a start needs may be false until its very instant.
func (m *Model) Supporters() func(*Event) bool {
	isHeld := make([]bool, 2*m.Places())
	for i := range m.Actions {
		for _, literal := range m.Actions[i].Invariant.Literals {
			isHeld[literal] = true
		}
	}
	return func(event *Event) (supports bool) {
		m.EachWrite(event,
			func(literal Literal) { supports = supports || isHeld[literal] || m.IsWatched[literal.Place()] },
			func(place int32) { supports = supports || m.IsWatched[place] })
		return supports
	}
}
