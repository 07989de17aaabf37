package main

import (
	"cmp"
	"encoding"
	"go/ast"
	"go/parser"
	"go/token"
	"log"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
)

type declarations struct {
	names   map[reflect.Type]string
	written map[string]string // by name
	owners  map[string]reflect.Type
}

// typeOf follows encoding/json. It takes a slice or a map never to be null, as the API promises.
func (d *declarations) typeOf(t reflect.Type) string {
	if t.Kind() != reflect.Pointer && t.Implements(reflect.TypeFor[encoding.TextMarshaler]()) {
		return "string"
	}
	switch t.Kind() {
	case reflect.Pointer:
		return d.typeOf(t.Elem()) + " | null"
	case reflect.Slice, reflect.Array:
		return "(" + d.typeOf(t.Elem()) + ")[]"
	case reflect.Map:
		return "Record<string, " + d.typeOf(t.Elem()) + ">"
	case reflect.Struct:
		return d.declare(t, func() string { return "{\n" + d.members(t, false) + "}" })
	case reflect.String:
		if words := constantsOf(t); words != nil {
			return d.declare(t, func() string { return union(words) })
		}
		return "string"
	case reflect.Bool:
		return "boolean"
	case reflect.Interface:
		return "unknown"
	}
	return "number"
}

func (d *declarations) declare(t reflect.Type, body func() string) string {
	name := cmp.Or(d.names[t], t.Name())
	if name == "" {
		return body()
	}
	if owner := d.owners[name]; owner != nil && owner != t {
		log.Fatalf("%v and %v are both called %s; give one another name in exported", owner, t, name)
	}
	if _, begun := d.written[name]; !begun {
		d.written[name], d.owners[name] = "", t // it may lead back to itself
		d.written[name] = body()
	}
	return name
}

func (d *declarations) members(t reflect.Type, optional bool) (lines string) {
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		inner, omitted := field.Type, strings.Contains(options, "omit")
		if inner.Kind() == reflect.Pointer && (omitted || field.Anonymous) {
			inner, omitted = inner.Elem(), true
		}
		switch {
		case field.Anonymous && name == "":
			lines += d.members(inner, optional || omitted)
		case field.IsExported() && name != "-":
			written := cmp.Or(narrower[t.Name()+"."+name], narrower[name+" "+field.Type.String()], d.typeOf(inner))
			if optional || omitted {
				name += "?"
			}
			lines += "  " + name + ": " + written + ";\n"
		}
	}
	return lines
}

// constantsOf reads a string type's constants from its source, since reflection has none.
func constantsOf(t reflect.Type) (words []string) {
	folder, ours := strings.CutPrefix(t.PkgPath(), "antiphase/")
	if !ours {
		return nil
	}
	files, _ := filepath.Glob(filepath.Join(folder, "*.go")) // the pattern is sound
	for _, name := range slices.DeleteFunc(files, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			log.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			spec, ok := node.(*ast.ValueSpec)
			if !ok || len(spec.Values) != 1 {
				continue
			}
			if of, named := spec.Type.(*ast.Ident); named && of.Name == t.Name() {
				if word, plain := spec.Values[0].(*ast.BasicLit); plain {
					words = append(words, strings.Trim(word.Value, `"`))
				}
			}
		}
	}
	return words
}
