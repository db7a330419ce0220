//go:build browser

package server

import (
	"context"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/uponcheck/upon/counterexamples/viewer"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// A tab is a page in Chromium. Any error on its console fails the test.
type tab struct {
	*testing.T
	ctx context.Context
}

func newTab(t *testing.T) tab {
	// A page that is still gliding would move a button from under the mouse.
	flags := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.Flag("force-prefers-reduced-motion", true))
	ctx, stop := chromedp.NewExecAllocator(context.Background(), flags...)
	t.Cleanup(stop)
	ctx, cancel := chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			t.Errorf("the page throws %v", e.ExceptionDetails)
		case *runtime.EventConsoleAPICalled:
			t.Errorf("the page calls console.%s", e.Type)
		case *log.EventEntryAdded:
			if e.Entry.Level == "error" {
				t.Errorf("the console says %s", e.Entry.Text)
			}
		}
	}))
	t.Cleanup(cancel)
	ctx, expire := context.WithTimeout(ctx, 2*time.Minute)
	t.Cleanup(expire)
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1366, 768))
	return b
}

// served opens the page of a new server, and returns its address.
func (b tab) served() string {
	s := httptest.NewServer(New(options()))
	b.Cleanup(s.Close)
	b.do(chromedp.Navigate(s.URL))
	b.shows("#command", "upon check")
	return s.URL
}

// open opens a run as a file.
func (b tab) open(sys *semantics.System, run *trace.Run) {
	b.Helper()
	page, err := viewer.HTML(sys, run)
	if err != nil {
		b.Fatal(err)
	}
	b.do(chromedp.Navigate("file://" + b.file("run.html", page)))
}

func (b tab) file(name string, data []byte) string {
	path := filepath.Join(b.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func evaluate[T any](b tab, script string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		b.Fatalf("%s: %v", script, err)
	}
	return value
}

// until waits for a script to give a true value.
func (b tab) until(script string) {
	b.Helper()
	for deadline := time.Now().Add(20 * time.Second); !evaluate[bool](b, "Boolean("+script+")"); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.Fatalf("%s stays false on this page:\n%.3000s", script, evaluate[string](b, "document.body.innerText"))
		}
	}
}

func find(selector, text string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].find((e) => e.checkVisibility() && e.textContent.includes(%q))`, selector, text)
}

// shows waits for a visible element that has the text.
func (b tab) shows(selector, text string) {
	b.Helper()
	b.until(find(selector, text))
}

// click puts the mouse on such an element, and presses it.
func (b tab) click(selector, text string) {
	b.Helper()
	b.shows(selector, text)
	at := evaluate[[]float64](b, `((e) => {
		e.scrollIntoView({block: "center", inline: "center"});
		window.missed = "nothing";
		addEventListener("click", ({target}) => window.missed = e.contains(target) ? "" : target.outerHTML, {capture: true, once: true});
		const r = e.getBoundingClientRect();
		return [r.x + r.width / 2, r.y + r.height / 2];
	})(`+find(selector, text)+`)`)
	b.do(chromedp.MouseClickXY(at[0], at[1]))
	if hit := evaluate[string](b, "window.missed"); hit != "" {
		b.Fatalf("a click on %s %q lands on %.200s", selector, text, hit)
	}
}

// set fills in a field of the form.
func (b tab) set(selector, value string) {
	b.Helper()
	evaluate[bool](b, fmt.Sprintf(`Object.assign(document.querySelector(%q), {value: %q}).dispatchEvent(new Event("change"))`, selector, value))
}

// count says how many elements that match are visible.
func (b tab) count(selector string) int {
	b.Helper()
	return evaluate[int](b, fmt.Sprintf(`[...document.querySelectorAll(%q)].filter((e) => getComputedStyle(e).display !== "none").length`, selector))
}
