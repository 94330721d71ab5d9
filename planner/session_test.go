package planner_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/cache"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner"
)

func newSession(t *testing.T, task *planner.Task, options planner.Options) *planner.Session {
	t.Helper()
	session, err := planner.NewSession(t.Context(), task, options)
	require.NoError(t, err)
	return session
}

func solveAgain(t *testing.T, session *planner.Session) *planner.Result {
	t.Helper()
	result, err := session.Solve(t.Context())
	require.NoError(t, err)
	return result
}

func hasSearched(result *planner.Result) bool { return !strings.Contains(result.Strategy, "no search") }

// sessionSeeds is widened by PLANDEM_SESSION_SEEDS.
func sessionSeeds(usual uint64) uint64 {
	asked, _ := strconv.ParseUint(os.Getenv("PLANDEM_SESSION_SEEDS"), 10, 64)
	return cmp.Or(asked, usual)
}

func TestRandomSessionsAgreeWithFreshSolves(t *testing.T) {
	var confirmed, confirmedAfterChange int
	for seed := range sessionSeeds(18) {
		r := newCourier(seed)
		options := r.options()
		if r.kind == byAction && seed/uint64(courierKinds)%2 == 1 {
			options.Minimize = planner.UpperBound
		}
		session := newSession(t, r.task(t), options)
		var history []string
		for range 9 {
			if r.random.IntN(5) == 0 { // what a run without a proof leaves must hold too
				rough, err := session.SolveWith(t.Context(), planner.Options{Threads: 1, Within: 3})
				require.NoError(t, err)
				history = append(history, r.live(t, session, rough.Plan)...)
			}
			result := solveAgain(t, session)
			requireAsFresh(t, r.task(t), options, result, fmt.Sprint("seed ", seed, history))
			if result.Optimal && !hasSearched(result) {
				confirmed++
				if strings.HasPrefix(history[len(history)-1], "{") {
					confirmedAfterChange++
				}
			}
			history = append(history, r.live(t, session, result.Plan)...)
		}
	}
	require.Greater(t, confirmed, 20)
	require.Greater(t, confirmedAfterChange, 4)
}

// live lets some things happen, and lists them.
func (r *courier) live(t *testing.T, session *planner.Session, plan *planner.Plan) []string {
	t.Helper()
	events := []string{"solve"}
	for i := 0; plan != nil && i < len(plan.Steps) && r.random.IntN(2) == 0; i++ {
		step := plan.Steps[i].Action
		require.True(t, r.do(step), step)
		require.NoError(t, session.Advance(t.Context(), step))
		events = append(events, step)
	}
	switch r.random.IntN(6) {
	case 0:
		for range 4 {
			step := r.someStep()
			require.Equal(t, r.do(step), session.Advance(t.Context(), step) == nil, step)
			events = append(events, step)
		}
	case 1:
		if r.kind > withPreference {
			patterns := r.reroute()
			_, err := session.Forget(patterns...)
			require.NoError(t, err)
			events = append(events, fmt.Sprint("forget ", patterns))
		}
	case 2, 3, 4:
		change := r.someChange()
		require.NoError(t, session.Update(t.Context(), change))
		events = append(events, fmt.Sprint(change))
	}
	return events
}

