package costing

import (
	"hash/maphash"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// nameIndex finds the labels of an action. It spells no names, since a task may have millions.
type nameIndex struct {
	actions []fdr.Action
	seed    maphash.Seed
	// entries are sorted, and have a name's hash above its label.
	entries []uint64
}

const labelBits = 32

func newNameIndex(actions []fdr.Action) *nameIndex {
	x := &nameIndex{actions: actions, seed: maphash.MakeSeed(), entries: make([]uint64, len(actions))}
	for label := range actions {
		x.entries[label] = x.hash(actions[label].Name, actions[label].Args)<<labelBits | uint64(label)
	}
	slices.Sort(x.entries)
	return x
}

func (x *nameIndex) hash(name string, args []string) uint64 {
	const mixer = 0x9e3779b97f4a7c15
	sum := maphash.String(x.seed, name)
	for _, arg := range args {
		sum = sum*mixer + maphash.String(x.seed, arg)
	}
	return sum >> labelBits
}

// find returns the labels in order.
func (x *nameIndex) find(name string, args []string) (labels []int32) {
	hash := x.hash(name, args)
	at, _ := slices.BinarySearch(x.entries, hash<<labelBits)
	for ; at < len(x.entries) && x.entries[at]>>labelBits == hash; at++ {
		label := int32(uint32(x.entries[at]))
		if action := &x.actions[label]; action.Name == name && slices.Equal(action.Args, args) {
			labels = append(labels, label)
		}
	}
	return labels
}
