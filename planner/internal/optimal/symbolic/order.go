package symbolic

import (
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// neighbours lists, for each variable, those that an operator or axiom ties it to.
func neighbours(task *fdr.Task, spend func(work int64)) [][]int32 {
	lists, seen := make([][]int32, len(task.Variables)), map[[2]int32]bool{}
	tie := func(variable int32, facts []fdr.Fact) {
		for _, fact := range facts {
			if pair := [2]int32{min(variable, fact.Var), max(variable, fact.Var)}; variable != fact.Var && !seen[pair] {
				seen[pair] = true
				lists[variable] = append(lists[variable], fact.Var)
				lists[fact.Var] = append(lists[fact.Var], variable)
			}
		}
		spend(20 * int64(len(facts)))
	}
	for _, operator := range task.Operators {
		for _, effect := range operator.Effects {
			tie(effect.Var, operator.Pre)
			tie(effect.Var, operator.Effects)
		}
		for _, effect := range operator.Conditional {
			tie(effect.Set.Var, operator.Pre)
			tie(effect.Set.Var, operator.Effects)
			tie(effect.Set.Var, effect.When)
		}
	}
	for _, axiom := range task.Axioms {
		tie(axiom.Head, axiom.Body)
	}
	return lists
}

// order puts variables near those that they are tied to, which keeps diagrams
// small. It swaps pairs while that lowers the sum of squared distances
// (Kissmann and Edelkamp, AAAI 2011), from several starts.
func order(task *fdr.Task, spend func(work int64)) []int32 {
	const starts, triesPerPair, mostTries = 12, 6, 200_000
	a := arrangement{ties: neighbours(task, spend)}
	count := len(a.ties)
	random := rand.New(rand.NewPCG(1, 2))
	var best []int64
	var least int64
	for variable := range count {
		a.place = append(a.place, int64(variable))
	}
	tries := min(triesPerPair*count*count, mostTries)
	for start := 0; start == 0 || start < starts && start*tries < 2*mostTries; start++ {
		a.sumUp()
		for range tries {
			spend(a.swapIfBetter(int32(random.IntN(count)), int32(random.IntN(count))))
		}
		if spread := a.spread(); best == nil || spread < least {
			best, least = slices.Clone(a.place), spread
		}
		random.Shuffle(count, func(i, j int) { a.place[i], a.place[j] = a.place[j], a.place[i] })
	}
	variables := make([]int32, count)
	for variable, place := range best {
		variables[place] = int32(variable)
	}
	// Below a variable that is tied to nearly all, the others are nearly independent.
	isHub := func(variable int32) bool { return 4*len(a.ties[variable]) > 3*count }
	hubs := slices.DeleteFunc(slices.Clone(variables), func(variable int32) bool { return !isHub(variable) })
	return append(hubs, slices.DeleteFunc(variables, isHub)...)
}

// arrangement has each variable's place, and the sum of its neighbours' places.
type arrangement struct {
	ties        [][]int32
	place, pull []int64
}

func (a *arrangement) sumUp() {
	a.pull = make([]int64, len(a.ties))
	for variable, others := range a.ties {
		slices.Sort(others)
		for _, other := range others {
			a.pull[variable] += a.place[other]
		}
	}
}

func (a *arrangement) spread() (sum int64) {
	for variable, others := range a.ties {
		for _, other := range others {
			sum += (a.place[variable] - a.place[other]) * (a.place[variable] - a.place[other])
		}
	}
	return sum
}

func (a *arrangement) swapIfBetter(u, v int32) (work int64) {
	p, q := a.place[u], a.place[v]
	change := int64(len(a.ties[u])-len(a.ties[v]))*(q*q-p*p) - 2*(q-p)*(a.pull[u]-a.pull[v])
	if _, tied := slices.BinarySearch(a.ties[u], v); tied {
		change += 2 * (q - p) * (q - p) // their own distance stays as it is
	}
	if change >= 0 {
		return 40
	}
	a.place[u], a.place[v] = q, p
	for _, other := range a.ties[u] {
		a.pull[other] += q - p
	}
	for _, other := range a.ties[v] {
		a.pull[other] += p - q
	}
	return int64(40 + len(a.ties[u]) + len(a.ties[v]))
}
