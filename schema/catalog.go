package schema

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// MaxText is the maximum size of the ASN.1 text that [Catalog.Compile] takes, in bytes.
const MaxText = 8 << 20

// A File is ASN.1 text with one or more modules, in UTF-8 or UTF-16. Its name appears in errors.
type File struct {
	Name, Text string
}

// A Catalog is a set of compiled modules, and says which type an EXTERNAL carries. The zero Catalog is empty.
type Catalog struct {
	withBuiltin bool
	modules     []*module          // Those from files. A later one hides an earlier or built-in one of the same name.
	byName      map[string]*module // By moduleKey.
	externals   map[string]*Type   // Those of Bind.
	oidNames    map[string]string  // By dotted OID.
	warnings    []*Error
}

// Compile returns a catalog with the modules of c and those of the files, which may
// import from each other and from c. What cannot be read or found becomes an open type, with one of
// [Catalog.Warnings]. Text in which nothing can be read, or that passes a limit, comes back as an [*Error].
func (c *Catalog) Compile(files ...File) (*Catalog, error) {
	return c.CompileWithin(MaxText, files...)
}

// CompileWithin is [Catalog.Compile] with another limit on the bytes of text.
func (c *Catalog) CompileWithin(limit int, files ...File) (*Catalog, error) {
	result := &Catalog{
		withBuiltin: c.withBuiltin,
		modules:     slices.Clone(c.modules),
		byName:      map[string]*module{},
		externals:   c.externals,
		oidNames:    map[string]string{},
	}
	maps.Copy(result.byName, c.byName)
	maps.Copy(result.oidNames, c.oidNames)
	r := newResolver(result)
	size, anyRead := 0, false
	for _, file := range files {
		size += len(file.Text)
		if size > limit {
			text := fmt.Sprintf("the modules are larger than the limit of %d bytes", limit)
			return nil, &Error{File: file.Name, Line: 1, Column: 1, Text: text}
		}
		file.Text = tidy(file.Text)
		p := parse(&file)
		if len(p.modules) == 0 {
			return nil, p.faults[0].asError()
		}
		anyRead = anyRead || p.readable > 0
		r.faults = append(r.faults, p.faults...)
		for _, syntax := range p.modules {
			m := newModule(syntax)
			result.modules = append(result.modules, m)
			result.byName[moduleKey(m.name)] = m
		}
	}
	if !anyRead && len(r.faults) > 0 {
		return nil, r.faults[0].asError()
	}
	r.resolve(result.modules[len(c.modules):])
	if r.err != nil {
		return nil, r.err.asError()
	}
	result.warnings = append(slices.Clone(c.warnings), asWarnings(r.faults)...)
	return result, nil
}

// Warnings returns the faults that compiling passed over. After 50, one more stands for the rest.
func (c *Catalog) Warnings() []*Error { return slices.Clone(c.warnings) }

// OIDName returns the name that a module from a file gives to an OID in dotted form, or "".
func (c *Catalog) OIDName(dotted string) string { return c.oidNames[dotted] }

func newModule(syntax *moduleSyntax) *module {
	m := &module{
		moduleSyntax: syntax,
		resolved:     make(map[string]*Type, len(syntax.types)),
		sources:      slices.Compact(slices.Sorted(maps.Values(syntax.imports))),
	}
	m.home = m
	return m
}

// moduleKey makes Z39.50-APDU-1995 and Z39-50-APDU-1995 one name: the published modules use both.
func moduleKey(name string) string { return strings.ReplaceAll(name, ".", "-") }

func (c *Catalog) module(name string) *module {
	key := moduleKey(name)
	if m := c.byName[key]; m != nil || !c.withBuiltin {
		return m
	}
	for _, m := range builtinModules {
		if m.name == key {
			return m.get()
		}
	}
	return nil
}

// IsBuiltin reports whether the Origin of a structure lies in a built-in module.
func IsBuiltin(origin string) bool {
	name, _, _ := strings.Cut(origin, ".")
	for _, m := range builtinModules {
		if m.name == name {
			return true
		}
	}
	return false
}

// all returns the modules that none hides, the built-in ones first.
func (c *Catalog) all() (modules []*module) {
	for _, m := range builtinModules {
		if c.withBuiltin && c.byName[m.name] == nil {
			modules = append(modules, m.get())
		}
	}
	for _, m := range c.modules {
		if c.module(m.name) == m {
			modules = append(modules, m)
		}
	}
	return modules
}

// Types returns every named type, module by module in the order of the text.
func (c *Catalog) Types() (types []*Type) {
	for _, m := range c.all() {
		for _, a := range m.types {
			types = append(types, m.resolved[a.name])
		}
	}
	return types
}

// TypesFromFiles is [Catalog.Types] without the built-in modules, which it does not compile.
func (c *Catalog) TypesFromFiles() []*Type {
	files := *c
	files.withBuiltin = false
	return files.Types()
}

// Lookup returns the type called "Module.Type", or "Type" if only one module defines it.
// A type from a file goes before a built-in one.
func (c *Catalog) Lookup(name string) (*Type, error) {
	typeName := name
	if dot := strings.LastIndexByte(name, '.'); dot >= 0 {
		typeName = name[dot+1:]
		if m := c.module(name[:dot]); m != nil && m.resolved[typeName] != nil {
			return m.resolved[typeName], nil
		}
	}
	var exact, fromFiles []*Type
	var similar []string
	for _, t := range c.Types() {
		if t.Name == name {
			exact = append(exact, t)
			if c.byName[moduleKey(t.Module)] != nil {
				fromFiles = append(fromFiles, t)
			}
		}
		if strings.EqualFold(t.Name, typeName) {
			similar = append(similar, t.FullName())
		}
	}
	switch {
	case len(fromFiles) == 1:
		return fromFiles[0], nil
	case len(exact) == 1:
		return exact[0], nil
	case len(exact) > 1:
		return nil, fmt.Errorf("several modules define %s: give one of %s", name, strings.Join(similar, ", "))
	case len(similar) > 0:
		return nil, fmt.Errorf("there is no type %q; did you mean %s?", name, strings.Join(similar, " or "))
	}
	return nil, fmt.Errorf("there is no type %q", name)
}

// External returns the type that an EXTERNAL with that OID, in dotted form, carries; or nil.
func (c *Catalog) External(oid string) *Type {
	if t, bound := c.externals[oid]; bound || !c.withBuiltin {
		return t
	}
	if known := LookupOID(oid); known != nil && known.carried != nil {
		return known.carried()
	}
	return nil
}

// Bound returns the type that [Catalog.Bind] gave to an OID, or nil.
func (c *Catalog) Bound(oid string) *Type { return c.externals[oid] }

// HasBindings reports whether [Catalog.Bind] has given a type to any OID.
func (c *Catalog) HasBindings() bool { return len(c.externals) > 0 }

// Bind returns a catalog in which an EXTERNAL with that OID carries t,
// as does an OCTET STRING or an open type that follows the OID.
func (c *Catalog) Bind(oid string, t *Type) *Catalog {
	result := *c
	result.externals = map[string]*Type{}
	maps.Copy(result.externals, c.externals)
	result.externals[oid] = t
	return &result
}
