package report

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// browser has the report open, and fails the test on a console message, an exception or a request.
type browser struct {
	*testing.T
	ctx context.Context
}

func open(t *testing.T, v *View) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.DisableGPU, chromedp.WindowSize(1200, 900))
	dir := t.TempDir()
	if err := v.WriteFolder(dir, 0); err != nil {
		t.Fatal(err)
	}
	url := "file://" + filepath.Join(dir, PageName)
	ctx, stopClock := context.WithTimeout(context.Background(), 2*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	var mu sync.Mutex
	var complaints []string
	ctx, stopTab := chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			complaints = append(complaints, fmt.Sprintf("%s %+v", e.ExceptionDetails.Text, e.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled:
			complaints = append(complaints, "console."+string(e.Type))
		case *log.EventEntryAdded:
			complaints = append(complaints, e.Entry.Text)
		case *network.EventRequestWillBeSent:
			if e.Request.URL != url && !strings.HasPrefix(e.Request.URL, "data:") {
				complaints = append(complaints, "a request for "+e.Request.URL)
			}
		}
	}))
	t.Cleanup(func() {
		stopTab()
		stopBrowser()
		stopClock()
		mu.Lock()
		defer mu.Unlock()
		if complaints != nil {
			t.Error(complaints)
		}
	})
	b := browser{t, ctx}
	b.do(chromedp.Navigate(url))
	return b
}

func (b browser) do(action chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, action); err != nil {
		b.Fatal(err)
	}
}

func (b browser) expect(script string, want any) {
	b.Helper()
	if got, err := chromedp.Run(b.ctx, chromedp.Evaluate[any](script)); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		b.Errorf("%s is %v (%v), want %v", script, got, err, want)
	}
}

const (
	curves = `document.querySelectorAll("#curves .curve").length`
	choose = `{const s = document.getElementById(%q); s.selectedIndex = %d; s.dispatchEvent(new Event("change"))}`
)

func TestPageDrawsAndItsControlsWork(t *testing.T) {
	b := open(t, NewView(document([]string{"A", "B", "C"}, [][]float64{{10, 500}, {20, 30}, {40, 0}}, 3)))
	b.expect(`document.querySelector("h2").textContent.slice(0, 7)`, "Ranking")
	b.expect(curves, 3)
	b.expect(`document.querySelectorAll("#curves .band, #sweeps .curve, #profiles .curve").length`, 3+3+9)

	b.do(chromedp.Click(chromedp.CSS("#legend label:nth-child(1) input")))
	b.expect(curves, 2)
	b.expect(`document.querySelector("#curves .curve").getAttribute("stroke")`, "#e69f00") // B keeps its colour
	b.expect(`document.querySelector('tr[data-row="0"]').offsetHeight`, 0)

	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(choose, "problem", 1) + fmt.Sprintf(choose, "axis", 2)))
	b.expect(`document.querySelector("#curves svg").getAttribute("aria-label")`, "‖DᵀD‖=2")
	b.expect(`document.querySelector("#curves").textContent.includes("time (s)")`, true)

	center, err := chromedp.Run(b.ctx, chromedp.Evaluate[[2]float64](`{const c = document.querySelector("#curves"); c.scrollIntoView({block: "center"}); const r = c.getBoundingClientRect(); [r.x + r.width / 2, r.y + r.height / 2]}`))
	if err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.MouseEvent("mouseMoved", center[0], center[1]))
	b.do(chromedp.WaitVisible(chromedp.CSS("#tip")))
	b.expect(`/^B: .* at .*C: /.test(document.querySelector("#tip").textContent)`, true)

	b.do(chromedp.EmulateViewport(360, 700))
	b.do(chromedp.Poll[chromedp.Void](`document.documentElement.scrollWidth <= innerWidth`))
}

func TestPageShowsHostileNamesAsText(t *testing.T) {
	b := open(t, hostileView())
	b.expect(curves, 2)
	b.expect(`document.querySelectorAll("img").length`, 0)
	b.expect(`["#legend", "#failures", "#provenance", "table"].every(s => document.querySelector(s).textContent.includes("<img src=x"))`, true)
}

func TestPageOfTenThousandRuns(t *testing.T) {
	names, epochs := many(5, 2000)
	b := open(t, NewView(document(names, epochs, 1)))
	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(choose, "problem", 1999)))
	b.expect(curves, 5)
	b.expect(`document.querySelectorAll(".chart").length`, 1+1+3) // only what is chosen is drawn
}

func TestPageOfManyProblems(t *testing.T) {
	epochs := make([][]float64, 3)
	for j := range 12 {
		epochs[0], epochs[1], epochs[2] = append(epochs[0], float64(j*5%12*10)), append(epochs[1], 500), append(epochs[2], 501)
	}
	b := open(t, NewView(document([]string{"A", "B", "C"}, epochs, 1)))
	const (
		table  = `document.querySelector("table.turned")`
		column = `[...` + table + `.tBodies[0].rows].filter(r => r.offsetHeight).map(r => parseInt(r.cells[1].textContent)).join()`
		sort   = table + `.tHead.rows[0].cells[1].click(); `
	)
	b.expect(`document.documentElement.scrollWidth <= innerWidth && getComputedStyle(`+table+`.tHead.rows[0].cells[1]).position`, "sticky")
	b.expect(sort+column, "10,20,30,40,50,60,70,80,90,100,110,NaN")
	b.expect(sort+column, "110,100,90,80,70,60,50,40,30,20,10,NaN") // the failure stays last
	b.expect(`{const f = document.querySelector("input[type=search]"); f.value = "=512"; f.dispatchEvent(new Event("input"))} `+column, "90")

	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(choose, "problem", 1)))
	b.expect(`document.querySelector("#curves .same").textContent`, "B and C coincide.")
	markers := `[...document.querySelectorAll('#curves [data-curve="%d"] .marker')].map(m => Math.round(m.getBBox().x / 10))`
	b.expect(fmt.Sprintf(`{const b = `+markers+`, c = `+markers+`; b.length > 0 && !b.some(x => c.includes(x))}`, 1, 2), true)
	b.expect(`document.querySelectorAll("#legend label")[1].dispatchEvent(new Event("pointerenter"));
		[0, 1, 2].map(row => getComputedStyle(document.querySelector('#curves [data-curve="' + row + '"]')).opacity).join()`, "0.12,1,0.12")

	bend := `{const p = [...document.querySelectorAll("#curves .curve")[1].points], a = p[0], m = p[p.length >> 1], z = p.at(-1);
		Math.abs((m.x - a.x) / (z.x - a.x) - (m.y - a.y) / (z.y - a.y)) < 0.01}`
	b.expect(fmt.Sprintf(choose, "x-scale", 1)+bend, true)
	b.expect(fmt.Sprintf(choose, "x-scale", 2)+bend, false)
}
