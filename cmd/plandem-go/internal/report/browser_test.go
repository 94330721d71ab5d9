package report

import (
	"context"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner"
)

const markup = `</code></title></pre>"'><script>document.title="run"</script><img src="/picture"> &amp; é`

// longRun improves a plan of a thousand steps, with markup in every name.
func longRun() Run {
	random := rand.New(rand.NewPCG(1, 2))
	steps := make([]planner.Step, 1000)
	for i := range steps {
		lower := float64(20 + random.IntN(80))
		steps[i] = planner.Step{Action: fmt.Sprintf("(drive van%d stop%d stop%d)", i%3, i, i+1), Lower: lower, Upper: lower}
		if i%10 == 0 {
			steps[i].Upper += float64(1 + random.IntN(200))
		}
	}
	steps[0].Action, steps[1].Action = markup, "("+strings.Repeat("long", 100)+")"
	run := Run{
		Result: resultOf(52000, steps...), Domain: markup, Problem: markup, Verdict: markup, Warnings: []string{markup},
		Gap: "32%", Elapsed: 30 * time.Second,
	}
	run.Estimator, run.Caveat, run.Strategy, run.Spent, run.Saved = markup, markup, markup, 12.5, 80
	run.Counters = planner.Counters{Calls: []int64{9000, 2100, 900}, Reused: []int64{0, 8000, 5200}, CacheHits: []int64{500, 0, 300}, Waits: []int64{20, 140, 75}}
	run.History.Record(80*time.Millisecond, resultOf(30000, costing(90000, math.Inf(1))))
	for i := 1.0; i < 12; i++ {
		cost := run.Plan.Upper * (1 + 1/i)
		run.History.Record(time.Duration(i*i*2e8), resultOf(52000-20000/i, costing(cost, cost)))
	}
	return run
}

// inspector shows the page on a wide and a narrow screen, and prints what it finds.
const inspector = `<iframe src="/page" width="1200" height="800"></iframe><iframe src="/page" width="380" height="800"></iframe><output></output>
<script>onload = () => {
	const found = [...document.querySelectorAll("iframe")].map(frame => {
		const page = frame.contentDocument, all = query => [...page.querySelectorAll(query)];
		const rows = () => all("#steps tbody tr").filter(row => row.offsetHeight > 0).length;
		const seen = {
			title: page.title, firstAction: all("#step-1 code")[0].textContent, rows: rows(),
			foreign: all("script, img, link, iframe").length,
			deadLinks: all("a").filter(link => !page.querySelector(link.getAttribute("href"))).length,
			overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth, height: page.documentElement.scrollHeight,
			lines: all("svg .line").filter(line => line.getTotalLength() > 0).length,
		};
		all("#only-uncertain")[0].click();
		return { ...seen, filteredRows: rows() };
	});
	document.querySelector("output").textContent = JSON.stringify(found);
}</script>`

// browse returns a page's document once Chromium has loaded it.
func browse(t *testing.T, url string) string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if _, err := exec.LookPath(name); err != nil {
			continue
		}
		flags := strings.Fields(`--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
			--disable-component-update --disable-sync --dump-dom`)
		if os.Geteuid() == 0 {
			flags = append(flags, "--no-sandbox") // it will not start as root otherwise
		}
		ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
		t.Cleanup(cancel)
		document, err := exec.CommandContext(ctx, name, append(flags, "--user-data-dir="+t.TempDir(), url)...).Output()
		require.NoError(t, err)
		return string(document)
	}
	t.Skip("chromium is not installed")
	return ""
}

func TestAThousandStepsStayReadableAndNamesStayTextInABrowser(t *testing.T) {
	page, err := longRun().HTML()
	require.NoError(t, err)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, known := map[string]string{"/": inspector, "/page": string(page), "/favicon.ico": ""}[r.URL.Path]
		assert.True(t, known, "the page asked for %s", r.URL)
		_, _ = io.WriteString(w, body)
	}))
	defer server.Close()

	output := regexp.MustCompile(`<output>(.+)</output>`).FindStringSubmatch(browse(t, server.URL))
	require.NotNil(t, output, "the inspector failed")
	var screens []struct {
		Title, FirstAction                                              string
		Rows, FilteredRows, Foreign, DeadLinks, Overflow, Height, Lines int
	}
	require.NoError(t, json.Unmarshal([]byte(html.UnescapeString(output[1])), &screens))
	require.Len(t, screens, 2)
	for _, seen := range screens {
		assert.Equal(t, "Plan for "+markup, seen.Title)
		assert.Equal(t, markup, seen.FirstAction)
		assert.Equal(t, []int{1000, 100, 3}, []int{seen.Rows, seen.FilteredRows, seen.Lines})
		assert.Equal(t, []int{0, 0, 0}, []int{seen.Foreign, seen.DeadLinks, seen.Overflow})
		assert.Less(t, seen.Height, 5*800)
	}
}