func requireAsFresh(t *testing.T, task *planner.Task, options planner.Options, result *planner.Result, story string) {
	t.Helper()
	fresh, err := planner.Solve(t.Context(), task, options)
	require.NoError(t, err)
	require.Equal(t, fresh.Status, result.Status, story)
	require.Equal(t, fresh.Optimal, result.Optimal, story)
	if fresh.Plan == nil {
		return
	}
	var text strings.Builder
	for i, step := range result.Plan.Steps {
		if times := result.Plan.Schedule; times != nil {
			fmt.Fprintf(&text, "%v: %s [%v]\n", times[i].Start, step.Action, times[i].Duration)
		} else {
			text.WriteString(step.Action + "\n")
		}
	}
	replayed, err := planner.Validate(t.Context(), task, pddl.Source{Data: []byte(text.String() + "; end\n")}, planner.Options{Estimator: options.Estimator})
	require.NoError(t, err, story)
	require.Equal(t, replayed.Lower, result.Plan.Lower, story)
	require.Equal(t, replayed.Cost, result.Plan.Cost, story)
	switch {
	case options.Minimize == planner.UpperBound:
		require.Equal(t, fresh.Plan.Upper, result.Plan.Upper, story)
	case fresh.Optimal:
		require.Equal(t, fresh.Plan.Lower, result.Plan.Lower, story)
		require.Equal(t, fresh.ProvenBound, result.ProvenBound, story)
		require.Equal(t, fresh.MetricBound, result.MetricBound, story)
	}
	require.LessOrEqual(t, result.ProvenBound, fresh.Plan.Lower, story)
}

// solvedCourier returns a world whose plan has several steps.
func solvedCourier(t *testing.T, kind courierKind, options func(*courier) planner.Options) (*courier, *planner.Session, *planner.Result) {
	t.Helper()
	r := newCourier(uint64(kind))
	r.goals = []string{"(served b)", "(served c)", "(served d)", "(at v a)"}
	session := newSession(t, r.task(t), options(r))
	result := solveAgain(t, session)
	require.True(t, result.Optimal)
	return r, session, result
}

func TestTheRestOfAnOptimalPlanNeedsNoSearchAndNoCall(t *testing.T) {
	for kind := byAction; kind < courierKinds; kind++ {
		r, session, first := solvedCourier(t, kind, (*courier).options)
		calls := r.calls
		for i, step := range first.Plan.Steps {
			require.NoError(t, session.Advance(t.Context(), step.Action))
			require.True(t, r.do(step.Action))
			require.NoError(t, session.Update(t.Context(), planner.Change{Values: map[string]float64{"(fuel v)": r.values["(fuel v)"]}}))
			result := solveAgain(t, session)
			require.True(t, result.Optimal)
			require.False(t, hasSearched(result))
			require.Equal(t, first.Plan.Steps[i+1:], result.Plan.Steps)
		}
		require.Equal(t, calls, r.calls)
	}
}

func TestASessionHoldsOnToACheckedPlanWithoutAProof(t *testing.T) {
	r := newCourier(uint64(byAction))
	options := r.options()
	description := options.Estimator.Describe()
	options.Estimator = estimators.Func(description, 1, func(ctx context.Context, request estimators.Request) (estimators.Answer, error) {
		answer, err := r.answer(ctx, request)
		answer.Upper, answer.HasUpper = 100, true // so level 1 checks a step
		return answer, err
	})
	options.FirstPlan = true
	session := newSession(t, r.task(t), options)
	first := solveAgain(t, session)
	require.Zero(t, first.Calls[1])
	require.NoError(t, session.Advance(t.Context(), first.Plan.Steps[0].Action))
	rest := solveAgain(t, session)
	require.False(t, hasSearched(rest) || rest.Optimal)
	require.Equal(t, first.Plan.Steps[1:], rest.Plan.Steps)

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result, err := session.SolveWith(ctx, planner.Options{OnProgress: func(planner.Progress) { stop() }})
	require.NoError(t, err)
	require.Equal(t, planner.Interrupted, result.Status)
	require.Equal(t, rest.Plan, result.Plan)
	require.False(t, result.Optimal)
}

