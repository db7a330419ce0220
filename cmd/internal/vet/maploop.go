package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"
)

// A mapLoop decides whether the rounds of a loop commute. It knows the common
// shapes that do, and takes every other to depend on the order.
type mapLoop struct {
	syntax
	cursor inspector.Cursor
	loop   *ast.RangeStmt
	key    ast.Expr // differs in every round; nil if there is none

	updates    []update
	inputs     []ast.Expr // what the rounds read
	thresholds []ast.Expr // conditions on which the loop ends, and does no more
	exits      []string   // what it returns, or "break"
	nested     int        // the loops and switches around the statement at hand
}

// loopIgnoresOrder reports whether a loop does the same in every order of its rounds.
func (s syntax) loopIgnoresOrder(c inspector.Cursor, keyed bool) bool {
	loop := c.Node().(*ast.RangeStmt)
	if loop.Key == nil {
		return true
	}

	l := &mapLoop{syntax: s, cursor: c, loop: loop}
	if keyed {
		l.key = loop.Key
	}
	return loop.Tok == token.DEFINE && l.all(loop.Body.List) && l.independent()
}

// independent reports whether no round can see what another did.
func (l *mapLoop) independent() bool {
	if slices.ContainsFunc(l.exits, func(exit string) bool { return exit != l.exits[0] }) {
		return false
	}

	for _, u := range l.updates {
		conflicts := func(other update) bool {
			return same(other.target, u.target) && (other.kind != u.kind || other.how != u.how)
		}
		sees := func(e ast.Expr) bool { return l.seesOtherRounds(e, u) }
		seen := slices.ContainsFunc(l.inputs, sees) || u.kind != counting && slices.ContainsFunc(l.thresholds, sees)
		if seen || slices.ContainsFunc(l.updates, conflicts) {
			return false
		}

		// A loop that ends early has made only some of its updates.
		countsToThreshold := u.kind == counting && slices.ContainsFunc(l.thresholds, sees) && len(l.thresholds) == len(l.exits)
		if len(l.exits) > 0 && u.kind != assigning && !countsToThreshold && !l.diesOnReturn(u.target) {
			return false
		}
	}
	return true
}

// diesOnReturn reports whether the loop ends only by returning, and target with it.
func (l *mapLoop) diesOnReturn(target ast.Expr) bool {
	for function := range l.cursor.Enclosing((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil)) {
		return l.exits[0] != "break" && l.exits[0] != "" && l.isLocal(target, function.Node())
	}
	return false
}

// seesOtherRounds reports whether e reads the target of u, but for the entry of the round's own key.
func (l *mapLoop) seesOtherRounds(e ast.Expr, u update) (sees bool) {
	ownEntry := u.kind == byKey
	ast.Inspect(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.IndexExpr:
			if ownEntry && same(n.X, u.target) && l.isKey(n.Index) {
				return false
			}
		case *ast.CallExpr:
			method, ok := n.Fun.(*ast.SelectorExpr)
			if ok && ownEntry && same(method.X, u.target) && len(n.Args) == 1 && l.isKey(n.Args[0]) {
				return false
			}
		}
		if part, ok := n.(ast.Expr); ok && same(part, u.target) {
			sees = true
		}
		return !sees
	})
	return sees
}

func (l *mapLoop) isKey(e ast.Expr) bool { return l.key != nil && same(e, l.key) }

// varies reports whether e uses a variable of the loop.
func (l *mapLoop) varies(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		if name, ok := n.(*ast.Ident); ok && l.isLocal(name, l.loop) {
			return true
		}
	}
	return false
}

func (l *mapLoop) pure(e ast.Expr) bool { return !l.hasEffect(e, l.loop, map[ast.Node]bool{}) }

// read notes expressions as inputs, and reports whether they are free of effects.
func (l *mapLoop) read(expressions ...ast.Expr) bool {
	for _, e := range expressions {
		if e == nil {
			continue
		}
		if !l.pure(e) {
			return false
		}
		l.inputs = append(l.inputs, e)
	}
	return true
}

func (l *mapLoop) all(statements []ast.Stmt) bool {
	return !slices.ContainsFunc(statements, func(s ast.Stmt) bool { return !l.commutes(s) })
}

// inside is all for the statements of something that break would leave.
func (l *mapLoop) inside(statements ...ast.Stmt) bool {
	l.nested++
	defer func() { l.nested-- }()
	return l.all(statements)
}

