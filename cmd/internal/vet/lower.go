package vet

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// A packageLowering turns the functions of one package into sketches.
type packageLowering struct {
	pass      *analysis.Pass
	program   *ssa.Program
	silenced  map[sourceLine]bool
	unordered map[token.Pos]bool // the loops and calls at which map order matters
	queue     []*ssa.Function
	queued    map[*ssa.Function]bool
}

func lowerPackage(pass *analysis.Pass, usesModel bool) (functions []*function) {
	// The buildssa analyzer would build the standard library too.
	program := ssa.NewProgram(pass.Fset, ssa.BuildSerially)
	for _, imported := range pass.Pkg.Imports() {
		program.CreatePackage(imported, nil, nil, true)
	}
	pkg := program.CreatePackage(pass.Pkg, pass.Files, pass.TypesInfo, false)
	pkg.Build()

	p := &packageLowering{
		pass:      pass,
		program:   program,
		silenced:  silencedLines(pass),
		unordered: mapOrderSites(pass),
		queued:    map[*ssa.Function]bool{},
	}
	p.need(pkg.Func("init"))
	for _, file := range pass.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				p.need(program.FuncValue(pass.TypesInfo.Defs[decl.Name].(*types.Func)))
			}
		}
	}

	for i := 0; i < len(p.queue); i++ {
		f := p.lower(p.queue[i])
		f.UsesModel = usesModel
		functions = append(functions, f)
	}
	return functions
}

// need returns the name of fn, and has it lowered if its body is here.
func (p *packageLowering) need(fn *ssa.Function) string {
	if fn == nil {
		return ""
	}
	if fn.Origin() != nil {
		fn = fn.Origin()
	}

	name := fn.String()
	if len(fn.Blocks) > 0 && !p.queued[fn] && !isModelAPI(name) {
		p.queued[fn] = true
		p.queue = append(p.queue, fn)
	}
	return name
}

// A lowering turns one function into a sketch.
type lowering struct {
	*packageLowering
	out       *function
	registers map[ssa.Value]register
	pos       token.Pos // of the instruction at hand
}

func (p *packageLowering) lower(fn *ssa.Function) *function {
	isWrapper := fn.Syntax() == nil && fn.Name() != "init"
	results := fn.Signature.Results()
	out := &function{
		Name:   fn.String(),
		Plain:  results.Len() == 1 && isModelType(results.At(0).Type(), "Transitions"),
		Nested: fn.Parent() != nil || isWrapper,
		Bound:  isMethodValue(fn),
	}
	takesKeeper := slices.ContainsFunc(fn.Params, func(v *ssa.Parameter) bool {
		return isModelType(v.Type(), "Module", "Judge", "Oracle", "Keeper")
	})
	out.Declares = !isWrapper && (takesKeeper || out.Plain)

	l := &lowering{packageLowering: p, out: out, registers: map[ssa.Value]register{}}
	out.Result = l.fresh()
	for _, v := range fn.Params {
		out.Params = append(out.Params, l.register(v))
	}
	for _, v := range fn.FreeVars {
		out.Captured = append(out.Captured, l.register(v))
	}

	for _, block := range fn.Blocks {
		for _, instruction := range block.Instrs {
			// A wrapper has no place, so what it does is reported where it is used.
			if !isWrapper {
				l.pos = cmp.Or(placeOf(instruction), l.pos)
			}
			l.instruction(instruction)
		}
	}
	return out
}

// placeOf returns the position of an instruction. An implicit load has that of its use.
func placeOf(instruction ssa.Instruction) token.Pos {
	load, ok := instruction.(*ssa.UnOp)
	if ok && !load.Pos().IsValid() && len(*load.Referrers()) > 0 {
		return (*load.Referrers())[0].Pos()
	}
	return instruction.Pos()
}

func isMethodValue(fn *ssa.Function) bool { return strings.HasSuffix(fn.Name(), "$bound") }

func (l *lowering) fresh() register {
	l.out.Registers++
	return register(l.out.Registers)
}

