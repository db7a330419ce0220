package study

import (
	"fmt"

	"github.com/uponcheck/upon/model/trace"
)

// Told adds a run that no check has found. A terminal gets the text, and the Markdown
// shows the run under the name picture, with the caption for those who cannot see it.
func (p *Page) Told(run *trace.Run, picture, caption string, text func(trace.Style) string) {
	path := "diagrams/" + picture + ".svg"
	if p.Pictures == nil {
		p.Pictures = map[string]*trace.Run{}
	}
	p.Pictures[path] = run
	p.add(fmt.Sprintf("![%s](%s)\n", caption, path), text)
}
