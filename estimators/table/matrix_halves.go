package table

import (
	"fmt"
	"strings"
)

// half counts cells by content.
type half struct{ blank, marked, zero, positive int }

// order gives each field its position among the rows, or noPosition. An atlas
// may leave out the row of its first place and the column of its last, or the reverse.
func (m *matrix) order() (positions []int, isSquare bool) {
	positions = make([]int, len(m.tops))
	shared, rowless, columnless := map[string]bool{}, 0, 0
	for field, top := range m.tops {
		if row, ok := m.rowOf[top.id]; ok {
			positions[field], shared[top.id] = row, true
		} else if top.object == stranger {
			positions[field] = noPosition
		} else if rowless++; len(shared) == 0 {
			positions[field] = -1
		} else {
			positions[field] = len(m.rowOf)
		}
	}
	for id := range m.rowOf {
		if strings.HasPrefix(id, "=") && !shared[id] {
			columnless++
		} else if !shared[id] {
			delete(m.rowOf, id)
		}
	}
	// With three places, such an atlas looks like any rectangle that has a gap.
	return positions, max(rowless, columnless) <= 1 && (rowless == columnless || len(shared) >= 3)
}

const noPosition = -2

func marksDiagonal(text string) bool { return isOneOf(cell{text: text}, "x", "×", "--") }

func (h *half) count(at cell, value bounds) {
	switch {
	case at.text == "":
		h.blank++
	case value == noRoute:
		h.marked++
	case value.lower == 0:
		h.zero++
	default:
		h.positive++
	}
}

// judgeHalves makes the costs hold both ways if one half is wholly empty, and says so.
func (m *matrix) judgeHalves() error {
	spare, full, name := m.halves[0], m.halves[1], "below"
	if full.positive == 0 {
		spare, full, name = full, spare, "above"
	}
	switch {
	case spare.positive > 0 || full.positive == 0:
	case spare.zero >= fewestSuspectZeros && spare.blank+spare.marked == 0 && m.options.Zero == "":
		return fmt.Errorf("every cell %s the diagonal is 0: leave them empty if the costs hold both ways, or else %s", name, howToSettleZeros)
	case spare.zero == 0:
		for i := range m.entries {
			m.entries[i].isGap = m.entries[i].bounds == noRoute
		}
		m.isTriangle = spare.marked == 0 && spare.blank > 0 && m.options.Ways == ""
	}
	if m.isTriangle {
		m.warn("every cell " + name + " the diagonal is empty, so the costs are mirrored and hold both ways; " +
			"set table.Options.Ways to one if the roads are one-way, or to both to confirm")
	}
	return nil
}