func (l *lowering) register(v ssa.Value) register {
	if _, constant := v.(*ssa.Const); constant || !holdsReference(v.Type()) && !isCopiedReceiver(v) {
		return 0
	}
	if r, ok := l.registers[v]; ok {
		return r
	}

	r := l.fresh()
	l.registers[v] = r
	switch v := v.(type) {
	case *ssa.Function:
		l.emit(op{Kind: opFunc, To: r, Name: l.need(v)})
	case *ssa.Global:
		l.emit(op{Kind: opGlobal, To: r, Name: v.String(), Init: packageOf(v.Object()) + ".init"})
	}
	return r
}

// isCopiedReceiver reports whether v is loaded to be the receiver of a method value.
func isCopiedReceiver(v ssa.Value) bool {
	load, ok := v.(*ssa.UnOp)
	return ok && slices.ContainsFunc(*load.Referrers(), func(user ssa.Instruction) bool {
		closure, ok := user.(*ssa.MakeClosure)
		return ok && isMethodValue(closure.Fn.(*ssa.Function))
	})
}

func (l *lowering) all(values []ssa.Value) (registers []register) {
	for _, v := range values {
		registers = append(registers, l.register(v))
	}
	return registers
}

func (l *lowering) emit(o op) {
	if l.pos.IsValid() {
		at := lineOf(l.pass.Fset, l.pos)
		o.pos = l.pos
		o.File, o.Line = filepath.Base(at.file), at.line
		o.Silenced = l.silenced[at]
	}
	l.out.Ops = append(l.out.Ops, o)
}

// move emits an op that has no effect, unless it moves no reference.
func (l *lowering) move(kind opKind, to register, name string, from ...register) {
	if to != 0 && slices.Max(from) != 0 {
		l.emit(op{Kind: kind, To: to, Name: name, From: from})
	}
}

// load returns a register with the element at address.
func (l *lowering) load(address ssa.Value) register {
	to := l.fresh()
	l.emit(op{Kind: opLoad, To: to, From: []register{l.register(address)}, Shares: true})
	return to
}

func (l *lowering) store(address, value register) {
	l.emit(op{Kind: opStore, From: []register{address, value}})
}

// part names a field of a struct or a tuple.
func part(index int) string { return strconv.Itoa(index) + "." }

// result moves from into v, which with commaOk is a pair.
func (l *lowering) result(v ssa.Value, commaOk bool, from register) {
	if commaOk {
		l.move(opPack, l.register(v), part(0), from)
	} else {
		l.move(opCopy, l.register(v), "", from)
	}
}

func (l *lowering) instruction(instruction ssa.Instruction) {
	switch i := instruction.(type) {
	case *ssa.Alloc:
		l.emit(op{Kind: opNew, To: l.register(i), Name: variableName(i)})
	case *ssa.MakeMap, *ssa.MakeSlice, *ssa.MakeChan:
		l.emit(op{Kind: opNew, To: l.register(i.(ssa.Value))})
	case *ssa.MakeClosure:
		l.emit(op{Kind: opFunc, To: l.register(i), Name: l.need(i.Fn.(*ssa.Function)), From: l.all(i.Bindings)})
	case *ssa.MakeInterface:
		l.makeInterface(i)

	case *ssa.Phi:
		l.move(opCopy, l.register(i), "", l.all(i.Edges)...)
	case *ssa.ChangeType, *ssa.ChangeInterface, *ssa.MultiConvert, *ssa.SliceToArrayPointer, *ssa.Slice, *ssa.Index, *ssa.IndexAddr:
		operand := *i.Operands(nil)[0]
		l.result(i.(ssa.Value), false, l.register(operand))
	case *ssa.Convert:
		if l.register(i) != 0 {
			l.emit(op{Kind: opNew, To: l.register(i)}) // as in []byte(text)
		}
	case *ssa.TypeAssert:
		l.result(i, i.CommaOk, l.register(i.X))
	case *ssa.Extract:
		l.move(opPick, l.register(i), part(i.Index), l.register(i.Tuple))
	case *ssa.Field:
		l.move(opPick, l.register(i), part(i.Field), l.register(i.X))
	case *ssa.FieldAddr:
		l.move(opField, l.register(i), part(i.Field), l.register(i.X))
	case *ssa.Return:
		for index, v := range i.Results {
			if len(i.Results) == 1 {
				l.move(opCopy, l.out.Result, "", l.register(v))
			} else {
				l.move(opPack, l.out.Result, part(index), l.register(v))
			}
		}

	case *ssa.UnOp:
		l.unary(i)
	case *ssa.Lookup:
		l.result(i, i.CommaOk, l.load(i.X))
	case *ssa.Range:
		if l.unordered[i.Pos()] {
			l.emit(op{Kind: opMapOrder})
		}
	case *ssa.Next:
		if !i.IsString {
			l.move(opPack, l.register(i), part(2), l.load(i.Iter.(*ssa.Range).X))
		}
	case *ssa.Store:
		l.store(l.register(i.Addr), l.register(i.Val))
	case *ssa.MapUpdate:
		l.store(l.register(i.Map), l.register(i.Value))
	case *ssa.Send:
		l.store(l.register(i.Chan), l.register(i.X))
	case *ssa.Select:
		l.emit(op{Kind: opSelect})
	case ssa.CallInstruction:
		l.call(i)
	}
}