func TestAChangeThatMakesNoSenseLeavesTheSession(t *testing.T) {
	_, session, first := solvedCourier(t, byGiven, (*courier).options)
	before, err := session.Problem(t.Context())
	require.NoError(t, err)
	requireRefusal := func(message string, err error) {
		t.Helper()
		require.ErrorAs(t, err, new(*planner.UsageError))
		require.ErrorContains(t, err, message)
	}
	for message, change := range map[string]planner.Change{
		"unknown predicate closd; did you mean closed?": {Add: []string{"(closd a)"}},
		"unknown object e":                 {Add: []string{"(closed a)", "(closed e)"}},
		"unknown object *":                 {Remove: []string{"(road a *)"}},
		"road takes 2 arguments, not 1":    {Remove: []string{"(road a)"}},
		"a is not of type van":             {Add: []string{"(at a v)"}},
		"idle is a derived predicate":      {Remove: []string{"(idle)"}},
		"the same change removes it":       {Add: []string{"(closed a)"}, Remove: []string{"(CLOSED A)"}},
		"fuel is a function":               {Add: []string{"(fuel v)"}},
		"expected a name and its":          {Add: []string{"(not (closed a))"}},
		"closed is a predicate":            {Values: map[string]float64{"(closed a)": 1}},
		"NaN is not a finite number":       {Add: []string{"(closed b)"}, Values: map[string]float64{"(fuel v)": math.NaN()}},
		"b is not of type van":             {Values: map[string]float64{"(fuel b)": 1}},
		"to both":                          {Values: map[string]float64{"(fuel v)": 1, "fuel v": 2}},
		"goals: unknown object z":          {Remove: []string{"(at v a)"}, Goals: []string{"(served z)"}},
		"goals: v is not of type place":    {Goals: []string{"(served v)"}},
		"cannot take the goal \"(idle)))(": {Goals: []string{"(idle)))(:init (served b)"}},
		"no time elapses":                  {Elapsed: 1},
	} {
		requireRefusal(message, session.Update(t.Context(), change))
	}
	requireRefusal("unknown action fly", session.Advance(t.Context(), "(fly v)"))
	requireRefusal("(serve v d) cannot have been carried out: the precondition", session.Advance(t.Context(), first.Plan.Steps[0].Action, "(serve v d)"))
	for message, pattern := range map[string]string{
		"unknown action or function driv": "(driv * a b)", "drive takes 3 arguments, not 2": "(drive a b)",
		"unknown object z": "(drive * z *)", "a is not of type van": "(drive a * *)", "a whole name": "(drive v* a b)",
	} {
		_, err := session.Forget("(drive * * *)", pattern)
		requireRefusal(message, err)
	}
	after, err := session.Problem(t.Context())
	require.NoError(t, err)
	require.Equal(t, before, after)
	result := solveAgain(t, session)
	require.False(t, hasSearched(result))
	require.Equal(t, first.Plan.Steps, result.Plan.Steps)
}

// plainCache has none of the optional methods.
type plainCache struct{ estimators.Cache }

func TestWithdrawnAnswersAreAskedAgainAndNoOthers(t *testing.T) {
	for _, kind := range []string{"none", "file", "plain"} {
		var file *cache.Cache
		r, session, first := solvedCourier(t, byAction, func(r *courier) planner.Options {
			options := r.options()
			var err error
			file, err = cache.Open(filepath.Join(t.TempDir(), "answers.db"), cache.Options{})
			require.NoError(t, err)
			options.Cache = map[string]estimators.Cache{"file": file, "plain": plainCache{file}}[kind]
			return options
		})
		var drive []string
		for _, step := range first.Plan.Steps {
			if strings.HasPrefix(step.Action, "(drive") {
				drive = strings.Fields(strings.Trim(step.Action, "()"))
			}
		}
		r.minutes[[2]string(drive[2:])] /= 2
		count, err := session.Forget(spelt(drive...))
		require.NoError(t, err)
		require.Equal(t, 2, count, "one for each level")
		result := solveAgain(t, session)
		require.Equal(t, []int64{1, 1}, result.Calls, kind)
		requireAsFresh(t, r.task(t), r.options(), result, kind)
		require.Less(t, result.Plan.Lower, first.Plan.Lower)
		require.NoError(t, file.Close())
	}
}

// mapReader prices each drive by the number of roads that it was shown.
type mapReader struct {
	estimators.Estimator
	roads float64
}

func (m *mapReader) ReadTask(_ context.Context, task *ast.Task) error {
	m.roads = 0
	for _, atom := range task.Init {
		if task.Predicates[atom.Predicate].Name == "road" {
			m.roads++
		}
	}
	return nil
}

