//go:build browser

package server

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/uponcheck/upon/counterexamples/internal/sample"
)

const blank = `document.querySelector("#verdicts").childElementCount + document.querySelector("main").childElementCount === 0`

// checkExercise checks the first exercise, which has both a green verdict and a run.
func (b tab) checkExercise() {
	b.Helper()
	b.set("#exercise", "0")
	b.shows("#command", "--spec uniform-consensus")
	b.click("#check", "")
}

// hold makes the page wait for its next answer from a route, until release.
func (b tab) hold(route string) {
	b.Helper()
	evaluate[bool](b, fmt.Sprintf(`((real) => {
		window.release = null;
		window.fetch = async (url, options) => {
			if (url !== "api/" + %q) return real(url, options);
			window.fetch = real;
			const answer = await (await real(url, options)).text();
			await new Promise((resolve) => (window.release = resolve));
			return new Response(answer);
		};
		return true;
	})(window.fetch.bind(window))`, route))
}

// release lets the held answer through, and gives the page time to show it.
func (b tab) release() {
	b.Helper()
	evaluate[bool](b, `new Promise((done) => (window.release(), setTimeout(() => done(true), 500)))`)
}

func (b tab) expectBlank(after string) {
	b.Helper()
	if !evaluate[bool](b, blank) {
		b.Errorf("after %s, the page still shows\n%.500s", after, evaluate[string](b, `document.querySelector("#verdicts").innerText`))
	}
}

func TestBrowserDropsVerdictsWhenTheFormChanges(t *testing.T) {
	b := newTab(t)
	b.served()
	for name, change := range map[string]func(){
		"another entry":    func() { b.set("#entry", huge.Entry) },
		"another size":     func() { b.set("[name=n]", "3") },
		"other links":      func() { b.set("[name=links]", "lossy") },
		"another property": func() { b.set("#property", "validity") },
		"an exercise":      func() { b.set("#exercise", "0") },
		"the checkbox":     func() { b.click("#stop-first", "") },
		"one key in a field": func() {
			b.click("[name=crashes]", "")
			b.do(chromedp.KeyEvent("0"))
		},
	} {
		b.checkExercise()
		b.shows("#verdicts .holds", "holds")
		b.shows("#ending", "uniform-agreement fails")
		change()
		b.expectBlank(name)
		evaluate[bool](b, `!document.activeElement.blur()`)
	}
}

func TestBrowserDropsAnAnswerThatComesLate(t *testing.T) {
	b := newTab(t)
	b.served()
	for _, route := range []string{"check", "view"} {
		b.hold(route)
		b.checkExercise()
		b.until("window.release")
		b.set("#entry", huge.Entry)
		b.shows("#command", huge.Entry)
		b.release()
		b.expectBlank("a late answer from " + route)
	}
}

func TestBrowserGoesBackToARunAndItsSettings(t *testing.T) {
	b := newTab(t)
	b.served()
	_, run := sample.Counterexample(t, sample.Awkward.Name)
	b.do(chromedp.SetUploadFiles("#file", []string{b.file("run.json", encode(run.Trace))}))
	b.until(`location.hash.includes("run=")`)
	evaluate[bool](b, `!history.pushState(null, "", location.pathname)`)

	b.checkExercise()
	b.shows("#ending", "uniform-agreement fails")
	b.until(`location.hash.includes("run=")`)
	evaluate[bool](b, `!document.querySelector("[name=spec]").focus()`)
	evaluate[bool](b, `!history.back()`)
	b.shows("#summary", "<script>")
	b.shows("h2", "<script>")
	b.until(`document.querySelector("[name=spec]").value === "" && !document.querySelector("#verdicts table")`)

	evaluate[bool](b, `!history.forward()`)
	b.shows("#ending", "uniform-agreement fails")
	b.until(`document.querySelector("[name=spec]").value === "uniform-consensus"`)
}