func (l *mapLoop) commutes(statement ast.Stmt) bool {
	switch s := statement.(type) {
	case nil, *ast.EmptyStmt:
		return true
	case *ast.BlockStmt:
		return l.all(s.List)
	case *ast.DeclStmt:
		for n := range ast.Preorder(s) {
			if spec, ok := n.(*ast.ValueSpec); ok && !l.read(spec.Values...) {
				return false
			}
		}
		return true
	case *ast.IfStmt:
		return l.conditional(s)
	case *ast.ForStmt:
		return l.read(s.Cond) && l.inside(s.Init, s.Post, s.Body)
	case *ast.RangeStmt:
		return s.Tok != token.ASSIGN && l.read(s.X) && l.inside(s.Body)
	case *ast.SwitchStmt:
		return l.read(s.Tag) && l.inside(s.Init, s.Body)
	case *ast.CaseClause:
		return l.read(s.List...) && l.all(s.Body)
	case *ast.BranchStmt:
		if s.Tok == token.BREAK && l.nested == 0 {
			l.exits = append(l.exits, "break")
		}
		return s.Label == nil
	case *ast.ReturnStmt:
		return l.returns(s)
	case *ast.IncDecStmt:
		if s.Tok == token.INC {
			return l.change(update{target: s.X, kind: counting})
		}
		return l.change(update{target: s.X, kind: adding})
	case *ast.AssignStmt:
		return l.assignment(s)
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		return ok && l.callStatement(call)
	}
	return false
}

func (l *mapLoop) conditional(s *ast.IfStmt) bool {
	if s.Init == nil && s.Else == nil && l.pure(s.Cond) {
		if l.picksOneKey(s.Cond) && len(l.loop.Body.List) == 1 && l.loop.Body.List[0] == s {
			return true
		}
		if l.keepsExtreme(s) {
			return true
		}
		if l.isThreshold(s) {
			l.thresholds = append(l.thresholds, s.Cond)
			return l.commutes(s.Body)
		}
	}
	return l.commutes(s.Init) && l.read(s.Cond) && l.commutes(s.Body) && l.commutes(s.Else)
}

// picksOneKey reports whether cond is true in at most one round.
func (l *mapLoop) picksOneKey(cond ast.Expr) bool {
	test, ok := ast.Unparen(cond).(*ast.BinaryExpr)
	return ok && test.Op == token.EQL && (l.isKey(test.X) && !l.varies(test.Y) || l.isKey(test.Y) && !l.varies(test.X))
}

// isThreshold reports whether s has the shape "if count > limit { return true }".
func (l *mapLoop) isThreshold(s *ast.IfStmt) bool {
	if len(s.Body.List) != 1 || l.varies(s.Cond) {
		return false
	}
	_, returns := s.Body.List[0].(*ast.ReturnStmt)
	return returns
}

// keepsExtreme accepts "if v > best { best = v }". More may be kept beside best
// only if keys are compared, since values can tie.
func (l *mapLoop) keepsExtreme(s *ast.IfStmt) bool {
	var updates []update
	var compared, comparesKey, keepsMore bool
	for _, statement := range s.Body.List {
		assign, ok := statement.(*ast.AssignStmt)
		if !ok || assign.Tok != token.ASSIGN || len(assign.Lhs) != len(assign.Rhs) {
			return false
		}

		for i, target := range assign.Lhs {
			value := assign.Rhs[i]
			if !l.pure(value) || mentions(value, target) {
				return false
			}

			ordered := orders(s.Cond, target, value)
			keepsMore = keepsMore || l.varies(value) && (!ordered || compared)
			compared = compared || ordered
			comparesKey = comparesKey || ordered && l.isKey(value)
			updates = append(updates, update{target: target, kind: combining, how: types.ExprString(s.Cond)})
		}
	}

	if !compared || keepsMore && !comparesKey {
		return false
	}
	l.updates = append(l.updates, updates...)
	return true
}

// orders reports whether cond has a < b, or another comparison of their order.
func orders(cond, a, b ast.Expr) bool {
	for n := range ast.Preorder(cond) {
		test, ok := n.(*ast.BinaryExpr)
		if !ok || !slices.Contains([]token.Token{token.LSS, token.LEQ, token.GTR, token.GEQ}, test.Op) {
			continue
		}
		if same(test.X, a) && same(test.Y, b) || same(test.X, b) && same(test.Y, a) {
			return true
		}
	}
	return false
}

// makesError matches what words a failure. No verdict depends on which one is worded.
var makesError = anyOf(`fmt\.Errorf`, `errors\.New`, `panic`, `\(`+modelPath+`\.Property\)\.Failf`)

func (l *mapLoop) returns(s *ast.ReturnStmt) bool {
	exit := ""
	for _, result := range s.Results {
		if call, ok := result.(*ast.CallExpr); ok && makesError.MatchString(l.callee(call)) {
			exit += "an error,"
			continue
		}
		if l.varies(result) || !l.read(result) {
			return false
		}
		exit += types.ExprString(result) + ","
	}
	l.exits = append(l.exits, exit)
	return true
}