func TestAnswersGoWhenTheStaticFactsThatTheirEstimatorSawChange(t *testing.T) {
	reader := &mapReader{}
	description := estimators.Description{Name: "map", Levels: []estimators.Scope{estimators.PerAction}}
	reader.Estimator = estimators.Func(description, 1, func(context.Context, estimators.Request) (estimators.Answer, error) {
		return between(reader.roads, reader.roads), nil
	})
	task := parseTask(t, `(:predicates (at ?a) (road ?a ?b))
		(:action go :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b)) :effect (and (not (at ?a)) (at ?b)))`,
		"(:objects a b) (:init (at a) (road a b) (road b a)) (:goal (at b))")
	session := newSession(t, task, planner.Options{Estimator: reader})
	require.Equal(t, 2.0, solveAgain(t, session).Plan.Lower)
	require.NoError(t, session.Update(t.Context(), planner.Change{Remove: []string{"(road b a)"}}))
	result := solveAgain(t, session)
	require.Equal(t, []float64{1, 1}, []float64{result.Plan.Lower, result.ProvenBound})
}

func TestASessionDoesNotGrowWithItsReplans(t *testing.T) {
	task := parseTask(t, `(:requirements :numeric-fluents) (:predicates (done)) (:functions (clock))
		(:action work :effect (and (done) (increase (clock) 1)))`, "(:init (= (clock) 0)) (:goal (done))")
	description := estimators.Description{Name: "bulky", Levels: []estimators.Scope{estimators.PerEdge}}
	session := newSession(t, task, planner.Options{Threads: 1, Estimator: estimators.Func(description, 1, func(context.Context, estimators.Request) (estimators.Answer, error) {
		return estimators.Answer{Lower: 1, Upper: 1, HasUpper: true, Data: `"` + strings.Repeat("x", 1<<16) + `"`}, nil
	})})
	heapAfter := func(replans int) int64 {
		for range replans {
			require.Equal(t, []int64{1}, solveAgain(t, session).Calls)
			require.NoError(t, session.Advance(t.Context(), "(work)"))
			require.NoError(t, session.Update(t.Context(), planner.Change{Remove: []string{"(done)"}}))
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	early := heapAfter(20)
	require.Less(t, heapAfter(60)-early, int64(1<<20), "60 answers would take 4 MiB")
	runtime.KeepAlive(session)
}

func TestASessionDropsItsBoundWhenAnAnswerMayRestOnWhatGotWorse(t *testing.T) {
	task := parseTask(t, `(:requirements :numeric-fluents) (:predicates (done)) (:functions (fuel))
		(:action fly :precondition (>= (fuel) 1) :effect (and (done) (decrease (fuel) 1))) (:action walk :effect (done))`,
		"(:init (= (fuel) 9)) (:goal (done))")
	description := estimators.Description{Name: "weight", Levels: []estimators.Scope{estimators.PerEdge}}
	for _, kind := range []string{"one state", "given", "unknown"} {
		estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
			fuel, answer := request.Values["(fuel)"], between(5, 5)
			answer.Given = estimators.NewGiven()
			switch {
			case request.Action == "walk":
			case kind == "unknown" && fuel == 9:
				answer = estimators.Answer{Lower: 2, Unknown: true}
			default:
				answer = between(fuel, fuel)
				if kind == "given" {
					answer.Given = estimators.NewGiven(fmt.Sprintf("(= (fuel) %v)", fuel))
				}
			}
			return answer, nil
		})
		session := newSession(t, task, planner.Options{Estimator: estimator, Threads: 1})
		require.Equal(t, 5.0, solveAgain(t, session).Plan.Lower, kind)
		require.NoError(t, session.Update(t.Context(), planner.Change{Values: map[string]float64{"(fuel)": 1}}))
		result := solveAgain(t, session)
		require.Equal(t, []float64{1, 1}, []float64{result.Plan.Lower, result.ProvenBound}, kind)
	}
}
