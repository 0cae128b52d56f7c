//go:build js && wasm

package main

import (
	"strings"
	"syscall/js"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/schema"
)

var lensOperations = map[string]operation{
	"version":  func(js.Value) ([]byte, error) { return namesJSON([]string{decoder.Version}), nil },
	"charsets": func(js.Value) ([]byte, error) { return namesJSON(decoder.Charsets()), nil },
	"types": withDecoder(func(d *decoder.Decoder, _ js.Value) ([]byte, error) {
		return namesJSON(d.Types()), nil
	}),
	"print": withDecoder(func(d *decoder.Decoder, args js.Value) ([]byte, error) {
		_, err := d.Print(pusherOf(args), puller{args.Get("pull")}, decoder.PrintOptions{Format: text(args, "format")})
		return nil, err
	}),
	"encode": withDecoder(encodeText),
	"diff": withDecoder(func(d *decoder.Decoder, args js.Value) ([]byte, error) {
		return d.Diff(puller{args.Get("a")}, puller{args.Get("b")}).AppendJSON(nil), nil
	}),
	"open": withDecoder(openSession),
}

// encodeText looks for warnings only if there is a list to put them in.
func encodeText(d *decoder.Decoder, args js.Value) (_ []byte, err error) {
	var values [][]byte
	var warnings []decoder.Finding
	input, wanted := bytesOf(args.Get("text")), args.Get("warnings")
	if wanted.Truthy() {
		values, warnings, err = d.EncodeWithWarnings(input)
	} else {
		values, err = d.Encode(input)
	}
	for _, value := range values {
		_, _ = pusherOf(args).Write(value)
	}
	for _, w := range warnings {
		wanted.Call("push", map[string]any{
			"code": w.Code, "severity": w.Severity, "text": w.Text, "advice": w.Advice,
			"message": w.Message, "path": w.Path,
		})
	}
	return nil, err
}

// namesJSON takes names that need no escaping.
func namesJSON(names []string) []byte { return []byte(`["` + strings.Join(names, `","`) + `"]`) }

// The last Decoder is kept, so that ASN.1 text is not compiled for every call.
var last struct {
	key     string
	decoder *decoder.Decoder
}

func withDecoder(op func(*decoder.Decoder, js.Value) ([]byte, error)) operation {
	return func(args js.Value) ([]byte, error) {
		options := args.Get("options")
		if key := js.Global().Get("JSON").Call("stringify", options).String(); key != last.key {
			d, err := decoder.New(optionsOf(options))
			if err != nil {
				return nil, err
			}
			last.key, last.decoder = key, d
		}
		return op(last.decoder, args)
	}
}

// optionsOf reads what src/options.ts has checked.
func optionsOf(value js.Value) decoder.Options {
	o := decoder.Options{
		Type: text(value, "type"), Charset: text(value, "charset"), Input: text(value, "input"),
		Surface: text(value, "surface"),
		Redact:  value.Get("redact").Truthy(), NoGuess: value.Get("noGuess").Truthy(), DER: value.Get("der").Truthy(),
		Limits: stringList(value.Get("limits")), Protocols: stringList(value.Get("protocols")),
		Schema: list(value.Get("schema"), func(file js.Value) schema.File {
			return schema.File{Name: text(file, "name"), Text: text(file, "text")}
		}),
		External: map[string]string{},
	}
	for _, pair := range list(value.Get("external"), stringList) {
		oid, typeName := pair[0], pair[1]
		o.External[oid] = typeName
	}
	return o
}
