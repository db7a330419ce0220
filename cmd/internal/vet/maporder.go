package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/types/typeutil"
)

var (
	mapIterator = anyOf(`maps\.(Keys|Values|All)`)
	collects    = anyOf(`slices\.(Collect|AppendSeq)`)
	sorts       = anyOf(`slices\.Sort(Stable)?(Func)?`, `sort\.(Sort|Stable|Slice|SliceStable|Ints|Strings|Float64s)`)
	// These give one result for all orders of their argument.
	forgetsOrder = anyOf(`len`, `slices\.(Sorted\w*|Max|Min|Contains\w*)`, `maps\.(Collect|Insert)`, modelPath+`\.SetOf`)
)

// A syntax answers questions about the source of one package.
type syntax struct {
	info *types.Info
	// bodies has the declared functions, and the literals that variables start as.
	bodies map[types.Object]ast.Node
}

// mapOrderSites returns the positions of the loops over maps, and of the calls of
// maps.Keys and the like, whose outcome may depend on the order.
func mapOrderSites(pass *analysis.Pass) map[token.Pos]bool {
	root := inspector.New(pass.Files).Root()
	s := syntax{info: pass.TypesInfo, bodies: functionBodies(pass.TypesInfo, root)}

	sites := map[token.Pos]bool{}
	for c := range root.Preorder((*ast.RangeStmt)(nil), (*ast.CallExpr)(nil)) {
		switch node := c.Node().(type) {
		case *ast.RangeStmt:
			if isMap(s.info.TypeOf(node.X)) && !s.loopIgnoresOrder(c, true) {
				sites[node.For] = true
			}
		case *ast.CallExpr:
			if mapIterator.MatchString(s.callee(node)) && !s.useIgnoresOrder(c) {
				sites[node.Lparen] = true
			}
		}
	}
	return sites
}

func functionBodies(info *types.Info, root inspector.Cursor) map[types.Object]ast.Node {
	bodies := map[types.Object]ast.Node{}
	for c := range root.Preorder((*ast.FuncDecl)(nil), (*ast.AssignStmt)(nil)) {
		switch node := c.Node().(type) {
		case *ast.FuncDecl:
			bodies[info.Defs[node.Name]] = node
		case *ast.AssignStmt:
			for i, value := range node.Rhs {
				name, isName := node.Lhs[i].(*ast.Ident)
				if _, isFunc := value.(*ast.FuncLit); isFunc && isName && info.ObjectOf(name) != nil {
					bodies[info.ObjectOf(name)] = value
				}
			}
		}
	}
	return bodies
}

// callee returns the full name of the function that is called, if it is a declared or built-in one.
func (s syntax) callee(call *ast.CallExpr) string {
	switch object := typeutil.Callee(s.info, call).(type) {
	case *types.Func:
		return object.Origin().FullName()
	case *types.Builtin:
		return object.Name()
	}
	return ""
}

// useIgnoresOrder reports whether the order is lost from the sequence that a call returns.
func (s syntax) useIgnoresOrder(c inspector.Cursor) bool {
	call := c.Node().(*ast.CallExpr)
	switch user := c.Parent().Node().(type) {
	case *ast.RangeStmt:
		keyed := s.callee(call) == "maps.Keys" || s.callee(call) == "maps.All"
		return s.loopIgnoresOrder(c.Parent(), keyed)
	case *ast.CallExpr:
		name := s.callee(user)
		return forgetsOrder.MatchString(name) || collects.MatchString(name) && s.useIgnoresOrder(c.Parent())
	case *ast.AssignStmt:
		return s.sortedNext(c.Parent(), user.Lhs[slices.Index(user.Rhs, ast.Expr(call))])
	}
	return false
}

