package vet

import (
	"go/ast"
	"go/token"
	"strings"

	"golang.org/x/tools/go/analysis"
)

const directive = "//upon:ignore"

// reasonIn returns the reason that a comment gives, and whether it is a directive.
func reasonIn(c *ast.Comment) (reason string, isDirective bool) {
	words := strings.Fields(c.Text)
	return strings.Join(words[1:], " "), words[0] == directive
}

type sourceLine struct {
	file string
	line int
}

func lineOf(fset *token.FileSet, pos token.Pos) sourceLine {
	position := fset.Position(pos)
	return sourceLine{file: position.Filename, line: position.Line}
}

// silencedLines returns the lines that have a directive with a reason at their
// end, or alone on the line above.
func silencedLines(pass *analysis.Pass) map[sourceLine]bool {
	silenced := map[sourceLine]bool{}
	for _, file := range pass.Files {
		for _, group := range file.Comments {
			for _, c := range group.List {
				reason, isDirective := reasonIn(c)
				if !isDirective || reason == "" {
					continue
				}

				at := lineOf(pass.Fset, c.Pos())
				if !hasCode(pass.Fset, file, at) {
					at.line++
				}
				silenced[at] = true
			}
		}
	}
	return silenced
}

func hasCode(fset *token.FileSet, file *ast.File, at sourceLine) (found bool) {
	for node := range ast.Preorder(file) {
		switch node.(type) {
		case *ast.Comment, *ast.CommentGroup:
		default:
			found = found || lineOf(fset, node.Pos()) == at || lineOf(fset, node.End()) == at
		}
	}
	return found
}

func reportMissingReasons(pass *analysis.Pass) {
	for _, file := range pass.Files {
		for _, group := range file.Comments {
			for _, c := range group.List {
				reason, isDirective := reasonIn(c)
				if isDirective && reason == "" {
					pass.Report(analysis.Diagnostic{
						Pos:      c.Pos(),
						Category: "directive",
						Message:  directive + " silences nothing without a reason: write after it why no verdict depends on the line",
					})
				}
			}
		}
	}
}
