package symmetry

// exclusions is the pairs of facts that share a variable or a mutex group.
type exclusions struct {
	*model
	groupsOf [][]int32 // by fact
	excluded []bool    // by fact; all false between calls
}

func newExclusions(m *model) *exclusions {
	e := &exclusions{m, make([][]int32, m.facts()), make([]bool, m.facts())}
	for i, group := range m.task.Mutexes {
		for _, fact := range group {
			e.groupsOf[m.number(fact)] = append(e.groupsOf[m.number(fact)], int32(i))
		}
	}
	return e
}

// preservedBy reports whether p maps these pairs to these pairs, however the
// groups happen to cover them. It must map variables to variables.
func (e *exclusions) preservedBy(p permutation, budget *meter) bool {
	rivals := func(fact int32, visit func(rival int32)) {
		for _, group := range e.groupsOf[fact] {
			budget.spend(3 * len(e.task.Mutexes[group]))
			for _, rival := range e.task.Mutexes[group] {
				if rival.Var != e.variableOf[fact] {
					visit(e.number(rival))
				}
			}
		}
	}
	return p.everyMoved(func(fact int32) bool {
		preserved := true
		rivals(p.image[fact], func(rival int32) { e.excluded[rival] = true })
		rivals(fact, func(rival int32) { preserved = preserved && e.excluded[p.image[rival]] })
		rivals(p.image[fact], func(rival int32) { e.excluded[rival] = false })
		return preserved && !budget.stopped()
	})
}
