package statespace

import "slices"

// Labels translates the steps of a plan, spelt as "(drive a b)", and leaves out those
// that the task does not have. Where several actions are cases of one step, it takes
// the one that applies after the steps before it, or else the first.
func (s *Space) Labels(steps []string) []int32 {
	cases := map[string][]int32{}
	for _, step := range steps {
		cases[step] = []int32{}
	}
	for label, action := range s.task.Actions {
		if name := action.String(); cases[name] != nil {
			cases[name] = append(cases[name], int32(label))
		}
	}
	walker, vertex := s.NewTaskWalker(), s.Start()
	labels := []int32{}
	var edges Edges
	for _, step := range steps {
		if len(cases[step]) == 0 {
			continue
		}
		edges = Edges{edges.Labels[:0], edges.Targets[:0]}
		walker.Successors(vertex, &edges)
		at := slices.IndexFunc(edges.Labels, func(label int32) bool { return slices.Contains(cases[step], label) })
		if at < 0 {
			labels = append(labels, cases[step][0])
			continue
		}
		labels = append(labels, edges.Labels[at])
		copy(vertex, edges.Targets[at*len(vertex):])
	}
	return labels
}