// sortedNext reports whether, after a statement, a list is sorted before its order is used.
func (s syntax) sortedNext(statement inspector.Cursor, list ast.Expr) bool {
	for function := range statement.Enclosing((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil)) {
		forgotten := false
		for c := range function.Preorder(list) {
			if c.Node().Pos() < statement.Node().End() || !same(c.Node().(ast.Expr), list) {
				continue
			}

			name := s.consumer(c)
			if sorts.MatchString(name) {
				return true
			}
			if !forgetsOrder.MatchString(name) {
				return false
			}
			forgotten = true
		}
		return forgotten && s.isLocal(list, function.Node())
	}
	return false
}

// consumer names the function that an expression is passed to, through any conversion.
func (s syntax) consumer(c inspector.Cursor) string {
	call, ok := c.Parent().Node().(*ast.CallExpr)
	if !ok {
		return ""
	}
	if s.info.Types[call.Fun].IsType() {
		return s.consumer(c.Parent())
	}
	return s.callee(call)
}

// isLocal reports whether e is a variable that is declared within scope, or a field
// or an array element that is stored in one.
func (s syntax) isLocal(e ast.Expr, scope ast.Node) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		object := s.info.ObjectOf(e)
		return e.Name == "_" || object != nil && scope.Pos() <= object.Pos() && object.Pos() < scope.End()
	case *ast.SelectorExpr:
		selection := s.info.Selections[e]
		return selection != nil && !selection.Indirect() && s.isLocal(e.X, scope)
	case *ast.IndexExpr:
		_, isArray := s.info.TypeOf(e.X).Underlying().(*types.Array)
		return isArray && s.isLocal(e.X, scope)
	}
	return false
}

func same(a, b ast.Expr) bool {
	return types.ExprString(ast.Unparen(a)) == types.ExprString(ast.Unparen(b))
}

// mentions reports whether e occurs in node.
func mentions(node ast.Node, e ast.Expr) bool {
	for n := range ast.Preorder(node) {
		if part, ok := n.(ast.Expr); ok && same(part, e) {
			return true
		}
	}
	return false
}

var changesModel = anyOf(`\(\*`+modelPath+`\.(Set|Map|Option)\[.*`, `.*`+modelPath+`\..*\.(Trigger|Offer|Store|Halt)`,
	modelPath+`\.AddTo`, `delete`, `clear`, `copy`)

// hasEffect reports whether running node may change something that is declared
// outside scope. A function of another package is trusted unless it is known.
func (s syntax) hasEffect(node, scope ast.Node, entered map[ast.Node]bool) bool {
	outside := func(e ast.Expr) bool { return !s.isLocal(e, scope) }
	for n := range ast.Preorder(node) {
		switch n := n.(type) {
		case *ast.AssignStmt:
			if slices.ContainsFunc(n.Lhs, outside) {
				return true
			}
		case *ast.IncDecStmt:
			if outside(n.X) {
				return true
			}
		case *ast.CallExpr:
			if s.callHasEffect(n, scope, entered) {
				return true
			}
		}
	}
	return false
}

func (s syntax) callHasEffect(call *ast.CallExpr, scope ast.Node, entered map[ast.Node]bool) bool {
	name := s.callee(call)
	if changesModel.MatchString(name) || changesFirst.MatchString(name) {
		selector, isMethod := call.Fun.(*ast.SelectorExpr)
		if !isMethod || !s.isLocal(selector.X, scope) {
			return true
		}
		_, throughPointer := s.info.TypeOf(selector.X).Underlying().(*types.Pointer)
		return throughPointer || isModelType(s.info.TypeOf(selector.X), "Event", "Event2", "Signal", "Stable")
	}

	callee := typeutil.Callee(s.info, call)
	if function, ok := callee.(*types.Func); ok {
		callee = function.Origin()
	}
	body := s.bodies[callee]
	if body == nil {
		_, isVariable := callee.(*types.Var) // such as yield, which can do anything
		return isVariable
	}
	if entered[body] {
		return false
	}
	entered[body] = true
	return s.hasEffect(body, body, entered)
}
