//go:build verify

package export

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/uponcheck/upon/counterexamples/internal/sample"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

func need(t *testing.T, tool string) {
	if _, err := exec.LookPath(tool); err != nil {
		t.Skipf("%s is not installed", tool)
	}
}

func TestGraphvizDrawsEveryRun(t *testing.T) {
	need(t, "dot")
	sample.Each(t, func(t *testing.T, sys *semantics.System, run *trace.Run) {
		text, err := DOT(run)
		if err != nil {
			t.Fatal(err)
		}
		dot := exec.CommandContext(t.Context(), "dot", "-Tsvg")
		dot.Stdin = bytes.NewReader(text)
		svg, err := dot.CombinedOutput()
		if err != nil || !bytes.HasPrefix(svg, []byte("<?xml")) || bytes.Count(svg, []byte(`class="node"`)) != len(run.Steps) {
			t.Fatalf("dot says (%v):\n%s", err, svg)
		}
		if sys.Algorithm == sample.Awkward && !strings.Contains(html.UnescapeString(string(svg)), "Hear("+semantics.Printable(sample.Text)) {
			t.Errorf("the payload has not come through as it is:\n%s", svg)
		}
	})
}

// mermaidScript finds Mermaid where "npm install -g mermaid" puts it, or under NODE_PATH.
func mermaidScript(t *testing.T) string {
	global, _ := exec.Command("npm", "root", "-g").Output() // without npm there is still NODE_PATH
	for _, dir := range append(filepath.SplitList(os.Getenv("NODE_PATH")), strings.TrimSpace(string(global))) {
		path := filepath.Join(dir, "mermaid", "dist", "mermaid.min.js")
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	t.Skip("Mermaid is not installed: npm install -g mermaid")
	return ""
}

func TestMermaidDrawsEveryRun(t *testing.T) {
	need(t, "chromium")
	script := mermaidScript(t)
	var sources []string
	sample.Each(t, func(_ *testing.T, _ *semantics.System, run *trace.Run) {
		sources = append(sources, string(Mermaid(run)))
	})
	list, _ := json.Marshal(sources) // strings always can be
	dir := t.TempDir()
	page := fmt.Sprintf(`<meta charset="utf-8"><body><script src="file://%s"></script><script>(async () => {
		for (const [i, source] of %s.entries()) {
			const holder = document.createElement("div"), out = document.createElement("output");
			out.textContent = await mermaid.render("d" + i, source).then(({svg}) => {
				holder.innerHTML = svg;
				return "drawn " + [...holder.querySelectorAll("text")].map((text) => text.textContent).join("|");
			}, String);
			document.body.append(out);
		}
	})()</script>`, script, list)
	if err := os.WriteFile(filepath.Join(dir, "page.html"), []byte(page), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{"--headless", "--disable-background-networking", "--user-data-dir=" + dir, "--virtual-time-budget=60000", "--dump-dom"}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium has no sandbox for root
	}
	dom, err := exec.CommandContext(t.Context(), "chromium", append(args, "file://"+filepath.Join(dir, "page.html"))...).Output()
	outputs := regexp.MustCompile(`(?s)<output>(.*?)</output>`).FindAllStringSubmatch(string(dom), -1)
	if err != nil || len(outputs) != len(sources) {
		t.Fatalf("Mermaid answered %d of %d diagrams (%v)", len(outputs), len(sources), err)
	}
	for i, output := range outputs {
		text := html.UnescapeString(output[1])
		if !strings.HasPrefix(text, "drawn ") || strings.Contains(sources[i], "Hear(") && !strings.Contains(text, "Hear("+semantics.Printable(sample.Text)) {
			t.Errorf("Mermaid makes this:\n%s\nof this:\n%s", text, sources[i])
		}
	}
}
