// Package decoder reads BER, Z39.50, packet captures, pasted dumps and MARC files, and says
// what they mean and what is wrong with them. It is the codec behind every form of berlens.
//
// Bad input is never an error here: it yields findings, and whatever could be read.
// An error means a wrong call, such as an unknown type or text that is not ASN.1.
package decoder

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/schema"
)

// Options say how input is read. The zero value tells everything from the input itself.
type Options struct {
	// Type is that of every message, as "Module.Type", or "Type" if that is unique.
	Type string
	// Schema holds your own ASN.1 modules.
	Schema []schema.File
	// External names the type that an EXTERNAL carries, by its dotted OID.
	// It also binds an OCTET STRING or an open type that follows that OID.
	External map[string]string
	// Charset overrides the character set of all text and records. See [Charsets].
	Charset string
	// Input is "auto" or empty, "binary", "hex" or "base64".
	Input string
	// Protocols are those whose messages are named: "all", or some of [Protocols]. If it is empty, they are all
	// for the formats of [Decoder.Print] that people read, and Z39.50 alone for all else. Secrets are found in any.
	Protocols []string
	// Redact overwrites passwords, tickets and card numbers, in values and bytes alike.
	Redact bool
	// NoGuess stops the search for BER inside strings.
	NoGuess bool
	// DER notes departures from the distinguished encoding rules.
	DER bool
	// Limits holds settings such as "depth=5000" or "message=64M".
	Limits []string
	// Surface is "command" or empty, or "page" for advice that names no flag.
	Surface string
}

// A Decoder reads any number of inputs with one set of options. It is safe for concurrent use.
type Decoder struct {
	config    pipeline.Config
	forPeople *protocol.Set // Takes the place of config.Protocols in the formats that people read.
}

// New returns a Decoder. ASN.1 text in which nothing can be read is a [*schema.Error].
// Lesser faults in it are [Decoder.SchemaWarnings].
func New(o Options) (*Decoder, error) { return newFor(protocols, o) }

func newFor(protocols *protocol.Set, o Options) (*Decoder, error) {
	c := pipeline.Config{
		Config:  bind.Config{NoGuess: o.NoGuess, DER: o.DER, Quirks: protocols.Quirks},
		Redact:  o.Redact,
		ForPage: o.Surface == "page",
	}
	if !c.ForPage && o.Surface != "" && o.Surface != "command" {
		return nil, fmt.Errorf("unknown surface %q; choose command or page", o.Surface)
	}
	for _, setting := range o.Limits {
		if err := c.Limits.Set(setting); err != nil {
			return nil, err
		}
	}
	c.Limits = c.Limits.OrDefaults()

	chosen := o.Protocols
	if len(chosen) == 0 { // Programs go on getting what they got before any other protocol was known.
		chosen = []string{protocols.Known[0].Name()}
	}
	var err error
	c.Protocols, err = protocols.Only(chosen...)
	if err != nil {
		return nil, err
	}
	forPeople := protocols
	if len(o.Protocols) > 0 {
		forPeople = c.Protocols
	}
	c.Mode, err = parseInputMode(o.Input)
	if err != nil {
		return nil, err
	}
	if o.Charset != "" {
		c.Charset = charset.Lookup(o.Charset)
		if c.Charset == nil {
			known := strings.Join(Charsets(), ", ")
			return nil, fmt.Errorf("unknown character set %q; choose from %s", o.Charset, known)
		}
	}
	c.Catalog, err = compile(o, c.Limits.Schema)
	if err != nil {
		return nil, err
	}
	if o.Type != "" {
		c.Type, err = lookUpType(c.Catalog, protocols, o.Type)
		if err != nil {
			return nil, err
		}
	}
	return &Decoder{c, forPeople}, nil
}

// lookUpType finds a type in the catalog, or else among those of the protocols.
func lookUpType(catalog *schema.Catalog, protocols *protocol.Set, name string) (*schema.Type, error) {
	t, err := catalog.Lookup(name)
	if err == nil {
		return t, nil
	}
	if own := protocols.OwnType(name); own != nil {
		return own, nil
	}
	return nil, err
}

func parseInputMode(name string) (source.Mode, error) {
	switch name {
	case "", "auto":
		return source.Auto, nil
	case "binary":
		return source.Binary, nil
	case "hex":
		return source.Hex, nil
	case "base64":
		return source.Base64, nil
	}
	return 0, fmt.Errorf("unknown input form %q; choose auto, binary, hex or base64", name)
}

// compile returns the built-in catalog with the modules and EXTERNAL bindings of o.
func compile(o Options, maxBytes int) (*schema.Catalog, error) {
	if len(o.Schema) == 0 && len(o.External) == 0 {
		return schema.Builtin(), nil
	}
	catalog, err := schema.Builtin().CompileWithin(maxBytes, o.Schema...)
	if err != nil {
		return nil, err
	}
	for _, oid := range slices.Sorted(maps.Keys(o.External)) {
		t, err := catalog.Lookup(o.External[oid])
		if err != nil {
			return nil, err
		}
		if _, valid := ber.EncodeOID(oid, false); !valid {
			return nil, fmt.Errorf("%q is not an OID; write it with dots, as in 1.2.840.10003.5.101", oid)
		}
		catalog = catalog.Bind(oid, t)
	}
	return catalog, nil
}

// Charsets returns the names that [Options.Charset] takes. Common aliases work too.
func Charsets() []string { return charset.Names() }

// Types returns the names of all types, as "Module.Type".
func (d *Decoder) Types() (names []string) {
	for _, t := range d.config.Catalog.Types() {
		names = append(names, t.FullName())
	}
	return names
}

// SchemaWarnings returns the faults in [Options.Schema] that were passed over.
// Each is also a finding, "schema-fault", of every input.
func (d *Decoder) SchemaWarnings() []*schema.Error { return d.config.Catalog.Warnings() }

// An EncodeError is a value that its type does not allow. It has the fields Path, Line, Column and Problem.
type EncodeError = encode.Error

// Encode turns text in the value form into BER, one slice for each value. The type
// is [Options.Type], or else the Z39.50 PDU. A wrong value is an [*EncodeError].
func (d *Decoder) Encode(text []byte) ([][]byte, error) {
	return d.config.Encoder().Values(d.encodedType(), text)
}

// EncodeWithWarnings is [Decoder.Encode], and also returns what is wrong with values that their type allows:
// a broken rule of the protocol, or a date that does not exist. The values are read as one conversation.
// It also accepts TEI that says more than a DateTime holds, and warns of the rest.
// A warning's Message is the index of its value or None, and its Severity is what decoding would give it.
func (d *Decoder) EncodeWithWarnings(text []byte) (values [][]byte, warnings []Finding, err error) {
	encoder := d.config.Encoder()
	encoder.Warn = func(f finding.Finding) { warnings = append(warnings, publicFinding(&f)) }
	values, err = encoder.Values(d.encodedType(), text)
	if err != nil {
		return nil, nil, err
	}
	for _, f := range pipeline.Review(&d.config, d.encodedType(), values) {
		warnings = append(warnings, publicFinding(&f))
	}
	return values, warnings, nil
}

func (d *Decoder) encodedType() *schema.Type {
	if d.config.Type != nil {
		return d.config.Type
	}
	return d.config.Protocols.Known[0].Type()
}