func variableName(alloc *ssa.Alloc) string {
	if slices.Contains([]string{"complit", "new", "slicelit", "makeslice", "varargs"}, alloc.Comment) {
		return ""
	}
	return alloc.Comment
}

func (l *lowering) unary(i *ssa.UnOp) {
	switch i.Op {
	case token.MUL:
		shares := sharesMemory(i.Type()) || isCopiedReceiver(i)
		l.emit(op{Kind: opLoad, To: l.register(i), From: []register{l.register(i.X)}, Shares: shares})
	case token.ARROW:
		l.result(i, i.CommaOk, l.load(i.X))
		l.store(l.register(i.X), 0)
	}
}

func (l *lowering) makeInterface(i *ssa.MakeInterface) {
	l.result(i, false, l.register(i.X))

	var methods []method
	set := l.program.MethodSets.MethodSet(i.X.Type())
	for wanted := range i.Type().Underlying().(*types.Interface).Methods() {
		selection := set.Lookup(wanted.Pkg(), wanted.Name())
		if selection == nil {
			continue
		}

		fn := l.program.MethodValue(selection)
		if fn == nil { // the type has parameters
			fn = l.program.FuncValue(selection.Obj().(*types.Func).Origin())
		}
		methods = append(methods, method{Name: wanted.Name(), Function: l.need(fn)})
	}
	if methods != nil {
		l.emit(op{Kind: opType, To: l.register(i), Name: i.X.Type().String() + " as " + i.Type().String(), Methods: methods})
	}
}

func (l *lowering) call(i ssa.CallInstruction) {
	call := i.Common()
	var to register
	if i.Value() != nil {
		to = l.register(i.Value())
	}

	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		l.builtin(builtin.Name(), to, call.Args)
		return
	}
	if callee := call.StaticCallee(); callee != nil && callee.Synthetic == "package initializer" {
		return // a package is initialised when one of its variables is used
	}
	if l.unordered[call.Pos()] {
		l.emit(op{Kind: opMapOrder})
	}

	o := op{Kind: opCall, To: to, From: append([]register{l.register(call.Value)}, l.all(call.Args)...)}
	_, o.Go = i.(*ssa.Go)
	if call.IsInvoke() {
		o.Kind = opInvoke
		o.Name = call.Method.Name()
	}
	l.emit(o)
}

func (l *lowering) builtin(name string, to register, args []ssa.Value) {
	switch name {
	case "append":
		grown := l.fresh()
		l.emit(op{Kind: opNew, To: grown})
		for _, arg := range args {
			l.store(grown, l.load(arg))
		}
		l.move(opCopy, to, "", grown)

		// Appending to s[:0:0] or s[:n:n] is how a slice is copied.
		if slice, ok := args[0].(*ssa.Slice); !ok || slice.Max == nil {
			l.move(opCopy, to, "", l.register(args[0]))
		}
	case "copy":
		l.store(l.register(args[0]), l.load(args[1]))
	case "delete", "clear", "close":
		l.store(l.register(args[0]), 0)
	case "len":
		l.load(args[0])
	case "cap":
		l.emit(op{Kind: opCap, From: l.all(args)})
	case "ssa:wrapnilchk":
		l.move(opCopy, to, "", l.register(args[0]))
	}
}
